// The panel for the selected chord: its alternatives, a field for any other, and its beats.

import {
  byId,
  element,
  percent,
  setText,
  withAccidentals,
} from "../../../charts/page/static/elements.js";
import { on } from "../../../charts/page/static/events.js";
import { player } from "../../../charts/page/static/player.js";
import { bars } from "../../../charts/page/static/song.js";
import { audition } from "./audition.js";
import { askServer, editOrSay, sendEdit } from "./connection.js";
import { actionButton, clearRefusal, hearButton, onSubmit, placeName } from "./controls.js";
import { barOf, beatsIn, beatsOf, meet, select, selection, wholeChords } from "./selection.js";

const SHORTEST_SECONDS = 0.3;

const [panel, form, field] = ["chord-panel", "chord-form", "chord-name"].map(byId);
/** Counts the showings, so that a late answer is not taken for the latest. */
let showing = 0;

/** The chord in which the selection starts, across bar lines. */
export function selectedChord() {
  return wholeChords().find((chord) => meet(chord, selection.span));
}

/** Selects the later half, which then needs a name. Without beats, it starts where the music is. */
export function splitSelection() {
  const { start, end } = selection.span;
  const beats = beatsIn(selection.span);
  if (beats.length > 1) {
    select({ start: beats[Math.ceil(beats.length / 2)].start, end });
  } else if (!bars[barOf(selection.span)].firstBeat) {
    const isWithin = start + SHORTEST_SECONDS < player.time && player.time < end - SHORTEST_SECONDS;
    select({ start: isWithin ? player.time : (start + end) / 2, end });
  }
}

export function joinSelection() {
  if (!byId("join").disabled) {
    editOrSay("join", { time: selectedChord().start });
  }
}

/** Moves the start of the selected chord by a beat, and keeps that chord selected. */
export async function moveSelection(beats) {
  const { start, label } = selectedChord();
  const { end } = selection.span;
  if (!byId("move-later").disabled && !(await editOrSay("move", { time: start, beats }))) {
    const moved = wholeChords().find((chord) => chord.label === label && chord.end > start);
    if (moved && moved.start < end) {
      select({ start: moved.start, end });
    }
  }
}

export function setSelection(label) {
  return editOrSay("chord", { ...selection.span, label });
}

export function startBarAtSelection() {
  editOrSay("bar", { time: selection.span.start, earlier: true });
}

function showPanel() {
  const { span } = selection;
  panel.hidden = !span;
  byId("how").hidden = Boolean(span);
  if (!span) {
    return;
  }
  const [bar, beats, whole] = [bars[barOf(span)], beatsIn(span), selectedChord()];
  const last = barOf({ start: span.end - 0.01 });
  const isLong = last > barOf(span) && bar.firstBeat;
  setText(byId("place"), isLong ? `bars ${barOf(span) + 1}–${last + 1}` : placeName(span));
  const focused = [...byId("beats").children].indexOf(document.activeElement);
  byId("beats").replaceChildren(...(bar.firstBeat ? beatsOf(bar).map(beatButton) : []));
  byId("beats").children[focused]?.focus();
  byId("whole").disabled = whole.start >= span.start && whole.end <= span.end;
  byId("split").disabled = Boolean(bar.firstBeat) && beats.length < 2;
  for (const id of ["join", "move-earlier", "move-later"]) {
    byId(id).disabled = whole.start === bars[0].start;
  }
  byId("bar-here").disabled = !bar.firstBeat || beats[0].number === 1;
  showChoices();
}

/** Pressing a selected beat selects it alone, and pressing another reaches out to it. */
function beatButton(beat) {
  const { span } = selection;
  const isSelected = meet(beat, span);
  const wider = { start: Math.min(span.start, beat.start), end: Math.max(span.end, beat.end) };
  const attributes = { "aria-pressed": isSelected, "aria-label": `Beat ${beat.number}` };
  return actionButton(attributes, () => select(isSelected ? beat : wider), String(beat.number));
}

async function showChoices() {
  const turn = ++showing;
  // Until the answer comes, the buttons are those of another chord.
  panel.setAttribute("aria-busy", true);
  const { choices = [] } = await askServer("choices", selection.span);
  if (turn === showing) {
    const hadFocus = byId("choices").contains(document.activeElement);
    byId("choices").replaceChildren(...choices.map(choiceItem));
    panel.removeAttribute("aria-busy");
    if (hadFocus || document.activeElement === panel) {
      (byId("choices").querySelector("button") ?? panel).focus({ preventScroll: true });
    }
  }
}

function choiceItem({ label, name, notes, probability }, index) {
  const signed = name.replace(/(?<=[A-G])b|b(?=[\dIViv])/g, "♭").replaceAll("#", "♯");
  const remark = index === 0 ? "keep" : probability >= 0.005 && percent(probability);
  const choose = actionButton(
    { class: "choose", "data-label": label },
    () => panel.ariaBusy || setSelection(label),
    element("b", {}, ...withAccidentals(signed)),
    remark && element("small", {}, remark),
  );
  const hear = hearButton(`Hear ${signed} with the recording`, () =>
    audition(selection.span, notes),
  );
  hear.tabIndex = -1; // the arrow keys sound each choice
  return element("span", { class: "pair" }, choose, hear);
}

/** After an edit, the control that made it may be gone or disabled. */
function keepFocus() {
  const { activeElement } = document;
  const isLost = activeElement === document.body || activeElement.closest("[hidden]");
  if (selection.span && (isLost || activeElement.disabled)) {
    panel.focus({ preventScroll: true });
  }
}

onSubmit(form, async () => {
  const typed = field.value;
  const refusal = await sendEdit("chord", { ...selection.span, name: typed });
  if (refusal) {
    field.select();
  } else if (field.value === typed) {
    field.value = "";
    panel.focus({ preventScroll: true });
  }
  return refusal;
});
byId("hear-typed").addEventListener("click", async () => {
  const { error, notes } = await askServer("chord", { ...selection.span, name: field.value });
  form.querySelector(".refusal").textContent = error ?? "";
  if (notes) {
    audition(selection.span, notes);
  }
});
const buttons = {
  "close-panel": () => select(null),
  whole: () => select(selectedChord()),
  split: splitSelection,
  join: joinSelection,
  "move-earlier": () => moveSelection(-1),
  "move-later": () => moveSelection(1),
  "no-chord": () => setSelection("N"),
  "bar-here": startBarAtSelection,
};
for (const [id, action] of Object.entries(buttons)) {
  byId(id).addEventListener("click", action);
}
on("selection", () => {
  field.value = "";
  clearRefusal(form);
  showPanel();
  if (selection.span && !byId("beats").contains(document.activeElement)) {
    panel.focus({ preventScroll: true });
  }
});
on("drawn", () => {
  showPanel();
  keepFocus();
});
