// Lighting the bar, beat and chord that are being played, and keeping them in view.

import { drawnBars } from "./chart.js";
import { byId } from "./elements.js";
import { bars, heardIndexAt, indexAt, lookAlike, song } from "./song.js";

// After the reader has scrolled or touched a setting, the page stays where it is for so long.
const READING_MILLISECONDS = 4000;

const marked = new Map();
let scrolledAt = -Infinity;
let followedBar = null;

function holdStill() {
  scrolledAt = performance.now();
}

window.addEventListener("wheel", holdStill, { passive: true });
window.addEventListener("touchmove", holdStill, { passive: true });
byId("settings").addEventListener("pointerdown", holdStill);

/** The bar at `time`, or else the last before it, or else the first. */
export function nearestBar(time) {
  return Math.max(indexAt(bars, time), 0);
}

/** Gives the number of the chord that it has lit, if any. */
export function follow(time) {
  const number = nearestBar(time);
  const bar = drawnBars[number];
  if (!bar) {
    return undefined;
  }
  const { start, end, times } = bars[number];
  const isInside = time >= start && time < end;
  const symbol = soundingSymbol(number, time);
  const beat = times.findLastIndex((beatTime) => beatTime <= time);
  mark("bar", isInside && bar.node, "aria-current", "true");
  mark("tab stop", bar.node, "tabindex", "0", "-1");
  mark("chord", symbol?.node, "data-lit", "");
  mark("beat", isInside && bar.ticks[beat], "data-lit", "");
  if (number !== followedBar) {
    if (followedBar !== null && performance.now() - scrolledAt > READING_MILLISECONDS) {
      keepInView(bar.node);
    }
    followedBar = number;
  }
  return symbol?.chord;
}

/** A chord is written on a beat but lit at its own time, which may be in the bar next door. */
function soundingSymbol(number, time) {
  const { chord } = song.heard[heardIndexAt(time)];
  const near = drawnBars.slice(Math.max(number - 1, 0), number + 2).flatMap((bar) => bar.symbols);
  const inForce = indexAt(near, time);
  return [near[inForce], near[inForce + 1], near[inForce - 1]].find(
    (symbol) => symbol && lookAlike(symbol.chord, chord),
  );
}

/** Gives `attribute` to the one `node` that has this `role`, and takes it from the one before. */
function mark(role, node, attribute, value, otherwise) {
  const before = marked.get(role);
  if (before === node) {
    return;
  }
  if (before && otherwise) {
    before.setAttribute(attribute, otherwise);
  } else if (before) {
    before.removeAttribute(attribute);
  }
  if (node) {
    node.setAttribute(attribute, value);
  }
  marked.set(role, node);
}

/** Scrolls only when the bar, or the line after it, would be hidden. */
function keepInView(node) {
  const box = node.getBoundingClientRect();
  const stage = byId("stage").getBoundingClientRect();
  const isUnderStage = stage.left < byId("chart").getBoundingClientRect().right;
  const top = isUnderStage ? stage.height : 0;
  const bottom = byId("transport").getBoundingClientRect().top;
  if (box.top < top || box.bottom + 1.6 * box.height > bottom) {
    const isCalm = matchMedia("(prefers-reduced-motion: reduce)").matches;
    const wanted = top + Math.max(bottom - top - box.height, 0) / 4;
    window.scrollBy({ top: box.top - wanted, behavior: isCalm ? "auto" : "smooth" });
  }
}
