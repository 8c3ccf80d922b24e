// Making and finding elements. Text only ever enters the page as a text node or an attribute.

export function byId(id) {
  return document.getElementById(id);
}

function filled(node, attributes, children) {
  for (const [name, value] of Object.entries(attributes)) {
    node.setAttribute(name, value);
  }
  node.append(...children.filter(Boolean));
  return node;
}

/** Children that are empty, null or false are left out. */
export function element(tag, attributes = {}, ...children) {
  return filled(document.createElement(tag), attributes, children);
}

/**
 * Like `element`, but uses `old` again if there is one. Children that it has already stay in place,
 * so the browser need not lay them out again.
 */
export function renewed(old, tag, attributes, ...children) {
  if (!old) {
    return element(tag, attributes, ...children);
  }
  const changed = Object.entries(attributes).filter(
    ([key, to]) => old.getAttribute(key) !== `${to}`,
  );
  filled(old, Object.fromEntries(changed), []);
  setChildren(old, children.filter(Boolean));
  return old;
}

/** Like `replaceChildren`, but touches only those that come or go. */
export function setChildren(parent, children) {
  const wanted = new Set(children);
  for (const child of [...parent.children].filter((child) => !wanted.has(child))) {
    child.remove();
  }
  children.forEach((child, index) => {
    if (parent.children[index] !== child) {
      parent.insertBefore(child, parent.children[index] ?? null);
    }
  });
}

export function drawing(tag, attributes = {}, ...children) {
  return filled(document.createElementNS("http://www.w3.org/2000/svg", tag), attributes, children);
}

export function icon(name) {
  return drawing("svg", { "aria-hidden": true }, drawing("use", { href: `#icon-${name}` }));
}

/** Writing the same text again would make a screen reader say it again. */
export function setText(node, text) {
  if (node.textContent !== text) {
    node.textContent = text;
  }
}

/** Sharps and flats get an element each, since most fonts space them badly. */
export function withAccidentals(text) {
  const typeset = (part, index) => (index % 2 ? element("i", { class: "sign" }, part) : part);
  return text.split(/([♭♯])/).map(typeset);
}

export function typesetName({ root, quality, bass }, className = "name") {
  return element(
    "span",
    { class: className },
    ...withAccidentals(root),
    quality && element("span", { class: "quality" }, ...withAccidentals(quality)),
    bass && element("span", { class: "bass" }, ...withAccidentals(bass)),
  );
}

/** Roughly, in capital letters. */
export function widthOfName({ root, quality, bass }) {
  return root.length + 0.55 * quality.length + 0.65 * bass.length;
}

export function clockTime(seconds) {
  const whole = Math.floor(seconds + 0.25);
  return `${Math.floor(whole / 60)}:${String(whole % 60).padStart(2, "0")}`;
}

export function percent(fraction) {
  return `${Math.round(100 * fraction)}%`;
}

export function clamp(value, least, most) {
  return Math.min(Math.max(value, least), most);
}
