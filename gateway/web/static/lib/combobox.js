// A search box with a list of matches. The user picks one with the arrow keys and Enter, or with the mouse.

/** @import {Child} from "./dom.js" */
import { h } from "./dom.js";

/**
 * @template T
 * @param {HTMLInputElement} input
 * @param {HTMLElement} list
 * @param {{search: (words: string) => T[], draw: (match: T) => Child[], pick: (match: T) => void, preselect?: boolean}} options
 */
export function combobox(input, list, { search, draw, pick, preselect = true }) {
  /** @type {T[]} */
  let matches = [];
  let active = 0;

  /** @param {T[]} found */
  function showMatches(found, index = preselect ? 0 : -1) {
    matches = found;
    active = index;
    list.replaceChildren(
      ...matches.map((match, at) => {
        const option = { id: `${list.id}-${at}`, role: "option", "aria-selected": String(at === active) };
        return h("li", { ...option, onclick: () => choose(match) }, ...draw(match));
      }),
    );
    list.hidden = matches.length === 0;
    input.ariaExpanded = String(!list.hidden);
    if (!matches[active]) input.removeAttribute("aria-activedescendant");
    else input.setAttribute("aria-activedescendant", `${list.id}-${active}`);
    list.children[active]?.scrollIntoView({ block: "nearest" });
  }

  /** @param {T} match */
  function choose(match) {
    showMatches([]);
    pick(match);
  }

  const refresh = () => showMatches(search(input.value));
  input.role = "combobox";
  input.setAttribute("aria-controls", list.id);
  list.role = "listbox";
  list.addEventListener("mousedown", (event) => event.preventDefault());
  input.addEventListener("input", refresh);
  input.addEventListener("blur", () => showMatches([]));
  input.addEventListener("keydown", (event) => {
    const step = { ArrowDown: 1, ArrowUp: -1 }[event.key];
    if (step && matches.length)
      showMatches(matches, (Math.max(active, -Math.max(step, 0)) + step + matches.length) % matches.length);
    else if (step) refresh();
    else if (event.key === "Enter" && matches[active]) choose(matches[active]);
    else return;
    event.preventDefault();
  });
  showMatches([]);
  return refresh;
}

/**
 * The entries that contain every typed word.
 * @template T
 * @param {T[]} entries
 * @param {string} words
 * @param {(entry: T) => string} textOf
 */
export function filterByWords(entries, words, textOf) {
  const wanted = words.toLowerCase().split(/\s+/);
  return entries.filter((entry) => wanted.every((word) => textOf(entry).toLowerCase().includes(word)));
}
