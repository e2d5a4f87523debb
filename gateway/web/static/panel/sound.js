// The panel's sounds. They are synthesized, so there is no audio file that could fail to load.

import { redraw } from "./state.js";

const audio = new AudioContext();

/** @param {number[]} pitches one beep each, in hertz */
function play(pitches, seconds = 0.14) {
  if (soundBlocked()) return;
  pitches.forEach((frequency, index) => {
    const start = audio.currentTime + index * seconds * 1.3;
    const tone = new OscillatorNode(audio, { frequency, type: "triangle" });
    const volume = new GainNode(audio, { gain: 0 });
    volume.gain.setTargetAtTime(0.4, start, 0.005);
    volume.gain.setTargetAtTime(0, start + seconds - 0.03, 0.008);
    tone.connect(volume).connect(audio.destination);
    tone.start(start);
    tone.stop(start + seconds);
  });
}

export const soundBlocked = () => audio.state !== "running";
export const playRing = () => play([880, 660, 880, 660]);
export const playChime = () => play([1175], 0.2);
export const playAlarm = () => play([330, 330, 330], 0.2);
export const testSound = () => audio.resume().then(playRing);

// Browsers block sound until the user clicks or presses a key.
for (const gesture of ["click", "keydown"]) document.addEventListener(gesture, () => audio.resume());
audio.addEventListener("statechange", redraw);
