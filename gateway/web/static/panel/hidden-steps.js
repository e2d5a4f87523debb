// Says how many steps do not fit in their list, and opens the list to show them.

import { button, byId, classes } from "../lib/dom.js";
import { formatCount } from "../lib/format.js";
import { onChange, state } from "./state.js";

const IN_VIEW = 0.9; // of a step's height
const MOST_OF_SCREEN = 0.3;

/**
 * Ends the list between two steps, so that none is cut through. The next step is always included.
 * @param {HTMLElement} list
 */
function fitWholeSteps(list) {
  const steps = [...list.children];
  const next = steps.findIndex((step) => step.classList.contains("next"));
  let height = 0;
  for (const [index, step] of steps.entries()) {
    const withStep = height + step.getBoundingClientRect().height;
    if (index > Math.max(next, 0) && withStep > innerHeight * MOST_OF_SCREEN) break;
    height = withStep;
  }
  list.style.setProperty("--whole-steps", height ? `${height}px` : null);
}

/** @param {HTMLElement} list */
function announceHiddenSteps(list) {
  /** @type {Set<Element>} */
  const hidden = new Set();
  const toggle = button("", () => setOpen(!list.classList.contains("opened")), { hidden: true });
  list.before(toggle);

  function draw() {
    const isOpen = list.classList.contains("opened");
    const urgent = [...hidden].filter((step) => step.classList.contains("urgent")).length;
    const count = `${formatCount(hidden.size, "more step")}${urgent ? `, ${urgent} urgent` : ""}`;
    toggle.hidden = !(isOpen || hidden.size);
    toggle.className = classes("hidden-steps", urgent && "urgent");
    toggle.textContent = isOpen ? `Show fewer steps${hidden.size ? ` (scroll for ${count})` : ""}` : count;
    toggle.ariaExpanded = String(isOpen);
  }

  /** @param {boolean} isOpen */
  function setOpen(isOpen) {
    list.classList.toggle("opened", isOpen);
    list.scrollTo(0, 0);
    draw();
  }

  const visibility = new IntersectionObserver(
    (changes) => {
      for (const { target, intersectionRatio } of changes) {
        hidden[intersectionRatio < IN_VIEW && target.isConnected ? "add" : "delete"](target);
      }
      fitWholeSteps(list);
      draw();
    },
    { root: list, threshold: IN_VIEW },
  );
  new MutationObserver(() => {
    visibility.disconnect();
    hidden.clear();
    fitWholeSteps(list);
    for (const step of list.children) visibility.observe(step);
    if (!list.children.length) draw();
  }).observe(list, { childList: true });
  addEventListener("resize", () => fitWholeSteps(list));

  let shownId = state.selectedId;
  onChange(() => {
    if (shownId !== state.selectedId && list.classList.contains("opened")) setOpen(false);
    shownId = state.selectedId;
  });
}

for (const id of ["prompts", "group-steps"]) announceHiddenSteps(byId(id));
