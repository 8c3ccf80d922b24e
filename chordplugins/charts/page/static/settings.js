// The settings that change how chords are shown. An input's name is that of its field in `view`.

import { byId, clamp, setText } from "./elements.js";
import { on } from "./events.js";
import { signed } from "./heading.js";
import { capoFret, movedBy, song } from "./song.js";
import { change, LIMITS, view } from "./state.js";

export function connectSettings() {
  for (const name of ["transpose", "capo"]) {
    const step = (by) => () => change({ [name]: clamp(view[name] + by, ...LIMITS[name]) });
    byId(`${name}-down`).addEventListener("click", step(-1));
    byId(`${name}-up`).addEventListener("click", step(1));
  }
  byId("settings").addEventListener("change", ({ target }) => {
    change({ [target.name]: target.type === "checkbox" ? target.checked : target.value });
  });
  byId("suggested-capo").addEventListener("click", () => change({ capo: suggestedCapo() }));
  byId("show-settings").addEventListener("click", () => openSettings(!areSettingsOpen()));
  on("drawn", showSettings);
  // After Back, a browser may have filled the inputs in as they were left.
  window.addEventListener("pageshow", () => setTimeout(showSettings));
}

/** Only a small screen ever hides them. */
export function areSettingsOpen() {
  return byId("settings").classList.contains("open");
}

export function openSettings(isOpen) {
  byId("settings").classList.toggle("open", isOpen);
  byId("show-settings").setAttribute("aria-expanded", isOpen);
}

function showSettings() {
  const { transpose, capo, instrument } = view;
  for (const input of byId("settings").querySelectorAll("input")) {
    const value = view[input.name];
    input.checked = input.type === "checkbox" ? value : value === input.value;
  }
  setText(byId("transpose"), signed(transpose));
  setText(byId("transpose-hint"), transpose % 12 ? "Names only" : "");
  setText(byId("capo"), String(capoFret()));
  for (const id of ["capo-down", "capo-up"]) {
    byId(id).disabled = instrument === "piano";
  }
  const fret = suggestedCapo();
  byId("suggested-capo").hidden = instrument !== "guitar" || fret === capo;
  byId("suggested-capo").textContent = fret ? `Easiest at fret ${fret}` : "Take the capo off";
}

function suggestedCapo() {
  return movedBy(view.transpose, song.suggestedCapos);
}
