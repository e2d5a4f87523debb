// The left column: what is ringing, what is mine, and the rest of the agency's sessions.

/** @import {SessionView} from "../lib/api-types.js" */
import { byId, syncList } from "../lib/dom.js";
import { cardOf, drawCard } from "./card.js";
import { drawGroupCard, groupCardOf } from "./group-card.js";
import { intoCards } from "./logic/groups.js";
import { inShownOrder } from "./logic/queue.js";
import { unreadTexts } from "./logic/sessions.js";
import { currentLists, onChange, state } from "./state.js";

const POINTER_IDLE_MS = 5000; // an idle pointer must not keep an urgent session from moving up
const CARDS_AHEAD = 20;

/** @type {Map<HTMLElement, number>} */
const cardsReached = new Map();
let pointerMovedAt = 0;
let shownId = state.selectedId;

/** @param {HTMLElement} list */
const isUnderPointer = (list) => list.matches(":hover") && Date.now() - pointerMovedAt < POINTER_IDLE_MS;

/**
 * A list keeps its order while the pointer is over it, so that a click does not land on the wrong session.
 * @template {{id: string}} Card
 * @param {HTMLElement} list
 * @param {Card[]} cards
 */
function keepOrderUnderPointer(list, cards) {
  if (!isUnderPointer(list)) return cards;
  const shownIds = [...list.children].map((card) => card.getAttribute("data-session"));
  return inShownOrder(cards, shownIds);
}

/**
 * A long list is drawn only a little past what has been scrolled to, since hundreds of cards slow every key.
 * @param {HTMLElement} list
 * @param {SessionView[][]} cards
 */
function cardsToDraw(list, cards) {
  const selected = cards.findIndex((card) => card.some(({ id }) => id === state.selectedId));
  return cards.slice(0, Math.max(cardsReached.get(list) ?? 0, selected) + CARDS_AHEAD);
}

function draw() {
  const lists = currentLists();
  for (const [name, sessions] of Object.entries(lists)) {
    const list = byId(name);
    const all = intoCards(sessions, state.queue);
    // Among my own, a caller who needs me alone goes above a group.
    if (name === "mine") all.sort((a, b) => Number(a.length > 1) - Number(b.length > 1));
    const cards = cardsToDraw(list, all);
    syncList(
      list,
      keepOrderUnderPointer(
        list,
        cards.map((each) => (each[1] ? groupCardOf(each) : cardOf(each[0]))),
      ),
      (card) => card.id,
      (card) => ("callers" in card ? drawGroupCard(card) : drawCard(card)),
    );
    const texts = name === "mine" ? sessions.flatMap(unreadTexts).length : 0;
    byId(`${name}-count`).textContent = state.hasSnapshot ? `${texts ? `${texts} new · ` : ""}${sessions.length}` : "?";
  }
  byId("others").classList.toggle("short", lists.ringing.length > 1 || lists.mine.length > 2);
  // The next caller to answer must be in view, unless the dispatcher is looking down the list.
  const isBrowsing =
    isUnderPointer(byId("ringing")) ||
    byId("ringing").matches(":has(:focus-visible)") ||
    lists.ringing.some(({ id }) => id === state.selectedId);
  if (!isBrowsing && cardsReached.has(byId("ringing"))) {
    byId("ringing").scrollTo(0, 0);
    cardsReached.delete(byId("ringing"));
  }
  if (shownId !== state.selectedId)
    document.querySelector(".card [aria-current]")?.scrollIntoView({ block: "nearest" });
  shownId = state.selectedId;
}

for (const movement of ["pointermove", "wheel"]) {
  document.addEventListener(movement, () => {
    pointerMovedAt = Date.now();
  });
}
for (const list of ["ringing", "mine", "others"].map((name) => byId(name))) {
  list.addEventListener("scroll", () => {
    const reached = Math.floor((list.scrollTop / list.scrollHeight) * list.children.length);
    const isFarther = reached > (cardsReached.get(list) ?? 0);
    cardsReached.set(list, reached);
    if (isFarther) draw();
  });
}
onChange(draw);
