// The live feed's WebSocket, which reconnects for as long as the page is open.

/** @import {Frame} from "./types.js" */
import { ApiError, apiGet, isPassive } from "./api.js";
import { showSignIn } from "./signin.js";

const SILENCE_MS = 4500; // two heartbeats missed
const RECONNECT_MS = 1000;
const SIGNED_OUT = 4401;

/**
 * @param {(frame: Frame) => void} onFrame
 * @param {() => void} onLost
 */
export function connectLiveFeed(onFrame, onLost) {
  const path = `/api/v1/live?queue${isPassive() ? "&passive" : ""}`;
  const socket = new WebSocket(`${location.protocol.replace("http", "ws")}//${location.host}${path}`);
  let watchdog = setTimeout(lost, SILENCE_MS);

  // A dead connection can take minutes to close, so nothing here waits for it to.
  function lost() {
    clearTimeout(watchdog);
    socket.onmessage = socket.onclose = null;
    socket.close();
    onLost();
    setTimeout(reconnect, RECONNECT_MS);
  }

  async function reconnect() {
    try {
      await apiGet("/me");
      connectLiveFeed(onFrame, onLost);
    } catch (error) {
      if (error instanceof ApiError && error.status === 401) showSignIn();
      else setTimeout(reconnect, RECONNECT_MS);
    }
  }

  socket.onclose = (event) => (event.code === SIGNED_OUT ? showSignIn() : lost());
  socket.onmessage = (event) => {
    clearTimeout(watchdog);
    watchdog = setTimeout(lost, SILENCE_MS);
    onFrame(JSON.parse(event.data));
  };
}
