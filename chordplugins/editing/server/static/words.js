// Pasting the words, tapping in the start of each line, and moving a chord to another syllable.

import { byId, element, setText } from "../../../charts/page/static/elements.js";
import { on } from "../../../charts/page/static/events.js";
import { addShortcut } from "../../../charts/page/static/keyboard.js";
import { player } from "../../../charts/page/static/player.js";
import { reveal } from "../../../charts/page/static/scrolling.js";
import { song } from "../../../charts/page/static/song.js";
import { change, view } from "../../../charts/page/static/state.js";
import { editOrSay, editor } from "./connection.js";
import { connectDialog } from "./dialogs.js";
import { selection } from "./selection.js";

const NUDGE_SECONDS = 0.1;

/** The line that the next tap or nudge is for; after the last tap, there is no such line. */
let chosenLine = null;
/** The time of the chord that is being moved, or null. */
let chosenChord = null;

const lines = () => (song.lyrics ?? []).flatMap((block) => block.lines);
const isShown = () => lines().length > 0 && view.layout === "lyrics";
const lineNode = (number) => byId("lyrics").querySelector(`[data-line="${number}"]`);
const chordNode = () =>
  byId("lyrics").querySelector(`.sung .over:not(.held)[data-time="${chosenChord}"]`);

function firstToTap() {
  const number = lines().findIndex((line) => !line.isPlaced);
  return number < 0 ? lines().length : number;
}

function show() {
  chosenLine ??= lines().length ? firstToTap() : null;
  chosenChord = chordNode() ? chosenChord : null;
  for (const node of byId("lyrics").querySelectorAll(".chosen")) {
    node.classList.remove("chosen");
  }
  (chordNode() ?? lineNode(chosenLine))?.classList.add("chosen");
  byId("lyrics").classList.toggle("moving", chosenChord !== null);
  byId("words-panel").hidden = !isShown();
  const isIdle = chosenChord === null && !lines()[chosenLine];
  byId("tap").setAttribute("aria-disabled", !lines()[chosenLine]);
  for (const id of ["line-earlier", "line-later"]) {
    byId(id).setAttribute("aria-disabled", isIdle);
  }
  setText(byId("words-advice"), advice());
}

function advice() {
  if (chosenChord !== null) {
    return "Press the syllable that this chord belongs on, or move it with Earlier and Later.";
  }
  return lines()[chosenLine]
    ? `Play, and tap (X) as this starts: ${lines()[chosenLine].text}`
    : "Press a line to time it again, or a chord to move it. Chords are corrected under Bars.";
}

/** The next line is chosen at once, as the next tap may come before the server has answered. */
async function tap() {
  const [line, time] = [chosenLine, player.time];
  if (!isShown() || !lines()[line]) {
    return;
  }
  [chosenLine, chosenChord] = [line + 1, null];
  show();
  if (await editOrSay("tap-line", { line, time })) {
    chosenLine = line;
    show();
  }
  reveal(lineNode(chosenLine));
}

function nudge(direction) {
  if (isShown() && chosenChord !== null) {
    stepChord(direction);
  } else if (isShown() && lines()[chosenLine]) {
    editOrSay("nudge-line", { line: chosenLine, seconds: direction * NUDGE_SECONDS });
  }
}

function stepChord(direction) {
  const line = lines()[chordNode().closest(".sung").dataset.line];
  const { place } = line.chords.find(({ start, isHeld }) => start === chosenChord && !isHeld);
  const spots = lines().flatMap(({ number, syllables, text }) =>
    [-1, ...syllables, [...text].length].map((each) => ({ line: number, place: each })),
  );
  const isBeyond = (spot) => direction * (spot.line - line.number || spot.place - place) > 0;
  const spot = direction > 0 ? spots.find(isBeyond) : spots.findLast(isBeyond);
  if (spot) {
    editOrSay("pin-chord", { time: chosenChord, ...spot });
  }
}

/** Only a press that chooses a line goes on to the page, which plays from there. */
function choose(event) {
  const line = event.target.closest(".sung");
  const chord = event.target.closest(".sung .over:not(.held)");
  const syllable = event.target.closest("[data-place]");
  if (chord) {
    chosenChord = chosenChord === Number(chord.dataset.time) ? null : Number(chord.dataset.time);
    event.stopPropagation();
  } else if (syllable && chosenChord !== null) {
    const spot = { line: Number(line.dataset.line), place: Number(syllable.dataset.place) };
    editOrSay("pin-chord", { time: chosenChord, ...spot });
    chosenChord = null;
    event.stopPropagation();
  } else if (line) {
    [chosenLine, chosenChord] = [Number(line.dataset.line), null];
  }
  show();
}

byId("open-export").before(
  element(
    "button",
    { type: "button", id: "open-words", class: "toggle", "aria-haspopup": "dialog" },
    "Words",
  ),
);
byId("commands").before(byId("words-panel"));

let wordsBefore = "";
connectDialog(
  "words",
  ({ pasted }) => {
    pasted.value = editor.words;
    wordsBefore = editor.words;
  },
  ({ pasted }) => ({ text: pasted.value }),
);
byId("words-dialog").addEventListener("close", () => {
  if (editor.words !== wordsBefore) {
    chosenLine = null;
    change({ layout: "lyrics" });
    byId("tap").focus();
  }
});

on("drawn", show);
// Chords are corrected in their bars.
on("selection", () => selection.span && isShown() && change({ layout: "bars" }));
byId("lyrics").addEventListener("click", choose, true);
byId("tap").addEventListener("click", tap);
byId("line-earlier").addEventListener("click", () => nudge(-1));
byId("line-later").addEventListener("click", () => nudge(1));
addShortcut({
  keys: ["x"],
  shown: "X",
  words: "Tap: this line of the words starts now",
  action: tap,
});
addShortcut({
  keys: ["<", ">"],
  shown: "< >",
  words: "Nudge the chosen line, or move the chosen chord by a syllable",
  action: ({ key }) => nudge(key === "<" ? -1 : 1),
});
