// Builds API objects with only the fields that the browser's logic reads.

export const DISPATCHER = { name: "day", role: "dispatcher", agency: "police" };
export const SUPERVISOR = { name: "supervisor", role: "supervisor", agency: "police" };

export const START = Date.parse("2026-01-15T12:00:00Z");
export const at = (seconds) => new Date(START + seconds * 1000).toISOString();

export const waiting = (fields = {}) => ({
  id: "a",
  seq: 1,
  state: "waiting",
  caller: "+19165550123",
  agency: "police",
  dispatcher: null,
  opened_at: at(0),
  urgent_at: at(15),
  on_screen: true,
  transfer: null,
  referral: null,
  handover: null,
  read_seq: 0,
  omitted: 0,
  alarms: [],
  acknowledged: [],
  prompts: [],
  messages: [],
  activity: [],
  split_texts: [],
  ...fields,
});

export const answered = (fields = {}) => waiting({ state: "locating", dispatcher: DISPATCHER.name, ...fields });

export const text = (seq, fields = {}) => ({
  id: `m${seq}`,
  seq,
  position: [seq, 0],
  direction: "in",
  by: "caller",
  attachments: 0,
  notices: [],
  ...fields,
});

export const reply = (seq, fields = {}) => text(seq, { direction: "out", by: DISPATCHER.name, ...fields });

export const note = (seq, by = SUPERVISOR.name) => ({ seq, by, type: "noted" });

export const update = (fromSeq, seq, fields = {}) => ({
  type: "update",
  from_seq: fromSeq,
  session: waiting({ seq }),
  messages: [],
  activity: [],
  ...fields,
});

export const ids = (items) => items.map((item) => item.id);
