// Keyboard shortcuts, and the dialog that lists them.

import { byId, element } from "./elements.js";
import { endLoopHere, startLoopHere, stopLooping, toggleCurrentSection } from "./loops.js";
import { player } from "./player.js";
import { turnPages } from "./scrolling.js";
import { areSettingsOpen, openSettings } from "./settings.js";
import { change, INSTRUMENTS, practice, view } from "./state.js";
import { stepBars, stepChords, stepLines } from "./stepping.js";

const actions = new Map();

/**
 * `keys` are lower-case values of `KeyboardEvent.key`; "mod+z" is with Ctrl or Cmd. The dialog
 * has `shown`, with a space between keys, and `words`. A later shortcut takes a key over.
 */
export function addShortcut({ keys, shown, words, action }) {
  for (const key of keys) {
    actions.set(key, action);
  }
  const caps = shown.split(" ").map((cap) => element("kbd", {}, cap));
  const row = element("div", {}, element("dt", {}, ...caps), element("dd", {}, words));
  byId("key-list").append(row);
}

const add = (keys, shown, words, action) => addShortcut({ keys, shown, words, action });
const addLetter = (letter, words, action) => add([letter], letter.toUpperCase(), words, action);
/** `step` gets −1 for the first key, and 1 for any other. */
const addPair = (keys, shown, words, step) =>
  add(keys, shown, words, ({ key }) => step(key.toLowerCase() === keys[0] ? -1 : 1));
const press = (id) => () => byId(id).click();
const stepper = (name) => (event) => byId(`${name}-${event.shiftKey ? "down" : "up"}`).click();

add([" "], "Space", "Play or pause", press("play"));
addPair(["arrowleft", "arrowright"], "← →", "A bar back or on", stepBars);
addPair(["arrowup", "arrowdown"], "↑ ↓", "A line up or down", stepLines);
addPair([",", "."], ", .", "Stop on the last or the next chord", stepChords);
add([], "Enter", "Play from this bar, or choose it for a loop");
add(["0"], "0", "Back to the start", () => player.seek(practice.loop?.start ?? 0));
addPair(["pageup", "pagedown"], "PgUp PgDn", "Scroll the chart", turnPages);
addPair(["home", "end"], "Home End", "Scroll to its top or its end", (by) =>
  turnPages(by * Infinity),
);
addLetter("l", "Loop this section, or stop looping", toggleCurrentSection);
addLetter("a", "Start a loop with this bar", startLoopHere);
addLetter("b", "End it with this bar", endLoopHere);
add(["escape"], "Esc", "Stop looping, or close a panel", closeOrStopLooping);
addLetter("k", "Count in", press("count-in"));
addPair(["-", "+", "="], "− +", "Slower or faster", (by) => press(by < 0 ? "slower" : "faster")());
add(["1"], "1", "Back to 100%", press("speed"));
addLetter("m", "Metronome click", press("click"));
addLetter("h", "Hear the chords", press("chords"));
addLetter("t", "Transpose up; with Shift, down", stepper("transpose"));
addLetter("c", "Capo up; with Shift, down", stepper("capo"));
addLetter("s", "Simpler chords", press("simpler"));
addLetter("r", "Roman numerals; with Shift, Nashville", toggleNumerals);
addLetter("i", "The next instrument", nextInstrument);
add(["?"], "?", "This list", press("show-keys"));

export function connectKeyboard() {
  byId("show-keys").addEventListener("click", () => byId("keys").showModal());
  document.addEventListener("keydown", (event) => {
    const action = actionFor(event);
    if (action && !event.defaultPrevented) {
      event.preventDefault();
      action(event);
    }
  });
  // Some browsers press a button when Space is released, whatever was done as it went down.
  document.addEventListener("keyup", (event) => {
    if (event.key === " " && actionFor(event)) {
      event.preventDefault();
    }
  });
  // After a switch is clicked, Space and the arrows are still to work the player.
  byId("settings").addEventListener("click", ({ detail }) => {
    if (detail > 0) {
      setTimeout(() => document.activeElement.blur());
    }
  });
}

function actionFor({ key = "", target, ctrlKey, metaKey, altKey }) {
  const name = `${ctrlKey || metaKey ? "mod+" : ""}${key.toLowerCase()}`;
  const isFree = !altKey && !document.querySelector(":modal") && !needsKey(target, name);
  return isFree ? actions.get(name) : undefined;
}

/** Enter presses a button, so that Space can always pause. */
function needsKey(target, key) {
  if (target.matches("[type=checkbox], [type=file]")) {
    return key === " ";
  }
  if (target.matches("[type=radio]")) {
    return key.startsWith("arrow");
  }
  if (target.matches("[type=range]")) {
    return key === "home" || key === "end";
  }
  return target.matches("input, textarea, select, [contenteditable]");
}

function closeOrStopLooping() {
  if (areSettingsOpen()) {
    openSettings(false);
  } else {
    stopLooping();
  }
}

function toggleNumerals({ shiftKey }) {
  const notation = shiftKey ? "nashville" : "roman";
  change({ notation: view.notation === notation ? "leadsheet" : notation });
}

function nextInstrument() {
  const next = (INSTRUMENTS.indexOf(view.instrument) + 1) % INSTRUMENTS.length;
  change({ instrument: INSTRUMENTS[next] });
}
