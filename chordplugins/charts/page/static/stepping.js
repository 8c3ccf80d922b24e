// Moving through the chart with keys: by chords, bars and lines.

import { drawnBars } from "./bars.js";
import { byId, clamp } from "./elements.js";
import { isChoosingLoop, stopOnChord } from "./loops.js";
import { player } from "./player.js";
import { bars, heardIndexAt, nearestBar, song } from "./song.js";

/** The number of the bar that has the keyboard's focus, if one has. */
export function focusedBar() {
  const { bar } = document.activeElement?.dataset ?? {};
  return bar === undefined ? undefined : Number(bar);
}

export function stepChords(count) {
  const wanted = song.heard[heardIndexAt(player.time) + count];
  if (wanted) {
    stopOnChord(wanted.written);
  }
}

export function stepBars(count) {
  if (bars.length) {
    goToBar(clamp(currentBar() + count, 0, bars.length - 1));
  }
}

export function stepLines(count) {
  const node = drawnBars[currentBar()]?.node;
  const lines = [...byId("chart").querySelectorAll(".line")];
  const line = node && lines[lines.indexOf(node.parentElement) + count];
  if (line) {
    const column = [...node.parentElement.children].indexOf(node);
    goToBar(Number((line.children[column] ?? line.lastElementChild).dataset.bar));
  }
}

/** While a loop is chosen, steps count from the last step, though the music has gone on. */
function currentBar() {
  return (isChoosingLoop() ? focusedBar() : undefined) ?? nearestBar(player.time);
}

function goToBar(number) {
  if (document.activeElement !== byId("position")) {
    drawnBars[number].node.focus({ preventScroll: true });
  }
  if (player.isPlaying) {
    player.seek(bars[number].start);
  } else {
    stopOnChord(bars[number].start);
  }
}
