/* The page's scripts share one global, Lassa, and load in the order of their numbers.
   Those below 60 need no server and no Dash: they also make up the offline file. */
window.Lassa = {};

Lassa.dom = (() => {
  /** Strings become text nodes, so nothing a user or a model file wrote is ever read as markup. */
  function fill(node, attributes, children) {
    set(node, attributes);
    node.append(...children.flat(Infinity).filter((child) => child || child === 0));
    return node;
  }

  function set(node, attributes) {
    for (const [name, value] of Object.entries(attributes ?? {})) {
      if (name.startsWith("on")) node.addEventListener(name.slice(2), value);
      else if (value === false || value == null) node.removeAttribute(name);
      else if (node.getAttribute(name) !== String(value)) node.setAttribute(name, value === true ? "" : value);
    }
    return node;
  }

  const h = (tag, attributes, ...children) => fill(document.createElement(tag), attributes, children);
  const svg = (tag, attributes, ...children) =>
    fill(document.createElementNS("http://www.w3.org/2000/svg", tag), attributes, children);

  /** Text in which `β_h` gets a true subscript. Skips the work if the text is unchanged. */
  function write(node, text) {
    if (node.written === text) return node;
    node.written = text;
    const lower = node instanceof SVGElement
      ? (part) => svg("tspan", { "baseline-shift": "-25%", "font-size": "75%" }, part)
      : (part) => h("sub", null, part);
    const parts = text.split(/(?<=(?<![\p{L}0-9_])\p{L})_([\p{L}\p{N}]+(?:,[\p{L}\p{N}]+)*)(?![\p{L}\p{N}_]|\.[a-z])/u);
    node.replaceChildren(...parts.map((part, i) => (i % 2 ? lower(part) : part)));
    return node;
  }

  /** Text exactly as it is, for names that users typed. */
  function plain(node, text) {
    if (node.textContent !== text || node.children.length) Object.assign(node, { textContent: text, written: null });
    return node;
  }

  /** Moving SVG text by a transform spares the browser from laying it out again. */
  const at = (x, y) => `translate(${Math.round(x)} ${Math.round(y)})`;

  const rich = (tag, attributes, text) => write(h(tag, attributes), text);
  const byId = (id) => document.getElementById(id);
  const button = (label, onclick, attributes) => h("button", { type: "button", onclick, ...attributes }, label);

  function select(attributes, choices, chosen) {
    const options = choices.map(([value, label]) => h("option", { value, selected: value === chosen }, label));
    return h("select", attributes, options);
  }

  /** Rebuild `node` only when `key` differs from last time, so that focus and typing are kept. */
  function rebuild(node, key, build) {
    const text = JSON.stringify(key);
    if (node.builtFor === text) return;
    node.builtFor = text;
    const stops = () => [...node.querySelectorAll("button, input, select, summary")];
    const focused = stops().indexOf(document.activeElement);
    node.replaceChildren(...[build()].flat(Infinity).filter(Boolean));
    if (focused >= 0) (stops().slice(focused).find((stop) => !stop.disabled) ?? stops().at(-1))?.focus();
  }

  /** Calls `draw` whenever `node` changes size. Returns the size and type size, kept current. */
  function measure(node, draw) {
    const box = { width: 0, height: 0, em: 13 };
    new ResizeObserver(([entry]) => {
      const { width, height } = entry.contentRect;
      Object.assign(box, { width, height, em: parseFloat(getComputedStyle(node).fontSize) });
      if (width) draw();
    }).observe(node);
    return box;
  }

  const ruler = document.createElement("canvas").getContext("2d"), fitted = new Map();

  /** `text`, cut so that with `after` it is no wider than `width` pixels in type of size `em`. */
  function fitText(text, width, em, after = "") {
    const key = `${Math.round(width)}|${em}|${after}|${text}`;
    if (!fitted.has(key)) {
      ruler.font = `500 ${em}px ${getComputedStyle(document.body).fontFamily}`;
      let cut = text;
      for (let n = text.length - 2; n > 0 && ruler.measureText(cut + after.replace("_", "")).width > width; n--) cut = `${text.slice(0, n)}…`;
      fitted.set(key, cut);
    }
    return fitted.get(key);
  }

  /** Make `parent` hold `count` children, reusing those it has. */
  function pool(parent, count, make) {
    while (parent.children.length > count) parent.lastChild.remove();
    while (parent.children.length < count) parent.append(make());
    return [...parent.children];
  }

  return { h, svg, set, write, plain, at, rich, byId, button, select, rebuild, measure, fitText, pool };
})();
