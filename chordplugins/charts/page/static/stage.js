// The chord that sounds now and the one that comes next, with their diagrams.

import { diagramOf } from "./diagrams.js";
import { byId, clamp, element, percent, setText, typesetName, widthOfName } from "./elements.js";
import { player } from "./player.js";
import {
  alternativesOf,
  beats,
  heardIndexAt,
  indexAt,
  lookAlike,
  nameOf,
  song,
  spokenName,
  view,
} from "./song.js";

const MOST_BEATS_COUNTED = 16;
const ON_THE_BEAT_SECONDS = 0.15;

let staged = "";

/** `written` is the chart's number for the chord at `time`, which may be in another key. */
export function showStage(time, written) {
  const index = heardIndexAt(time);
  const heard = song.heard[index];
  const chord = written ?? heard.chord;
  const next = nextChange(index);
  const state = JSON.stringify([index, chord, next?.chord, view]);
  if (state !== staged) {
    staged = state;
    showChord(byId("now"), chord);
    showChord(byId("next"), next?.chord);
    showDoubt(heard);
    setText(byId("announcement"), next ? `Next: ${spokenName(next.chord)}` : "");
  }
  const end = next?.start ?? song.duration;
  const since = Math.max(heard.start, player.loop?.start ?? 0);
  byId("approach").style.scale = `${clamp((time - since) / (end - since), 0, 1) || 0} 1`;
  setText(byId("countdown"), next ? countdown(time, end) : "");
}

/** The next chord that looks different, and when it comes. A loop comes round to its start. */
function nextChange(index) {
  const { heard } = song;
  const { loop } = player;
  let next = index + 1;
  while (next < heard.length && lookAlike(heard[next].chord, heard[index].chord)) {
    next++;
  }
  if (loop && (heard[next]?.start ?? Infinity) > loop.end - ON_THE_BEAT_SECONDS) {
    return { chord: heard[heardIndexAt(loop.start + ON_THE_BEAT_SECONDS)].chord, start: loop.end };
  }
  return heard[next];
}

function countdown(time, change) {
  const current = indexAt(beats, time);
  const count = indexAt(beats, change + ON_THE_BEAT_SECONDS) - current;
  const isOnABeat = change - beats[current + count]?.start < 4 * ON_THE_BEAT_SECONDS;
  if (current < 0 || !isOnABeat || count > MOST_BEATS_COUNTED) {
    return `in ${Math.ceil((change - time) / player.speed)} s`;
  }
  return count > 1 ? `in ${count} beats` : "in 1 beat";
}

function showChord(panel, chord) {
  const name = panel.querySelector(".chord-name");
  const isKnown = chord !== undefined;
  name.replaceChildren(isKnown ? typesetName(nameOf(chord)) : "End");
  name.style.setProperty("--letters", isKnown ? widthOfName(nameOf(chord)) : 3);
  panel.querySelector(".diagram").replaceChildren((isKnown && diagramOf(chord)) || "");
}

function showDoubt(heard) {
  const others = alternativesOf(heard);
  const buttons = (others ?? []).map(({ chord, probability }) =>
    element(
      "button",
      {
        type: "button",
        "data-hear": chord,
        title: "Hear it",
        "aria-label": `Hear ${spokenName(chord)}, ${percent(probability)} likely`,
      },
      typesetName(nameOf(chord)),
      element("small", {}, percent(probability)),
    ),
  );
  const words = buttons.length ? "or" : "doubtful";
  byId("doubt").replaceChildren(...(others ? [words, ...buttons] : []));
}
