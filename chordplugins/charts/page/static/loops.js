// What pressing a bar does: it plays from there, marks an end of a loop, or stops on a doubt.

import { drawnBars } from "./bars.js";
import { byId, setText } from "./elements.js";
import { on } from "./events.js";
import { player } from "./player.js";
import { holdStill } from "./scrolling.js";
import { bars, indexAt, nearestBar, song } from "./song.js";
import { practice } from "./state.js";

/** Whether the reader is being asked for the bars of a loop. */
let isChoosing = false;
/** When the bar starts that was last pressed, from which a loop would run; or null. */
let anchor = null;

export function connectLoops() {
  byId("chart").addEventListener("click", pressInChart);
  byId("loop").addEventListener("click", () => {
    if (isChoosing || practice.loop) {
      stopLooping();
    } else {
      startChoosing(null);
      drawnBars[nearestBar(player.time)].node.focus({ preventScroll: true });
    }
  });
  on("seek", () => {
    anchor = isChoosing ? anchor : null;
  });
  on("loop", showLoop);
  on("drawn", showLoop);
}

export function isChoosingLoop() {
  return isChoosing;
}

export function stopLooping() {
  isChoosing = false;
  player.setLoop(null);
}

export function toggleCurrentSection() {
  if (practice.loop || !bars.length) {
    stopLooping();
  } else {
    toggleSection(song.onScreen[Math.max(indexAt(song.onScreen, player.time), 0)]);
  }
}

export function startLoopHere() {
  if (bars.length) {
    startChoosing(bars[nearestBar(player.time)].start);
    // This loop's end is chosen by ear, so the chart goes on following.
    holdStill(false, "loop");
  }
}

export function endLoopHere() {
  if (bars.length) {
    loopUpTo(nearestBar(player.time));
  }
}

/** Plays the bars from one number to the other, again and again. */
export function loopBars(one, other) {
  startLoop({ start: bars[Math.min(one, other)].start, end: bars[Math.max(one, other)].end });
}

/** Pauses within the chord that is written at this time, so that *Now* has its alternatives. */
export function stopOnChord(written) {
  const { start, end } = song.heard.findLast((heard) => heard.written <= written);
  player.pause();
  player.seek(written < end ? Math.max(start, written) : start);
}

function pressInChart({ target, shiftKey }) {
  const { bar, section } = target.closest("button")?.dataset ?? {};
  const doubtful = target.closest(".doubtful, .or")?.closest(".symbol");
  if (section) {
    toggleSection(song.onScreen[section]);
  } else if (doubtful && !isChoosing && !shiftKey) {
    stopOnChord(Number(doubtful.dataset.start));
    anchor = bars[bar].start;
  } else if (bar) {
    pressBar(Number(bar), shiftKey);
  }
}

function pressBar(number, extendsLoop) {
  const { start } = bars[number];
  if (isChoosing && anchor === null) {
    startChoosing(start);
  } else if (isChoosing || extendsLoop) {
    loopUpTo(number);
  } else {
    player.playFrom(start);
    anchor = start;
  }
}

function startChoosing(firstBarStart) {
  isChoosing = true;
  anchor = firstBarStart;
  holdStill(true, "loop");
  player.setLoop(null);
}

function loopUpTo(number) {
  const from = anchor ?? practice.loop?.start ?? player.time;
  loopBars(nearestBar(from), number);
  anchor = from;
}

function toggleSection(section) {
  if (isLooped(section)) {
    stopLooping();
  } else {
    startLoop({ start: section.start, end: section.end });
  }
}

function startLoop(loop) {
  isChoosing = false;
  player.setLoop(loop);
  player.playFrom(loop.start);
}

function isLooped({ start, end }) {
  return practice.loop?.start === start && practice.loop.end === end;
}

function showLoop() {
  const { loop } = practice;
  isChoosing &&= !loop;
  if (!isChoosing) {
    holdStill(false, "loop");
  }
  drawnBars.forEach(({ node }, number) => {
    const { start, end } = bars[number];
    const middle = (start + end) / 2;
    const isInLoop = loop !== null && loop.start < middle && middle < loop.end;
    node.classList.toggle("looped", isInLoop || (isChoosing && start === anchor));
  });
  for (const button of byId("chart").querySelectorAll("[data-section]")) {
    button.setAttribute("aria-pressed", isLooped(song.onScreen[button.dataset.section]));
  }
  byId("loop").disabled = !bars.length;
  byId("loop").setAttribute("aria-pressed", Boolean(loop) || isChoosing);
  const hint = anchor === null ? "Choose the first bar of the loop" : "Now choose its last bar";
  setText(byId("hint"), isChoosing ? hint : "");
  const span = byId("loop-span");
  span.hidden = !loop;
  if (loop) {
    span.style.left = `${(100 * loop.start) / song.duration}%`;
    span.style.right = `${100 - (100 * loop.end) / song.duration}%`;
  }
}
