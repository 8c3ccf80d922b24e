// The chord that sounds now and the one that comes next, with their diagrams.

import { diagramOf } from "./diagrams.js";
import { byId, clamp, element, percent, setText, typesetName, widthOfName } from "./elements.js";
import { on } from "./events.js";
import { player } from "./player.js";
import {
  alternativesOf,
  beats,
  heardIndexAt,
  heardInLoop,
  indexAt,
  isInNumerals,
  letterNameOf,
  lookAlike,
  nameOf,
  shapeOf,
  song,
  spokenName,
} from "./song.js";
import { practice } from "./state.js";

const MOST_BEATS_COUNTED = 16;
const ON_THE_BEAT_SECONDS = 0.15;

let staged = "";

export function connectStage() {
  on("drawn", () => {
    staged = "";
  });
  on("tick", showStage);
}

function showStage() {
  const { time } = player;
  const index = heardIndexAt(time);
  const heard = song.heard[index];
  const next = nextChange(index);
  if (staged !== `${index} ${next?.chord}`) {
    staged = `${index} ${next?.chord}`;
    showChord(byId("now"), heard.chord);
    showChord(byId("next"), next?.chord);
    showDoubt(heard);
    setText(byId("announcement"), next ? `Next: ${spokenName(next.chord)}` : "");
  }
  const legs = next?.legs(time) ?? [[time, song.duration]];
  const remaining = legs.reduce((sum, [from, to]) => sum + to - from, 0);
  const elapsed = time - Math.max(heard.start, practice.loop?.start ?? 0);
  byId("approach").style.scale = `${clamp(elapsed / (elapsed + remaining), 0, 1) || 0} 1`;
  setText(byId("countdown"), next ? countdown(legs, remaining) : "");
}

/**
 * The chart's next `chord` that looks different. `legs` gives what is played until then:
 * two stretches if the loop comes round first. A loop of one chord has that chord next.
 */
function nextChange(index) {
  const { heard } = song;
  const { loop } = practice;
  const [first, last] = heardInLoop();
  const differs = ({ chord, inABar }) => inABar && !lookAlike(chord, heard[index].chord);
  const ahead = heard.slice(index + 1, last + 1).find(differs);
  if (ahead || !loop) {
    return ahead && { chord: ahead.chord, legs: (time) => [[time, ahead.start]] };
  }
  const again = heard.slice(first, index).find(differs) ?? heard[first];
  const fromTheTop = again === heard[first] ? [] : [[loop.start, again.start]];
  return { chord: again.chord, legs: (time) => [[time, loop.end], ...fromTheTop] };
}

function countdown(legs, seconds) {
  const counts = legs.map(([from, to]) => beatsBetween(from, to));
  const count = counts.reduce((sum, each) => sum + each);
  if (Number.isNaN(count) || count > MOST_BEATS_COUNTED) {
    return `in ${Math.ceil(seconds / practice.speed)} s`;
  }
  return count > 1 ? `in ${count} beats` : "in 1 beat";
}

/** NaN if there are no beats to count by. */
function beatsBetween(from, to) {
  const [first, last] = [indexAt(beats, from), indexAt(beats, to + ON_THE_BEAT_SECONDS)];
  return first >= 0 && to - beats[last].start < 4 * ON_THE_BEAT_SECONDS ? last - first : NaN;
}

function showChord(panel, chord) {
  const name = panel.querySelector(".chord-name");
  const isKnown = chord !== undefined;
  const needsLetters = isKnown && isInNumerals() && shapeOf(chord);
  name.replaceChildren(
    isKnown ? typesetName(nameOf(chord)) : "End",
    needsLetters ? typesetName(letterNameOf(chord), "in-letters") : "",
  );
  name.style.setProperty("--letters", isKnown ? widthOfName(nameOf(chord)) : 3);
  panel.querySelector(".diagram").replaceChildren((isKnown && diagramOf(chord)) || "");
}

/** The written chord is among the buttons, so that it can be compared with the others. */
function showDoubt(heard) {
  const others = alternativesOf(heard);
  if (!others) {
    byId("doubt").replaceChildren();
    return;
  }
  const own = hearingButton(heard.chord, "as written");
  own.classList.add("written");
  byId("doubt").replaceChildren(
    own,
    element("span", {}, others.length ? "or" : "doubtful"),
    ...others.map(({ chord, probability }) => hearingButton(chord, percent(probability))),
  );
}

function hearingButton(chord, note) {
  const label = `Hear ${spokenName(chord)}, ${note}`;
  return element(
    "button",
    { type: "button", "data-hear": chord, title: "Hear it", "aria-label": label },
    typesetName(nameOf(chord)),
    element("small", {}, note),
  );
}
