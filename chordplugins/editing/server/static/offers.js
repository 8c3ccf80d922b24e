// After a correction: the like places in the repeats, each of which can be heard and left out.

import { drawnBars } from "../../../charts/page/static/bars.js";
import { byId, element, setText } from "../../../charts/page/static/elements.js";
import { emit, on } from "../../../charts/page/static/events.js";
import { addShortcut } from "../../../charts/page/static/keyboard.js";
import { reveal } from "../../../charts/page/static/scrolling.js";
import { nameAsText, song } from "../../../charts/page/static/song.js";
import { audition } from "./audition.js";
import { editOrSay, editor } from "./connection.js";
import { hearButton, placeName } from "./controls.js";
import { allSymbols, barOf, markSpans, meet } from "./selection.js";

const ticked = () => editor.offers.filter((offer) => offer.isTicked);

function showOffers() {
  byId("offers").hidden = !editor.offers.length;
  byId("offer-list").replaceChildren(...editor.offers.map(offerItem));
  showTicks();
}

function offerItem(offer) {
  const box = element("input", { type: "checkbox" });
  box.checked = offer.isTicked;
  box.addEventListener("change", () => {
    offer.isTicked = box.checked;
    showTicks();
  });
  const hear = hearButton(`Hear the change in ${placeName(offer)}`, () => {
    audition(offer, offer.notes);
    reveal(drawnBars[barOf(offer)].node);
  });
  const chord = song.chords.findIndex(({ label }) => label === offer.label);
  const words = chord < 0 ? placeName(offer) : `${nameAsText(chord)} in ${placeName(offer)}`;
  return element("span", { class: "pair" }, element("label", {}, box, words), hear);
}

function showTicks() {
  const chosen = ticked();
  const isThere = ({ label }, { chord }) => song.chords[chord].label === label;
  const changes = (offer) =>
    allSymbols().some((each) => meet(offer, each) && !isThere(offer, each));
  const verb = editor.offers.some(changes) ? "Change" : "Keep";
  const places = chosen.length === 1 ? "this one" : `these ${chosen.length}`;
  setText(byId("accept-offers"), `${verb} ${places} too`);
  byId("accept-offers").disabled = !chosen.length;
  markSpans("offered", chosen);
}

function accept() {
  if (ticked().length) {
    editOrSay("chords", {
      places: ticked().map(({ start, end, label }) => ({ start, end, label })),
    });
  }
}

byId("accept-offers").addEventListener("click", accept);
byId("refuse-offers").addEventListener("click", () => {
  editor.offers = [];
  showOffers();
  emit("selection");
});
addShortcut({ keys: ["y"], shown: "Y", words: "Yes, change the repeats too", action: accept });
on("drawn", showOffers);
