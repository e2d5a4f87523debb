// The left column: what is ringing, what is mine, and the rest of the agency's sessions.

import { byId, syncList } from "../lib/dom.js";
import { cardOf, drawCard } from "./card.js";
import { drawGroupCard, groupCardOf } from "./group-card.js";
import { intoCards } from "./logic/groups.js";
import { inShownOrder } from "./logic/queue.js";
import { unreadTexts } from "./logic/sessions.js";
import { currentLists, onChange, state } from "./state.js";

const POINTER_IDLE_MS = 5000; // an idle pointer must not keep an urgent session from moving up

let pointerMovedAt = 0;
let shownId = state.selectedId;

/**
 * A list keeps its order while the pointer is over it, so that a click does not land on the wrong session.
 * @template {{id: string}} Card
 * @param {HTMLElement} list
 * @param {Card[]} cards
 */
function keepOrderUnderPointer(list, cards) {
  if (!list.matches(":hover") || Date.now() - pointerMovedAt > POINTER_IDLE_MS) return cards;
  const shownIds = [...list.children].map((card) => card.getAttribute("data-session"));
  return inShownOrder(cards, shownIds);
}

function draw() {
  for (const [name, sessions] of Object.entries(currentLists())) {
    const cards = intoCards(sessions, state.queue).map((each) => (each[1] ? groupCardOf(each) : cardOf(each[0])));
    syncList(
      byId(name),
      keepOrderUnderPointer(byId(name), cards),
      (card) => card.id,
      (card) => ("callers" in card ? drawGroupCard(card) : drawCard(card)),
    );
    const texts = name === "mine" ? sessions.flatMap(unreadTexts).length : 0;
    byId(`${name}-count`).textContent = state.hasSnapshot ? `${texts ? `${texts} new · ` : ""}${sessions.length}` : "?";
  }
  if (shownId !== state.selectedId)
    document.querySelector(".card [aria-current]")?.scrollIntoView({ block: "nearest" });
  shownId = state.selectedId;
}

document.addEventListener("pointermove", () => {
  pointerMovedAt = Date.now();
});
onChange(draw);
