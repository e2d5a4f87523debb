// The steps for the open group. F4 does the first, as it does in a session.

/** @import {NearbyIncident, SessionView} from "../lib/api-types.js" */
/** @import {StepName} from "./logic/groups.js" */
import { button, byId, classes, h, syncList } from "../lib/dom.js";
import { formatCount } from "../lib/format.js";
import { answerSession } from "./actions.js";
import { groupMembers, helpTexts, refusalOf, runForAll, shareOfGroup, textAll } from "./group-commands.js";
import { groupSteps, isUnplaced, offerFor } from "./logic/groups.js";
import { callerTexts } from "./logic/headline.js";
import { canDispatch } from "./logic/sessions.js";
import { describeIncident } from "./nearby-incident.js";
import { agencyName, now, onChange, profile, redraw, selectSession, state, user } from "./state.js";
import { showNotice } from "./status-bar.js";

const PRESET = "already_reported";
const JUST_ARRIVED_MS = 1000; // a text this new may have appeared after the dispatcher decided to press the key

/** @type {Record<StepName, string>} */
const COMMANDS = {
  enter: "accept",
  take: "accept",
  link: "link_incident",
  read: "mark_read",
  send: "send",
  close: "close",
  end: "end",
};

let isBusy = false;

const presetText = () =>
  profile.presets.find((each) => each.name === PRESET)?.text.replace("{agency}", agencyName(user.agency)) ?? "";

/**
 * @param {StepName} name
 * @param {SessionView[]} sessions
 * @param {NearbyIncident | undefined} incident
 * @returns {{text: string, label: string, run: () => unknown}}
 */
function describeStep(name, sessions, incident) {
  const [first] = sessions;
  const [count, callers] = [sessions.length, formatCount(sessions.length, "caller")];
  switch (name) {
    case "enter":
      return {
        text: "Nobody has been sent yet. Work one caller's session until the incident is in CAD.",
        label: first.state === "waiting" ? "Answer the first caller" : "Go to your caller",
        run: () => (first.state === "waiting" ? answerSession : selectSession)(first.id),
      };
    case "take":
      return {
        text: `Take ${callers}.`,
        label: `Take ${count}`,
        run: () => runForAll(sessions, { type: "accept" }),
      };
    case "link": {
      const guesses = sessions.filter(({ id }) => isUnplaced(state.queue, id)).length;
      return {
        text: `Link ${callers} to ${incident && describeIncident(incident)}.${guesses ? ` ${guesses} gave no place.` : ""}`,
        label: `Link ${count}`,
        run: () => runForAll(sessions, { type: "link_incident", incident: incident?.id ?? "" }),
      };
    }
    case "read":
      return {
        text: `Read the texts of ${callers}, in bold. Split off any that is about something else.`,
        label: "I have read those on screen",
        run: () => markVisibleAsRead(sessions),
      };
    case "send":
      return {
        text: `Answer ${shareOfGroup(sessions)}: “${presetText()}”`,
        label: `Send to ${count}`,
        run: () => textAll(sessions, { type: "send", preset: PRESET }, presetText()),
      };
    case "close":
      return {
        text: `Send the closing message to ${shareOfGroup(sessions)}.`,
        label: `Close ${count}`,
        run: () => textAll(sessions, { type: "close" }, "The closing message, with the place that each caller gave."),
      };
    case "end":
      return {
        text: `End ${formatCount(count, "session")}. A caller who has texted again is left open.`,
        label: `End ${count}`,
        async run() {
          showNotice(`Ended ${formatCount((await runForAll(sessions, { type: "end" })).length, "session")}.`);
        },
      };
  }
}

/**
 * Then scrolls to the first text that is still unread.
 * @param {SessionView[]} unread
 */
async function markVisibleAsRead(unread) {
  const view = byId("group-log").getBoundingClientRect();
  const rowOf = (/** @type {SessionView} */ { id }) => byId("members").querySelector(`[data-session="${id}"]`);
  const visible = unread.filter((session) => {
    const row = rowOf(session)?.getBoundingClientRect();
    const isSettled = now() - Date.parse(callerTexts(session).at(-1)?.at ?? "") > JUST_ARRIVED_MS;
    return row && isSettled && row.top >= view.top - 1 && row.bottom <= view.bottom + 1;
  });
  const read = await runForAll(visible, { type: "mark_read" });
  const left = unread.filter((session) => !read.includes(session)).map(rowOf);
  [...byId("members").children].find((row) => left.includes(row))?.scrollIntoView({ block: "start" });
}

function currentSteps() {
  const members = groupMembers();
  const incident = offerFor(state.queue, ...members.map(({ id }) => id));
  return (canDispatch(user) ? groupSteps(members, incident, user, helpTexts) : []).flatMap(({ name, sessions }) => {
    // Asking again for what the gateway has just refused would keep F4 from moving on.
    const rest = sessions.filter((session) => refusalOf(session)?.type !== COMMANDS[name]);
    return rest.length ? [{ name, ...describeStep(name, rest, incident) }] : [];
  });
}

/** @param {StepName} [name] the first, if none is named */
export async function doGroupStep(name) {
  const step = currentSteps().find((each) => !name || each.name === name);
  if (!step || isBusy) return;
  isBusy = true;
  redraw();
  try {
    await step.run();
  } finally {
    isBusy = false;
    redraw();
  }
}

/** @param {{name: StepName, text: string, label: string, next: boolean, busy: boolean}} step */
const drawStep = ({ name, text, label, next, busy }) =>
  h(
    "li",
    { class: classes("prompt", next ? "next" : "later"), "data-step": name },
    h("p", { class: "what" }, text),
    h(
      "div",
      { class: "buttons" },
      button(label, () => doGroupStep(name), { class: next && "primary", "data-key": next && "F4", disabled: busy }),
    ),
  );

onChange(() => {
  if (!state.openGroup) return;
  const steps = currentSteps().map((step, index) => ({ ...step, next: index === 0, busy: isBusy }));
  syncList(byId("group-steps"), steps, (step) => step.name, drawStep);
});
