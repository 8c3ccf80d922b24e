// Lighting the bar, beat and chord that are being played.

import { drawnBars } from "./bars.js";
import { on } from "./events.js";
import { player } from "./player.js";
import { bars, heardIndexAt, indexAt, lookAlike, nearestBar, song } from "./song.js";

const marked = new Map();

export function connectFollower() {
  on("tick", () => light(player.time));
}

function light(time) {
  const number = nearestBar(time);
  const bar = drawnBars[number];
  if (!bar) {
    return;
  }
  const { start, end, times } = bars[number];
  const isInside = time >= start && time < end;
  const beat = times.findLastIndex((beatTime) => beatTime <= time);
  mark("bar", isInside && bar.node, "aria-current", "true");
  mark("place", bar.node, "data-followed", "");
  mark("tab stop", bar.node, "tabindex", "0", "-1");
  mark("chord", soundingSymbol(number, time)?.node, "data-lit", "");
  mark("beat", isInside && bar.ticks[beat], "data-lit", "");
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
