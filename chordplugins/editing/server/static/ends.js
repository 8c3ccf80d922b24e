// A chart leaves out the bars without chords at either end. These buttons bring one in.

import { byId } from "../../../charts/page/static/elements.js";
import { on } from "../../../charts/page/static/events.js";
import { bars, song } from "../../../charts/page/static/song.js";
import { editOrSay } from "./connection.js";
import { actionButton } from "./controls.js";
import { allSymbols, goTo, meet } from "./selection.js";

const SHORTEST_SECONDS = 1;
const SECONDS_WITHOUT_BEATS = 4;

/** The bar or the few seconds that lie beside `edge`, in a `direction` of −1 or 1; or null. */
function beside(edge, direction) {
  const far = Math.min(Math.max(edge + direction * SECONDS_WITHOUT_BEATS, 0), song.duration);
  const room = { start: Math.min(edge, far), end: Math.max(edge, far) };
  const played = song.played.map(({ times }) => ({ start: times[0], end: times.at(-1) }));
  const bar = played.find(({ start, end }) => (direction < 0 ? end : start) === edge);
  return bar ?? (room.end - room.start >= SHORTEST_SECONDS ? room : null);
}

/** It starts with the chord beside it, and is selected so that it can be given its own. */
function addButton(words, span, neighbour) {
  const label = neighbour ? song.chords[neighbour.chord].label : "C";
  const add = async () => {
    if (!(await editOrSay("chords", { places: [{ ...span, label }] }))) {
      goTo(allSymbols().find((symbol) => meet(symbol, span)) ?? neighbour);
    }
  };
  return span ? [actionButton({ class: "add-bar" }, add, words)] : [];
}

on("drawn", () => {
  const symbols = allSymbols();
  if (!bars.length) {
    const start = song.played[0]?.times[0] ?? 0;
    byId("chart").append(...addButton("+ Write a chord", beside(start, 1)));
    return;
  }
  byId("chart").prepend(
    ...addButton("+ A chord before the first bar", beside(bars[0].start, -1), symbols[0]),
  );
  byId("chart").append(
    ...addButton("+ A chord after the last bar", beside(bars.at(-1).end, 1), symbols.at(-1)),
  );
});
