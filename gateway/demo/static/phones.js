// The demo's phones. What is typed here reaches the gateway through its real signed webhook or SIP listener.

import { request } from "/static/lib/api.js";
import { button, byId, h, syncList } from "/static/lib/dom.js";
import { formatPhone } from "/static/lib/format.js";

/**
 * @typedef {{direction: string, text: string, photo: boolean}} Bubble
 * @typedef {{number: string, label: string, on: boolean, bubbles: Bubble[]}} Phone
 * @typedef {[string, {title: string, try_this: string}]} Scenario
 */

const REFRESH_MS = 400;

/**
 * @param {string} path
 * @param {object} [body]
 */
async function demoRequest(path, body) {
  try {
    const result = await request(`/demo${path}`, body);
    byId("problem").textContent = "";
    return result;
  } catch (error) {
    byId("problem").textContent = /** @type {Error} */ (error).message;
  }
}

/** @param {Scenario} scenario */
const drawScenario = ([name, { title, try_this }]) =>
  h(
    "li",
    {},
    button(title, () => demoRequest(`/scenarios/${name}`, {})),
    h("p", { class: "muted" }, try_this),
  );

/** @param {{number: string, label: string}} phone */
function drawPhone({ number, label }) {
  const box = h("input", { "aria-label": "Text to 911", placeholder: "Text to 911", autocomplete: "off", dir: "auto" });
  const power = h("input", { type: "checkbox", checked: true });
  power.addEventListener("change", () => demoRequest(`/phones/${number}/power`, { on: power.checked }));
  /** @param {boolean} photo */
  function send(photo) {
    if (photo || box.value.trim()) demoRequest(`/phones/${number}/texts`, { text: box.value, photo });
    box.value = "";
  }
  const form = h(
    "form",
    { class: "line" },
    box,
    h("button", { class: "primary" }, "Send"),
    button("Photo", () => send(true)),
  );
  form.addEventListener("submit", (event) => {
    event.preventDefault();
    send(false);
  });
  const top = [h("b", {}, formatPhone(number)), label, h("span", { class: "spacer" }), h("label", {}, power, " On")];
  return h("li", { class: "phone" }, h("div", { class: "line" }, ...top), h("ol", { id: number, tabindex: 0 }), form);
}

/** @param {[number, Bubble]} numbered */
const drawBubble = ([, { direction, text, photo }]) =>
  h("li", { class: `bubble ${direction}`, dir: "auto" }, photo && "[photo] ", text);

/** @param {{phones: Phone[], scenarios: Record<string, Scenario[1]>}} demo */
function draw({ phones, scenarios }) {
  syncList(byId("scenarios"), Object.entries(scenarios), ([name]) => name, drawScenario);
  const newestFirst = phones.map(({ number, label }) => ({ number, label })).reverse();
  syncList(byId("phones"), newestFirst, ({ number }) => number, drawPhone);
  for (const { number, bubbles } of phones) {
    const screen = byId(number);
    const grew = bubbles.length > screen.children.length;
    syncList(screen, [...bubbles.entries()], ([index]) => String(index), drawBubble);
    if (grew) screen.scrollTo(0, screen.scrollHeight);
  }
}

async function refresh() {
  const demo = await demoRequest("/phones");
  if (demo) draw(demo);
  setTimeout(refresh, REFRESH_MS);
}

byId("add-phone").addEventListener("click", () => demoRequest("/phones", {}));
byId("add-sip-phone").addEventListener("click", () => demoRequest("/sip-phones", {}));
refresh();
