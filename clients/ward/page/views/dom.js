// Text reaches the page only as text nodes, so a name or a note can never become markup.

/**
 * @template {keyof HTMLElementTagNameMap} Tag
 * @param {Tag} tag
 * @param {string} className
 * @param {(Node | string)[]} children
 */
export function make(tag, className = "", ...children) {
  const element = document.createElement(tag);
  if (className) element.className = className;
  element.append(...children);
  return element;
}

/**
 * @template {HTMLElement} Kind
 * @param {string} id
 * @param {new () => Kind} kind
 */
export function find(id, kind) {
  const element = document.getElementById(id);
  if (element instanceof kind) return element;
  throw new Error(`the page has no ${kind.name} #${id}`);
}

/** @param {string} id */
export const part = (id) => find(id, HTMLElement);

/** @param {Node} node @param {string} text */
export function setText(node, text) {
  if (node.textContent !== text) node.textContent = text;
}

/** @param {Element} element @param {string} name @param {string | undefined} value */
export function setAttribute(element, name, value) {
  if (value === undefined) element.removeAttribute(name);
  else if (element.getAttribute(name) !== value) element.setAttribute(name, value);
}

/** @param {string} label @param {() => void} onPress */
export function button(label, onPress) {
  return Object.assign(make("button", "", label), { type: "button", onclick: onPress });
}

/** Hands the browser a file to keep. @param {string} name @param {string} type @param {string} text */
export function save(name, type, text) {
  const link = make("a");
  link.href = URL.createObjectURL(new Blob([text], { type }));
  link.download = name;
  link.click();
  URL.revokeObjectURL(link.href);
}

/**
 * Keeps one view in `parent` for each item, in order. A view that stays is not rebuilt, so a press
 * on one of its buttons is not lost.
 * @template {{key: string}} Item
 * @template {{element: HTMLElement}} View
 */
export class KeyedList {
  /** @type {Map<string, View>} */
  views = new Map();

  /** @param {HTMLElement} parent @param {() => View} create */
  constructor(parent, create) {
    this.parent = parent;
    this.create = create;
  }

  /** @param {Item[]} items @param {(view: View, item: Item) => void} update */
  show(items, update) {
    const keys = new Set(items.map((item) => item.key));
    for (const [key, view] of this.views) {
      if (keys.has(key)) continue;
      view.element.remove();
      this.views.delete(key);
    }
    const focused = document.activeElement;
    let next = this.parent.firstElementChild;
    for (const item of items) {
      const view = this.views.get(item.key) ?? this.create();
      this.views.set(item.key, view);
      update(view, item);
      if (view.element === next) next = next.nextElementSibling;
      else this.parent.insertBefore(view.element, next);
    }
    // An element that is moved loses the keyboard.
    if (focused instanceof HTMLElement && focused !== document.activeElement) {
      focused.focus({ preventScroll: true });
    }
  }
}

/**
 * Clears a canvas, for drawing in CSS pixels at the screen's own resolution.
 * @param {HTMLCanvasElement} canvas
 */
export function freshCanvas(canvas) {
  const { clientWidth: width, clientHeight: height } = canvas;
  const [columns, rows] = [width, height].map((size) => Math.round(size * devicePixelRatio));
  if (canvas.width !== columns || canvas.height !== rows) {
    Object.assign(canvas, { width: columns, height: rows });
  }
  const pen = /** @type {CanvasRenderingContext2D} */ (canvas.getContext("2d"));
  pen.setTransform(devicePixelRatio, 0, 0, devicePixelRatio, 0, 0);
  pen.clearRect(0, 0, width, height);
  return { pen, width, height };
}

const rootStyle = getComputedStyle(document.documentElement);

/** @param {string} name One of the colours of base.css. */
export const colour = (name) => rootStyle.getPropertyValue(`--${name}`);

export const remPx = () => Number.parseFloat(rootStyle.fontSize);

export const chartFont = () => `${0.85 * remPx()}px ${rootStyle.fontFamily}`;
