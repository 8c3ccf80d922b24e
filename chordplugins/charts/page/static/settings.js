// The heading, and the settings that change how chords are shown.

import { byId, clamp, element, setText, withAccidentals } from "./elements.js";
import { asFingered, capoFret, movedBy, song, view } from "./song.js";

const INSTRUMENTS = ["guitar", "ukulele", "piano"];
const LONG_TITLE_LETTERS = 36;
const LIMITS = { transpose: [-12, 12], capo: [0, 12] };

/** `redraw` is called after every change. */
export function connectSettings(redraw) {
  const change = (name, value) => {
    view[name] = value;
    redraw();
  };
  for (const [name, limits] of Object.entries(LIMITS)) {
    const step = (by) => () => change(name, clamp(view[name] + by, ...limits));
    byId(`${name}-down`).addEventListener("click", step(-1));
    byId(`${name}-up`).addEventListener("click", step(1));
  }
  for (const name of ["simpler", "roman"]) {
    byId(name).addEventListener("change", ({ target }) => change(name, target.checked));
  }
  byId("suggested-capo").addEventListener("click", () => change("capo", suggestedCapo()));
  byId("instrument").addEventListener("change", ({ target }) => {
    remember("instrument", target.value);
    change("instrument", target.value);
  });
  // A page that was made for a capo does not open on the piano, which would hide it.
  const instrument = remembered("instrument");
  if (INSTRUMENTS.includes(instrument) && !(view.capo && instrument === "piano")) {
    view.instrument = instrument;
  }

  const narrow = matchMedia("(max-width: 52rem)");
  const foldSettings = () => byId("settings").toggleAttribute("open", !narrow.matches);
  narrow.addEventListener("change", foldSettings);
  foldSettings();
  byId("print").addEventListener("click", () => window.print());
  connectTheme();
}

export function nextInstrument() {
  const next = INSTRUMENTS[(INSTRUMENTS.indexOf(view.instrument) + 1) % INSTRUMENTS.length];
  instrumentInput(next).click();
}

export function showSettings() {
  const { transpose, instrument } = view;
  document.body.dataset.instrument = instrument;
  instrumentInput(instrument).checked = true;
  byId("simpler").checked = view.simpler;
  byId("roman").checked = view.roman;
  setText(byId("transpose"), signed(transpose));
  setText(byId("transpose-hint"), transpose % 12 ? "The recording keeps its key" : "");
  setText(byId("capo"), String(capoFret()));
  for (const id of ["capo-down", "capo-up"]) {
    byId(id).disabled = instrument === "piano";
  }
  const fret = suggestedCapo();
  byId("suggested-capo").hidden = instrument !== "guitar" || !fret || fret === view.capo;
  byId("suggested-capo").textContent = `Easiest at fret ${fret}`;
  showHeading();
}

function showHeading() {
  byId("title").textContent = song.title;
  byId("title").classList.toggle("long", song.title.length > LONG_TITLE_LETTERS);
  byId("artist").textContent = song.artist;
  byId("remarks").replaceChildren(...song.remarks.map((remark) => element("p", {}, remark)));
  const facts = [...keyFacts(), ...song.facts].map(({ term, value }) =>
    element("div", {}, element("dt", {}, term), element("dd", {}, ...withAccidentals(value))),
  );
  byId("facts").replaceChildren(...facts);
}

function keyFacts() {
  if (!song.key) {
    return [];
  }
  const { transpose } = view;
  const facts = [
    { term: "Key", value: movedBy(transpose, song.key) },
    transpose && { term: "Transposed", value: `${signed(transpose)} from ${song.key[0]}` },
    capoFret() && { term: "Capo", value: `${capoFret()}, shapes in ${asFingered(song.key)}` },
  ];
  return facts.filter(Boolean);
}

function signed(number) {
  return number > 0 ? `+${number}` : String(number).replace("-", "−");
}

function suggestedCapo() {
  return movedBy(view.transpose, song.suggestedCapos);
}

function instrumentInput(instrument) {
  return byId("instrument").querySelector(`[value=${instrument}]`);
}

/** The system's colours, until the button chooses the others. */
function connectTheme() {
  const system = matchMedia("(prefers-color-scheme: dark)");
  const root = document.documentElement;
  const setDark = (isDark) => {
    root.classList.toggle("dark", isDark);
    byId("theme").setAttribute("aria-pressed", isDark);
  };
  const theme = remembered("theme");
  setDark(theme ? theme === "dark" : system.matches);
  system.addEventListener("change", () => setDark(system.matches));
  byId("theme").addEventListener("click", () => {
    const isDark = !root.classList.contains("dark");
    const chosenTheme = isDark ? "dark" : "light";
    setDark(isDark);
    remember("theme", isDark === system.matches ? "" : chosenTheme);
  });
}

function remembered(name) {
  try {
    return localStorage.getItem(`chordplugins-${name}`);
  } catch {
    return null;
  }
}

function remember(name, value) {
  try {
    localStorage.setItem(`chordplugins-${name}`, value);
  } catch {
    // Some browsers give a page on a disk no storage. The choice then lasts until it is closed.
  }
}
