import assert from "node:assert/strict";
import { test } from "node:test";
import { alarmRows } from "../../gateway/web/static/panel/logic/alarms.js";
import { ids, SUPERVISOR, waiting } from "./builders.js";

const alarmed = (id, alarms, fields) => waiting({ id, alarms, natures: ["weapon"], ...fields });
const rowsOf = (sessions, ...groups) =>
  alarmRows(sessions, { groups: groups.map((sessions, id) => ({ id, sessions })) }, SUPERVISOR).map((row) =>
    ids(row.sessions),
  );

test("only one group's identical alarms share a row", () => {
  const sessions = [
    alarmed("a", ["unanswered", "nobody_on"]),
    alarmed("outside", ["unanswered", "nobody_on"]),
    alarmed("b", ["nobody_on", "unanswered"]),
    alarmed("different", ["not_delivered"]),
    alarmed("acknowledged", ["unanswered"], { acknowledged: ["unanswered"] }),
  ];
  assert.deepEqual(rowsOf(sessions, ["a", "b", "different", "acknowledged"]), [["a", "b"], ["outside"], ["different"]]);
});

test("a caller whom nobody has comes first, then late help, lost contact and routine notifications", () => {
  const sessions = [
    alarmed("notify", [], { prompts: [{ who: "supervisor", urgent: false }] }),
    alarmed("unread", ["text_unread"]),
    alarmed("overdue", ["text_unread", "step_overdue"]),
    alarmed("notify now", [], { prompts: [{ who: "supervisor", urgent: true }] }),
    alarmed("noise", ["unanswered"], { natures: [] }),
    alarmed("shooting", ["unanswered"]),
  ];
  assert.deepEqual(rowsOf(sessions).flat(), ["shooting", "noise", "overdue", "notify now", "unread", "notify"]);
});
