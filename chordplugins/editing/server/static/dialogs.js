// The dialogs for bars, key, section and title. Each button in one makes an edit, and closes it.

import { byId, clockTime, element, setText } from "../../../charts/page/static/elements.js";
import { on } from "../../../charts/page/static/events.js";
import { bars, song } from "../../../charts/page/static/song.js";
import { view } from "../../../charts/page/static/state.js";
import { editor, sendEdit } from "./connection.js";
import { clearRefusal, onSubmit, placeName } from "./controls.js";
import { barOf, beatsOf, here, select } from "./selection.js";

const TONICS = [
  "C",
  "C♯ or D♭",
  "D",
  "D♯ or E♭",
  "E",
  "F",
  "F♯ or G♭",
  "G",
  "G♯ or A♭",
  "A",
  "A♯ or B♭",
  "B",
];

/** Where the open dialog acts. The music may go on, but this stays. */
let time = 0;

/**
 * Connects the button `#open-NAME` to `#NAME-dialog`. `fill` gets the form's controls as it opens.
 * `fieldsOf` gets them and the pressed button, whose `name` is that of the edit.
 */
export function connectDialog(name, fill, fieldsOf) {
  const dialog = byId(`${name}-dialog`);
  const form = dialog.querySelector("form");
  byId(`open-${name}`).addEventListener("click", () => {
    time = here();
    for (const node of dialog.querySelectorAll(".here")) {
      setText(node, placeName({ start: time }));
    }
    form.reset();
    clearRefusal(form);
    fill(form.elements);
    dialog.showModal();
    dialog.querySelector("[type=text]")?.select();
  });
  onSubmit(form, async (button) => {
    const refusal = await sendEdit(button.name, fieldsOf(form.elements, button));
    if (!refusal) {
      dialog.close();
    }
    return refusal;
  });
}

const option = (value, words) => element("option", { value }, words);
const inForce = (items, at = time) => items.findLast(({ start }) => start <= at + 0.1) ?? items[0];
const sectionAt = (at) => inForce(editor.sections, at);
const startOf = (button) => (button.value === "song" ? 0 : time);

/** In the first bar, "from here" is the whole song. */
function offerFromHere(dialogName) {
  byId(`${dialogName}-dialog`).querySelector("[value=here]").hidden = barOf({ start: time }) === 0;
}

function fillBars({ signature }) {
  const bar = bars[barOf({ start: time })];
  const beatButton = ({ start, number }) =>
    element("button", { class: "toggle", name: "bar", value: start }, `Beat ${number}`);
  byId("downbeats").replaceChildren(...(bar?.firstBeat ? beatsOf(bar).map(beatButton) : []));
  const written = song.onScreen.flatMap(({ lines }) => lines.flatMap((line) => line.bars));
  const opening = song.facts.find(({ term }) => term === "Metre")?.value.split(",")[0];
  const metre = written.findLast((each) => each.metre && each.start <= time)?.metre ?? opening;
  signature.value = metre;
  signature.value ||= "4/4";
  offerFromHere("bars");
}

function barsFields({ signature, keepsEarlier }, button) {
  const number = Number(button.value);
  return {
    bar: { time: number, earlier: !keepsEarlier.checked },
    metre: { time: startOf(button), metre: signature.value },
    speed: { factor: number },
  }[button.name];
}

/** As in the heading, the key is that which sounds after transposing. */
function fillKey({ tonic, mode }) {
  const key = inForce(editor.keys);
  tonic.replaceChildren(...TONICS.map((name, pitch) => option(pitch, name)));
  tonic.value = (key.tonic + view.transpose + 12) % 12;
  mode.value = key.mode;
  offerFromHere("key");
}

function keyFields({ tonic, mode }, button) {
  return button.name === "key"
    ? { time: startOf(button), tonic: tonic.value - view.transpose, mode: mode.value }
    : { semitones: Number(button.value) };
}

function fillSection(controls) {
  const { sections } = editor;
  const section = sectionAt(time);
  const others = sections.filter((other) => other !== section);
  const twins = others.filter(({ name }) => name === section.name).length;
  controls.sectionName.value = section.name;
  controls.withTwins.parentElement.hidden = !twins;
  setText(byId("twins"), `Also the other ${twins > 1 ? `${twins} ` : ""}named ${section.name}`);
  const named = ({ start, end, name }) =>
    option((start + end) / 2, `${name} at ${clockTime(start)}`);
  controls.model.replaceChildren(...others.map(named));
  controls["equate-sections"].disabled = !others.length;
  const shown = inForce(song.onScreen) ?? section;
  controls["join-sections"].disabled = sectionAt(shown.start) === sections[0];
  controls["split-section"].disabled = barOf({ start: time }) <= barOf(shown);
}

function sectionFields({ sectionName, withTwins, model }, button) {
  // One heading may stand over several playings of a section.
  const isJoin = button.name === "join-sections";
  const { start, end } = sectionAt(isJoin ? inForce(song.onScreen).start : time);
  return {
    time: button.name === "split-section" ? bars[barOf({ start: time })].start : (start + end) / 2,
    name: sectionName.value,
    alone: !withTwins.checked,
    other: Number(model.value),
  };
}

function fillTitle({ songTitle, songArtist }) {
  songTitle.value = song.title;
  songArtist.value = song.artist;
}

connectDialog("bars", fillBars, barsFields);
connectDialog("key", fillKey, keyFields);
connectDialog("section", fillSection, sectionFields);
connectDialog("title", fillTitle, ({ songTitle, songArtist }) => ({
  title: songTitle.value,
  artist: songArtist.value,
}));
for (const button of document.querySelectorAll(".editing .dismiss")) {
  button.addEventListener("click", () => button.closest("dialog").close());
}

// A chart without bars shows no sections.
on("drawn", () => {
  byId("open-section").disabled = !bars.some(({ firstBeat }) => firstBeat);
});

// What is shown on the page can be pressed, too.
byId("title").addEventListener("click", () => byId("open-title").click());
byId("facts").addEventListener("click", ({ target }) => {
  const term = target.closest("div")?.firstChild.textContent;
  const name = { Key: "key", Tuning: "key", Tempo: "bars", Metre: "bars" }[term];
  byId(`open-${name}`)?.click();
});
byId("chart").addEventListener("click", ({ target }) => {
  const first = target.closest(".label")?.closest(".section").querySelector(".symbol");
  if (first) {
    select({ start: Number(first.dataset.start), end: Number(first.dataset.end) });
    byId("open-section").click();
  }
});
