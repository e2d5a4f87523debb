// DOM helpers. Strings always become text nodes, so a caller's text is never parsed as HTML.

/** @typedef {Node | string | null | undefined | false} Child */

/**
 * @template {keyof HTMLElementTagNameMap} Tag
 * @param {Tag} tag
 * @param {Record<string, unknown>} [attributes] a function is a listener: `onclick`, `onsubmit`
 * @param {...Child} children
 */
export function h(tag, attributes = {}, ...children) {
  const element = document.createElement(tag);
  for (const [name, value] of Object.entries(attributes)) {
    if (typeof value === "function") {
      element.addEventListener(name.slice(2), /** @type {EventListener} */ (value));
    } else if (value !== false && value != null) {
      element.setAttribute(name, value === true ? "" : String(value));
    }
  }
  element.append(...withoutBlanks(children));
  return element;
}

/** @param {Child[]} children */
const withoutBlanks = (children) => /** @type {(Node | string)[]} */ (children.filter(Boolean));

/**
 * @param {string} label
 * @param {() => unknown} onclick
 * @param {Record<string, unknown>} [attributes]
 */
export const button = (label, onclick, attributes = {}) =>
  h("button", { type: "button", onclick, ...attributes }, label);

/**
 * @param {string} text
 * @param {string} [tone]
 */
export const chip = (text, tone = "") => h("span", { class: `chip ${tone}` }, text);

/** @param {unknown[]} names */
export const classes = (...names) => names.filter(Boolean).join(" ");

/**
 * @template {HTMLElement} T
 * @param {string} id
 * @param {new () => T} [type]
 * @returns {T}
 */
export function byId(id, type) {
  const element = document.getElementById(id);
  if (!(element instanceof (type ?? HTMLElement))) throw new Error(`#${id} is missing`);
  return /** @type {T} */ (element);
}

/** @type {WeakMap<Element, {key: string, shown: string}>} */
const drawn = new WeakMap();

/**
 * Makes `container` show `items`. An unchanged item keeps its element, which preserves the focus,
 * selected text and any click in progress.
 * @template T
 * @param {HTMLElement} container
 * @param {T[]} items each must contain everything that `draw` shows, since only a changed item is redrawn
 * @param {(item: T) => string} keyOf
 * @param {(item: T) => HTMLElement} draw
 */
export function syncList(container, items, keyOf, draw) {
  const focused = [...container.children].find((child) => child.contains(document.activeElement));
  const old = new Map([...container.children].map((child) => [drawn.get(child)?.key, child]));
  const wanted = items.map((item) => {
    const now = { key: keyOf(item), shown: JSON.stringify(item) };
    const kept = old.get(now.key);
    if (kept && drawn.get(kept)?.shown === now.shown) return kept;
    const element = draw(item);
    drawn.set(element, now);
    return element;
  });
  const refocus = focused && rememberFocus();
  const keep = new Set(wanted);
  const scrolled = wanted.map((element) => rememberScroll(old.get(drawn.get(element)?.key), element));
  for (const child of [...container.children]) if (!keep.has(child)) child.remove();
  wanted.forEach((element, index) => {
    if (container.children[index] !== element) container.insertBefore(element, container.children[index] ?? null);
  });
  for (const restore of scrolled) restore?.();
  refocus?.(wanted.find((element) => drawn.get(element)?.key === drawn.get(focused ?? container)?.key));
}

/**
 * Like `syncList`, for a single item.
 * @template T
 * @param {HTMLElement} container
 * @param {T} item
 * @param {(item: T) => Child[]} draw
 */
export function syncOne(container, item, draw) {
  syncList(
    container,
    [item],
    () => "only",
    () => h("div", { class: "contents" }, ...draw(item)),
  );
}

/**
 * Returns a function that scrolls a redrawn element's inner list to where the old one's was.
 * @param {Element | undefined} old
 * @param {Element} redrawn
 */
function rememberScroll(old, redrawn) {
  const top = old !== redrawn && old?.querySelector("[data-keeps-scroll]")?.scrollTop;
  return top ? () => redrawn.querySelector("[data-keeps-scroll]")?.scrollTo(0, top) : undefined;
}

/** Returns a function that moves the focus to the matching control in a redrawn element. */
function rememberFocus() {
  /** @param {Element} root */
  const controls = (root) => /** @type {HTMLElement[]} */ ([...root.querySelectorAll("button, input, select, a")]);
  /** @param {Element} control */
  const nameOf = (control) => control.getAttribute("data-name") ?? control.textContent;
  const active = /** @type {Element} */ (document.activeElement);
  return (/** @type {Element | undefined} */ redrawn) => {
    if (!redrawn || redrawn.contains(document.activeElement)) return;
    controls(redrawn)
      .find((control) => nameOf(control) === nameOf(active))
      ?.focus({ preventScroll: true });
  };
}
