// The title, the facts under it, and the buttons beside it.

import { byId, element, withAccidentals } from "./elements.js";
import { asFingered, capoFret, movedBy, song } from "./song.js";
import { keep, kept, view } from "./state.js";

const LONG_TITLE_LETTERS = 36;

export function connectHeading() {
  byId("print").addEventListener("click", () => window.print());
  connectTheme();
}

export function showHeading() {
  document.title = song.title;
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

export function signed(number) {
  return number > 0 ? `+${number}` : String(number).replace("-", "−");
}

/** The system's colours, until the button chooses the others. */
function connectTheme() {
  const system = matchMedia("(prefers-color-scheme: dark)");
  const root = document.documentElement;
  const setDark = (isDark) => {
    root.classList.toggle("dark", isDark);
    byId("theme").setAttribute("aria-pressed", isDark);
  };
  const theme = kept("theme");
  setDark(theme ? theme === "dark" : system.matches);
  system.addEventListener("change", () => setDark(system.matches));
  byId("theme").addEventListener("click", () => {
    const isDark = !root.classList.contains("dark");
    const chosenTheme = isDark ? "dark" : "light";
    setDark(isDark);
    keep("theme", isDark === system.matches ? "" : chosenTheme);
  });
}
