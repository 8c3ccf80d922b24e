// Correcting chords from the keyboard.

import { drawnBars } from "../../../charts/page/static/bars.js";
import { byId, clamp } from "../../../charts/page/static/elements.js";
import { addShortcut } from "../../../charts/page/static/keyboard.js";
import { player } from "../../../charts/page/static/player.js";
import { bars, isInNumerals } from "../../../charts/page/static/song.js";
import {
  joinSelection,
  moveSelection,
  setSelection,
  splitSelection,
  startBarAtSelection,
} from "./chord-panel.js";
import { allSymbols, barOf, beatsOf, goTo, meet, select, selection } from "./selection.js";

const field = byId("chord-name");

/** These act only while a chord is selected. Shift makes the selection longer or shorter. */
const IN_THE_PANEL = {
  ArrowLeft: (event) => (event.shiftKey ? resize(-1) : stepSymbols(-1)),
  ArrowRight: (event) => (event.shiftKey ? resize(1) : stepSymbols(1)),
  ArrowUp: () => tryChoice(-1),
  ArrowDown: () => tryChoice(1),
  "/": splitSelection,
  j: joinSelection,
  "[": () => moveSelection(-1),
  "]": () => moveSelection(1),
  Delete: () => setSelection("N"),
  "|": startBarAtSelection,
};

function selectAtMusic() {
  const symbols = allSymbols();
  const symbol = symbols.findLast(({ start }) => start <= player.time) ?? symbols[0];
  select(symbol ?? null);
}

function stepSymbols(count) {
  const { start, end } = selection.span;
  const symbols = allSymbols();
  const next =
    count > 0
      ? symbols.find((symbol) => symbol.start > end - 0.01)
      : symbols.findLast((symbol) => symbol.start < start - 0.01);
  if (next) {
    goTo(next);
  }
}

function resize(count) {
  const { span } = selection;
  const beats = bars.flatMap(beatsOf);
  const isSelected = (beat) => meet(beat, span);
  const [first, last] = [beats.findIndex(isSelected), beats.findLastIndex(isSelected)];
  select({ start: span.start, end: beats[clamp(last + count, first, beats.length - 1)].end });
}

function tryChoice(count) {
  const choices = [...byId("choices").querySelectorAll(".choose")];
  const choice = choices.at((choices.indexOf(document.activeElement) + count) % choices.length);
  choice?.focus();
  choice?.nextElementSibling.click();
}

function close() {
  const bar = drawnBars[barOf(selection.span)];
  select(null);
  bar?.node.focus({ preventScroll: true });
}

function startsAName(key) {
  return (isInNumerals() ? /^[a-giv#1-7]$/i : /^[a-g]$/i).test(key);
}

function pressKey(event) {
  const { key, target, ctrlKey, metaKey, altKey } = event;
  // Some keyboards need AltGr, which looks like Ctrl and Alt, or Option for [ ] and |.
  const isCommand = metaKey || ((ctrlKey || altKey) && /^[a-z]|^Arrow/i.test(key));
  const isOurs = target === document.body || target.closest("#editor, #chart");
  if (!selection.span || isCommand || !isOurs) {
    return;
  }
  if (key === "Escape") {
    event.preventDefault();
    close();
  } else if (target !== field && startsAName(key)) {
    event.stopPropagation();
    field.focus(); // which then gets the letter
  } else if (target !== field && key in IN_THE_PANEL) {
    event.preventDefault();
    IN_THE_PANEL[key](event);
  }
}

// Before the page's own shortcuts, some of which have the same keys.
document.addEventListener("keydown", pressKey, { capture: true });

const listed = (shown, words) => addShortcut({ keys: [], shown, words });
addShortcut({ keys: ["e"], shown: "E", words: "Correct the chord here", action: selectAtMusic });
listed("↑ ↓ Enter", "Then: hear its alternatives, and take one");
listed("A…G", "Type any other name");
listed("← →", "Another chord; with Shift, fewer or more beats");
listed("/ J", "Split it; join it to the one before");
listed("[ ]", "Start it a beat earlier or later");
listed("Del", "No chord");
listed("|", "A bar starts here");
