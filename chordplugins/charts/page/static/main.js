// Connects the parts of the page, and starts it.

import { drawnBars } from "./bars.js";
import { drawCharts } from "./chart.js";
import { byId } from "./elements.js";
import { emit, on } from "./events.js";
import { connectFollower } from "./follower.js";
import { connectHeading, showHeading } from "./heading.js";
import { connectKeyboard } from "./keyboard.js";
import { connectLoops } from "./loops.js";
import { loadRecording } from "./recording.js";
import { connectScrolling, keepingPlace } from "./scrolling.js";
import { connectSettings } from "./settings.js";
import { connectSounds, hearChord } from "./sounds.js";
import { connectStage } from "./stage.js";
import { view } from "./state.js";
import { focusedBar } from "./stepping.js";
import { connectTransport } from "./transport.js";

function redraw() {
  const focused = focusedBar();
  keepingPlace(() => {
    // The style sheets see the settings as `data-instrument` and so on.
    Object.assign(document.body.dataset, view);
    showHeading();
    drawCharts();
    emit("drawn");
    emit("tick");
  });
  drawnBars[focused]?.node.focus({ preventScroll: true });
}

connectSounds();
connectHeading();
connectSettings();
connectTransport();
connectStage();
connectFollower();
connectScrolling();
connectLoops();
connectKeyboard();
document.addEventListener("click", ({ target }) => {
  const chord = target.closest("[data-hear]")?.dataset.hear;
  if (chord) {
    hearChord(Number(chord));
  }
});
on("song", redraw);
on("view", redraw);

byId("app").hidden = false;
redraw();
loadRecording();
