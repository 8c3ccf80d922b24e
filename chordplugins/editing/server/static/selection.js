// Which beats are being corrected, and the marks that the editor puts on the chart.
// A change of them is the event `selection`.

import { drawnBars } from "../../../charts/page/static/bars.js";
import { byId } from "../../../charts/page/static/elements.js";
import { emit, on } from "../../../charts/page/static/events.js";
import { isChoosingLoop, stopOnChord } from "../../../charts/page/static/loops.js";
import { player } from "../../../charts/page/static/player.js";
import { holdStill, reveal } from "../../../charts/page/static/scrolling.js";
import { bars, nearestBar, song } from "../../../charts/page/static/song.js";
import { change, view } from "../../../charts/page/static/state.js";
import { editor } from "./connection.js";

const SAME_TIME_SECONDS = 0.002;
const LOOKING_MILLISECONDS = 4000;

let letGo = null;

/** Its `span` has a `start` and an `end` in seconds, or is null. */
export const selection = { span: null };

export function select(span) {
  selection.span = span && { start: span.start, end: span.end };
  // A simplified name would hide what is being corrected.
  if (span && view.simpler) {
    change({ simpler: false });
  }
  clearTimeout(letGo);
  holdStill(Boolean(span), "editor");
  markSelection();
  emit("selection");
  if (span) {
    reveal(drawnBars[barOf(span)]?.node);
  }
}

/** While the music is paused, it waits at the selection. */
export function goTo(span) {
  if (!player.isPlaying) {
    stopOnChord(span.start);
  }
  select(span);
}

export function barOf({ start }) {
  return nearestBar(start + SAME_TIME_SECONDS);
}

export function meet(one, other) {
  return Math.min(one.end, other.end) - Math.max(one.start, other.start) > SAME_TIME_SECONDS;
}

export function allSymbols() {
  return drawnBars.flatMap((bar) => bar.symbols);
}

/** Each beat of a bar, with its `number` there. A chord without a beat counts as one. */
export function beatsOf({ times, firstBeat }) {
  const beat = (start, index) => ({ start, end: times[index + 1], number: firstBeat + index });
  return times.slice(0, -1).map(beat);
}

export function beatsIn(span) {
  return bars.flatMap((bar) => (meet(bar, span) ? beatsOf(bar) : [])).filter((b) => meet(b, span));
}

/** The runs of symbols that have one chord, across bar lines. */
export function wholeChords(symbols = allSymbols()) {
  const runs = [];
  for (const { start, end, chord } of symbols) {
    const [last, { label }] = [runs.at(-1), song.chords[chord]];
    if (last?.label === label && start - last.end < SAME_TIME_SECONDS) {
      last.end = end;
    } else {
      runs.push({ start, end, label });
    }
  }
  return runs;
}

function isCorrected(symbol) {
  const middles = beatsIn(symbol).map(({ start, end }) => (start + end) / 2);
  return editor.corrected.some(([start, end]) => middles.some((at) => start <= at && at < end));
}

/** Where a correction "from here" starts: at the selection, or else where the music is. */
export function here() {
  return selection.span?.start ?? bars[nearestBar(player.time)]?.start ?? 0;
}

/** Gives a class to the symbols and the beats' ticks that lie in `spans`, and to no others. */
export function markSpans(className, spans) {
  for (const node of byId("chart").querySelectorAll(`.${className}`)) {
    node.classList.remove(className);
  }
  const isIn = (item) => spans.some((span) => meet(item, span));
  drawnBars.forEach(({ symbols, ticks }, number) => {
    if (isIn(bars[number])) {
      for (const symbol of symbols) {
        symbol.node.classList.toggle(className, isIn(symbol));
      }
      beatsOf(bars[number]).forEach((beat, index) => {
        ticks[index]?.classList.toggle(className, isIn(beat));
      });
    }
  });
}

function markSelection() {
  markSpans("selected", selection.span ? [selection.span] : []);
}

function markCorrections() {
  const spans = editor.corrected.map(([start, end]) => ({ start, end }));
  for (const symbol of allSymbols()) {
    const isMine = spans.some((span) => meet(span, symbol)) && isCorrected(symbol);
    symbol.node.classList.toggle("corrected", isMine);
  }
}

/** One heading may stand over several playings, but each is a section of its own, and is marked. */
function numberBars() {
  const headed = new Set(song.onScreen.filter(({ kind }) => kind === "bars").map(barOf));
  const starts = new Map(editor.sections.slice(1).map((section) => [barOf(section), section.name]));
  drawnBars.forEach(({ node }, index) => {
    const again = starts.has(index) && !headed.has(index) ? `${starts.get(index)} again · ` : "";
    const number = `${again}${index + 1}`;
    if (node.dataset.number !== number) {
      node.dataset.number = number; // even the same value would have it laid out again
    }
  });
}

/** A key on a bar, and the choosing of a loop, stay the page's own. */
function pressInChart(event) {
  const bar = event.target.closest(".bar");
  if (!bar || !event.detail || isChoosingLoop()) {
    return;
  }
  event.stopPropagation();
  const { symbols } = drawnBars[bar.dataset.bar];
  const isLeft = ({ node }) => node.getBoundingClientRect().left <= event.clientX;
  const symbol =
    symbols.find(({ node }) => node.contains(event.target)) ??
    symbols.findLast(isLeft) ??
    symbols[0];
  const { span } = selection;
  if (event.detail > 1) {
    player.playFrom(bars[bar.dataset.bar].start);
    select(span);
  } else if (event.shiftKey && span) {
    select({ start: Math.min(span.start, symbol.start), end: Math.max(span.end, symbol.end) });
  } else {
    goTo(symbol);
  }
}

byId("chart").addEventListener("click", pressInChart, { capture: true });
on("drawn", () => {
  numberBars();
  markCorrections();
  markSelection();
});
// After a change of speed, the selection has to lie on the new beats.
on("song", () => {
  const beats = selection.span ? beatsIn(selection.span) : [];
  selection.span = beats.length ? { start: beats[0].start, end: beats.at(-1).end } : null;
  if (!selection.span) {
    holdStill(false, "editor");
  }
});
// Once the selection is dealt with, the chart may follow the music again.
on("edited", () => {
  if (!editor.offers.length) {
    clearTimeout(letGo);
    letGo = setTimeout(() => holdStill(false, "editor"), LOOKING_MILLISECONDS);
  }
});
