// Connects the parts of the page, and starts it.

import { drawCharts, drawnBars } from "./chart.js";
import { byId } from "./elements.js";
import { follow } from "./follower.js";
import { connectKeyboard, focusedBar } from "./keyboard.js";
import { connectLoops, showLoop } from "./loops.js";
import { loadRecording, player } from "./player.js";
import { connectSettings, showSettings } from "./settings.js";
import { dropScheduledSounds, hearChord, scheduleSounds } from "./sounds.js";
import { showStage } from "./stage.js";
import { connectTransport, showTransport } from "./transport.js";

function showTime() {
  const { time } = player;
  showStage(time, follow(time));
  showTransport(time);
}

function redrawAll() {
  const focused = focusedBar();
  showSettings();
  drawCharts();
  showLoop();
  showTime();
  drawnBars[focused]?.node.focus({ preventScroll: true });
}

connectSettings(redrawAll);
connectTransport();
connectLoops();
connectKeyboard();
document.addEventListener("click", ({ target }) => {
  const chord = target.closest("[data-hear]")?.dataset.hear;
  if (chord) {
    hearChord(Number(chord));
  }
});
player.addEventListener("jump", dropScheduledSounds);
player.addEventListener("tick", scheduleSounds);
player.addEventListener("tick", showTime);

byId("app").hidden = false;
redrawAll();
loadRecording();
