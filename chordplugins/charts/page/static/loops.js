// What pressing a bar does: it plays from there, or marks an end of a loop.

import { drawnBars } from "./chart.js";
import { byId, setText } from "./elements.js";
import { nearestBar } from "./follower.js";
import { player } from "./player.js";
import { bars, indexAt, song } from "./song.js";

/** While a loop is being chosen, the bars that have been so far; otherwise null. */
let chosen = null;

export function connectLoops() {
  byId("chart").addEventListener("click", ({ target, shiftKey }) => {
    const { bar, section } = target.closest("button")?.dataset ?? {};
    if (bar) {
      pressBar(Number(bar), shiftKey);
    } else if (section) {
      toggleSection(song.onScreen[section]);
    }
  });
  byId("loop").addEventListener("click", () => {
    chosen = chosen || player.loop ? null : [];
    player.setLoop(null);
  });
  byId("loop").disabled = !bars.length;
  player.addEventListener("loop", showLoop);
}

export function stopLooping() {
  chosen = null;
  player.setLoop(null);
}

export function toggleCurrentSection() {
  if (player.loop || !bars.length) {
    stopLooping();
  } else {
    toggleSection(song.onScreen[Math.max(indexAt(song.onScreen, player.time), 0)]);
  }
}

export function startLoopHere() {
  chosen = bars.length ? [nearestBar(player.time)] : null;
  player.setLoop(null);
}

export function endLoopHere() {
  if (bars.length) {
    const last = nearestBar(player.time);
    loopBars(chosen?.[0] ?? (player.loop ? nearestBar(player.loop.start) : last), last);
  }
}

function pressBar(number, extendsLoop) {
  if (chosen?.length === 0) {
    chosen.push(number);
    showLoop();
  } else if (chosen || extendsLoop) {
    loopBars(chosen?.[0] ?? nearestBar(player.loop?.start ?? player.time), number);
  } else {
    player.seek(bars[number].start);
    player.play();
  }
}

function loopBars(one, other) {
  startLoop({ start: bars[Math.min(one, other)].start, end: bars[Math.max(one, other)].end });
}

function toggleSection(section) {
  if (isLooped(section)) {
    stopLooping();
  } else {
    startLoop({ start: section.start, end: section.end });
  }
}

function startLoop(loop) {
  chosen = null;
  player.setLoop(loop);
  player.seek(loop.start);
  player.play();
}

function isLooped({ start, end }) {
  return player.loop?.start === start && player.loop.end === end;
}

export function showLoop() {
  const { loop } = player;
  drawnBars.forEach(({ node }, number) => {
    const middle = (bars[number].start + bars[number].end) / 2;
    const isInLoop = loop !== null && loop.start < middle && middle < loop.end;
    node.classList.toggle("looped", isInLoop || Boolean(chosen?.includes(number)));
  });
  for (const button of document.querySelectorAll("[data-section]")) {
    button.setAttribute("aria-pressed", isLooped(song.onScreen[button.dataset.section]));
  }
  byId("loop").setAttribute("aria-pressed", Boolean(loop || chosen));
  const hints = ["Choose the first bar of the loop", "Now choose its last bar"];
  setText(byId("hint"), chosen ? hints[chosen.length] : "");
  const span = byId("loop-span");
  span.hidden = !loop;
  if (loop) {
    span.style.left = `${(100 * loop.start) / song.duration}%`;
    span.style.right = `${100 - (100 * loop.end) / song.duration}%`;
  }
}
