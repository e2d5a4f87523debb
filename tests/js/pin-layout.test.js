import assert from "node:assert/strict";
import { test } from "node:test";
import { layOutPins, PIN_PX } from "../../gateway/web/static/panel/logic/pin-layout.js";

const pin = (x, y) => ({ x, y, lines: ["Medical", "915 I St"] });

test("a label changes sides, so that a neighbor keeps its point", () => {
  assert.deepEqual(layOutPins([pin(0, 0), pin(40, 0)]), [
    { down: 0, side: "left" },
    { down: 0, side: "right" },
  ]);
});

test("events at one address each get a pin, until there is no room nearby", () => {
  const rooms = layOutPins(Array.from({ length: 8 }, () => pin(0, 0)));
  assert.deepEqual(
    rooms.slice(0, 3).map(({ down }) => down),
    [0, PIN_PX, -PIN_PX],
  );
  assert.equal(rooms.at(-1), null);
});
