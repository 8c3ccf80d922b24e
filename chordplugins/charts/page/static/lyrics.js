// The lyrics view: chords over the words, with the line and the chord lit.

import { byId, element, typesetName } from "./elements.js";
import { on } from "./events.js";
import { addShortcut } from "./keyboard.js";
import { player } from "./player.js";
import { indexAt, nameOf, song } from "./song.js";
import { change, view } from "./state.js";

const BARS_IN_A_ROW = 4;
// A singer needs a line a moment before it starts.
const LEAD_SECONDS = 0.25;
// Rows of chords and words that one printed column holds, and how wide a half-page one is.
const ROWS_IN_A_COLUMN = 22;
const LETTERS_IN_A_COLUMN = 50;

/** The rows and the chords that are drawn, in order of time: `{ start, node }`. */
const rows = [];
const chords = [];
let lit = {};

function drawLyrics() {
  const blocks = song.lyrics ?? [];
  rows.length = 0;
  chords.length = 0;
  lit = {};
  byId("layout").hidden = !blocks.length;
  byId("lyrics").replaceChildren(...blocks.map(drawBlock));
  document.body.classList.toggle("singing", blocks.length > 0 && view.layout === "lyrics");
  byId("show-lyrics").setAttribute("aria-pressed", view.layout === "lyrics");
  byId("show-bars").setAttribute("aria-pressed", view.layout === "bars");
  fitToPaper(blocks);
}

function drawBlock({ label, lines, bars }) {
  const barRows = [];
  for (let first = 0; first < bars.length; first += BARS_IN_A_ROW) {
    barRows.push(drawBars(bars.slice(first, first + BARS_IN_A_ROW)));
  }
  const heading = label && element("h2", { dir: "auto" }, label);
  return element("section", { class: "stanza" }, heading, ...barRows, ...lines.map(drawLine));
}

function drawBars(bars) {
  const cells = bars.map((bar) =>
    element("span", { "data-start": bar.start }, ...bar.chords.map(drawChord)),
  );
  const node = element("p", { class: "played" }, ...cells);
  rows.push({ start: bars[0].start, node });
  return node;
}

function drawChord({ chord, start, isHeld }) {
  const attributes = { class: "over", dir: "ltr", "data-time": start };
  const node = element("b", attributes, typesetName(nameOf(chord)));
  node.classList.toggle("held", Boolean(isHeld));
  chords.push({ start, node, isHeld });
  return node;
}

/** A line breaks only between its words, and each piece of a word carries its own chords. */
function drawLine(line) {
  const letters = [...line.text];
  const at = (place) => line.chords.filter((chord) => chord.place === place).map(drawChord);
  const places = [...new Set([0, ...line.chords.map((chord) => chord.place)])];
  const cuts = places.filter((place) => place >= 0 && place < letters.length);
  const pieces = [drawPiece(-1, at(-1), [])];
  for (const [index, first] of cuts.entries()) {
    const stop = cuts[index + 1] ?? letters.length;
    const syllables = [first, ...line.syllables.filter((place) => place > first && place < stop)];
    const drawn = syllables.map((place, next) =>
      element(
        "span",
        { "data-place": place },
        letters.slice(place, syllables[next + 1] ?? stop).join(""),
      ),
    );
    pieces.push(drawPiece(first, at(first), drawn));
  }
  pieces.push(drawPiece(letters.length, at(letters.length), []));
  const attributes = { class: "sung", "data-line": line.number, "data-start": line.start };
  const mark = !line.isPlaced && element("small", {}, "not placed");
  const node = element("p", { ...attributes, dir: directionOf(line.text) }, ...pieces, mark);
  node.classList.toggle("unplaced", !line.isPlaced);
  node.classList.toggle("bare", !line.chords.length);
  if (line.isPlaced || line.chords.length) {
    rows.push({ start: line.start - LEAD_SECONDS, node });
  }
  return node;
}

/** `dir="auto"` would go by the first chord's name. */
function directionOf(text) {
  const first = text.match(/\p{L}/u)?.[0] ?? "";
  return /[\u0590-\u08ff\ufb1d-\ufdff\ufe70-\ufefc]/.test(first) ? "rtl" : "ltr";
}

/** The chords stand over as many words as they cover; the words after those may wrap. */
function drawPiece(place, names, syllables) {
  const piece = element("span", { "data-piece": place }, ...syllables);
  if (!names.length) {
    return syllables.length > 0 && piece;
  }
  const room = names.reduce((sum, name) => sum + name.textContent.length + 2, 0);
  const covered = [];
  for (let text = ""; syllables[covered.length] && (text.length < room || !isWordEnd(text)); ) {
    covered.push(syllables[covered.length]);
    text += covered.at(-1).textContent;
  }
  const over = element("span", { class: "chords" }, ...names);
  piece.prepend(element("span", { class: "stack" }, over, element("span", {}, ...covered)));
  return piece;
}

function isWordEnd(text) {
  return /[\s\p{sc=Han}\p{sc=Hiragana}\p{sc=Katakana}\p{sc=Thai}]$/u.test(text);
}

/** The style sheet takes two columns, and smaller type, so that a song needs two pages at most. */
function fitToPaper(blocks) {
  const lengths = blocks.flatMap((block) => block.lines.map((line) => line.text.length));
  const count = byId("lyrics").querySelectorAll("p").length + blocks.length / 2;
  const wrapped = lengths.filter((length) => length > LETTERS_IN_A_COLUMN).length;
  const columns = count > ROWS_IN_A_COLUMN ? 2 : 1;
  byId("lyrics").style.setProperty("--columns", columns);
  byId("lyrics").style.setProperty("--rows", (count + (columns - 1) * wrapped) / columns);
}

function light() {
  if (!document.body.classList.contains("singing")) {
    return;
  }
  const { time } = player;
  const row = rows[indexAt(rows, time)]?.node;
  const struck = chords.filter(({ start, isHeld, node }) =>
    isHeld ? row?.contains(node) : start <= time,
  );
  move("aria-current", row, "true");
  move("data-followed", row ?? rows[0]?.node, "");
  move("data-lit", struck.at(-1)?.node, "");
}

function move(attribute, node, value) {
  if (lit[attribute] !== node) {
    lit[attribute]?.removeAttribute(attribute);
    node?.setAttribute(attribute, value);
    lit[attribute] = node;
  }
}

on("drawn", drawLyrics);
on("tick", light);
byId("show-lyrics").addEventListener("click", () => change({ layout: "lyrics" }));
byId("show-bars").addEventListener("click", () => change({ layout: "bars" }));
byId("lyrics").addEventListener("click", ({ target }) => {
  const start = target.closest("[data-start]:not(.unplaced)")?.dataset.start;
  if (start && getSelection().isCollapsed) {
    player.seek(Number(start));
  }
});
addShortcut({
  keys: ["w"],
  shown: "W",
  words: "Words or bars, if the song has lyrics",
  action: () => song.lyrics && change({ layout: view.layout === "lyrics" ? "bars" : "lyrics" }),
});
