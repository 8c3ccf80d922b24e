// Keyboard shortcuts. The dialog in page.html lists them.

import { drawnBars } from "./chart.js";
import { byId, clamp } from "./elements.js";
import { nearestBar } from "./follower.js";
import { endLoopHere, startLoopHere, stopLooping, toggleCurrentSection } from "./loops.js";
import { player } from "./player.js";
import { nextInstrument } from "./settings.js";
import { bars, heardIndexAt, song } from "./song.js";

const press = (id) => () => byId(id).click();
const stepper = (name) => (event) => byId(`${name}-${event.shiftKey ? "down" : "up"}`).click();

const SHORTCUTS = {
  " ": press("play"),
  arrowleft: () => goToBar(currentBar() - 1),
  arrowright: () => goToBar(currentBar() + 1),
  0: () => player.seek(player.loop?.start ?? 0),
  l: toggleCurrentSection,
  a: startLoopHere,
  b: endLoopHere,
  escape: stopLooping,
  "-": press("slower"),
  "+": press("faster"),
  "=": press("faster"),
  m: press("click"),
  h: press("chords"),
  t: stepper("transpose"),
  c: stepper("capo"),
  s: press("simpler"),
  r: press("roman"),
  i: nextInstrument,
  "?": press("show-keys"),
};
const IN_THE_CHART = { arrowup: () => goToLine(-1), arrowdown: () => goToLine(1) };

export function connectKeyboard() {
  byId("show-keys").addEventListener("click", () => byId("keys").showModal());
  document.addEventListener("keydown", (event) => {
    const key = event.key.toLowerCase();
    const action = SHORTCUTS[key] ?? (focusedBar() !== undefined && IN_THE_CHART[key]);
    const isModified = event.ctrlKey || event.metaKey || event.altKey;
    if (action && !isModified && !byId("keys").open && !needsKey(event.target, key)) {
      event.preventDefault();
      action(event);
    }
  });
  // Some browsers press a button when Space is released, whatever was done as it went down.
  document.addEventListener("keyup", (event) => {
    if (event.key === " " && focusedBar() !== undefined) {
      event.preventDefault();
    }
  });
  // After a control is clicked, Space should still play, and not press that control again.
  document.addEventListener("click", ({ detail, target }) => {
    if (detail > 0 && !target.closest(".bar, dialog")) {
      setTimeout(() => !byId("keys").open && document.activeElement.blur());
    }
  });
}

/** The number of the bar that has the keyboard's focus, if one has. */
export function focusedBar() {
  const { bar } = document.activeElement?.dataset ?? {};
  return bar === undefined ? undefined : Number(bar);
}

function needsKey(target, key) {
  if (key === " ") {
    return target.matches("button:not(.bar), summary, input:not([type=range])");
  }
  return key.startsWith("arrow") && target.matches("[type=radio]");
}

function currentBar() {
  return nearestBar(player.time);
}

function goToBar(wanted) {
  if (!bars.length) {
    return;
  }
  const number = clamp(wanted, 0, bars.length - 1);
  if (focusedBar() !== undefined) {
    drawnBars[number].node.focus({ preventScroll: true });
  }
  // To step through the chart is to look at each bar's own chord, which may come a moment late.
  const { start, times } = bars[number];
  const ownChord = song.heard[heardIndexAt((start + times[1]) / 2)];
  player.seek(player.isPlaying ? start : Math.max(start, ownChord.start));
}

function goToLine(step) {
  const { node } = drawnBars[currentBar()];
  const lines = [...byId("chart").querySelectorAll(".line")];
  const line = lines[lines.indexOf(node.parentElement) + step];
  if (line) {
    const column = [...node.parentElement.children].indexOf(node);
    goToBar(Number((line.children[column] ?? line.lastElementChild).dataset.bar));
  }
}
