// Finds room on a map for each event's pin and label, so that no event hides another.

export const PIN_PX = 26;
const LETTER_PX = 6;
const ROWS = [0, 1, -1, 2, -2, 3, -3];

/** @typedef {{left: number, right: number, y: number}} Area */

/** @type {(a: Area, b: Area) => boolean} */
const overlaps = (a, b) => a.left < b.right && b.left < a.right && Math.abs(a.y - b.y) < PIN_PX;

/**
 * A pin stays on its point if it can, and otherwise moves up or down. With no room nearby, it gets null.
 * @param {{x: number, y: number, lines: string[]}[]} pins the first has first choice
 * @returns {({down: number, side: "left" | "right"} | null)[]}
 */
export function layOutPins(pins) {
  const circles = pins.map(({ x, y }) => ({ left: x - PIN_PX / 2, right: x + PIN_PX / 2, y }));
  /** @type {Area[]} */
  const taken = [];
  return pins.map(({ y, lines }, index) => {
    const { left, right } = circles[index];
    const width = (Math.max(...lines.map((line) => line.length)) + 2) * LETTER_PX;
    const free = ROWS.flatMap((row) => [
      { side: /** @type {const} */ ("right"), left, right: right + width, y: y + row * PIN_PX },
      { side: /** @type {const} */ ("left"), left: left - width, right, y: y + row * PIN_PX },
    ]).filter((area) => !taken.some((other) => overlaps(area, other)));
    // A label goes on the side where it leaves the later pins their own points.
    const later = circles.slice(index + 1).filter((circle) => !overlaps(circle, circles[index]));
    const area =
      free.find((each) => each.y === free[0].y && !later.some((circle) => overlaps(each, circle))) ?? free[0];
    if (!area) return null;
    taken.push(area);
    return { down: area.y - y, side: area.side };
  });
}
