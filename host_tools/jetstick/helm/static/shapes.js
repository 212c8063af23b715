// Small helpers for elements and figures. Text always goes in as text, never as markup.

export const byId = (id) => document.getElementById(id);
export const clip = (value, low, high) => Math.min(Math.max(value, low), high);

export function set(node, attributes) {
  for (const [name, value] of Object.entries(attributes)) node.setAttribute(name, value);
  return node;
}

export function draw(parent, tag, attributes = {}) {
  return parent.appendChild(set(document.createElementNS("http://www.w3.org/2000/svg", tag), attributes));
}

export function add(parent, tag, text = "") {
  return Object.assign(parent.appendChild(document.createElement(tag)), { textContent: text });
}

export function say(node, text) {
  if (node.textContent !== text) node.textContent = text;
}

// Three figures, with a k or an M where the unit needs one.
export function amount(value, unit) {
  const [size, prefix] = [[1e6, "M"], [1e3, "k"]].find(([size]) => value >= 0.9995 * size) ?? [1, ""];
  const scaled = value / size;
  return `${scaled.toFixed(scaled >= 99.95 ? 0 : scaled >= 9.995 ? 1 : 2)}\u00a0${prefix}${unit}`;
}

// A size and a word for its sign, such as "0.30 m/s astern". A size that reads as zero has no word.
export function sided(value, format, plus, minus) {
  const text = format(Math.abs(value));
  return parseFloat(text) ? `${text} ${value > 0 ? plus : minus}` : text;
}
