import assert from "node:assert/strict";
import { test } from "node:test";
import { cautionFor } from "../../gateway/web/static/panel/logic/cautions.js";

const session = {
  cautions: { send: "no texts", advised: "duress", confirm_location: "denied" },
  location: { text: "915 I St", disputed: true },
};
const caution = (command) => cautionFor(session, command, "ADV");

test("a read-back is a text, but noting a location is not", () => {
  assert.equal(caution({ type: "set_location", read_back: true }), "no texts");
  assert.equal(caution({ type: "set_location" }), undefined);
});

test("only the advised code and the denied address get a warning", () => {
  assert.equal(caution({ type: "open_incident", type_code: " adv" }), "duress");
  assert.equal(caution({ type: "open_incident", type_code: "211P" }), undefined);
  assert.equal(caution({ type: "confirm_location", text: "915 I St" }), "denied");
  assert.equal(caution({ type: "confirm_location", text: "951 I St" }), undefined);
});
