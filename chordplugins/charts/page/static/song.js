// The song's data, and its chords as the player has chosen to see them.

import { clamp } from "./elements.js";
import { emit } from "./events.js";
import { opening, practice, view } from "./state.js";

const SAME_TIME_SECONDS = 0.001;

export const song = {};
/** What the editor's server has for its scripts. */
export const extensionData = opening.extension;
/** The recording's bars, in order. Where there is no beat, each chord counts as a bar. */
export const bars = [];
export const beats = [];

/** Shows other content for the same recording. The music, the loop and the settings go on. */
export function replaceSong(content) {
  Object.assign(song, content);
  bars.length = 0;
  beats.length = 0;
  for (const { times, firstBeat, beatsInMetre, written } of song.played) {
    if (written !== null) {
      bars.push({ times, start: times[0], end: times.at(-1), firstBeat, beatsInMetre });
    }
    for (const [index, start] of firstBeat === null ? [] : times.slice(0, -1).entries()) {
      beats.push({ start, isDownbeat: firstBeat + index === 1 });
    }
  }
  emit("song");
}

replaceSong(opening);

/** The index of the last item that starts by `time`, or -1. */
export function indexAt(items, time) {
  let [low, high] = [0, items.length];
  while (low < high) {
    const middle = Math.floor((low + high) / 2);
    [low, high] = items[middle].start <= time ? [middle + 1, high] : [low, middle];
  }
  return low - 1;
}

/** The bar at `time`, or else the last before it, or else the first. */
export function nearestBar(time) {
  return Math.max(indexAt(bars, time), 0);
}

/** In `song.heard`. A chord from outside the loop never counts, though it may reach into it. */
export function heardIndexAt(time) {
  const [first, last] = heardInLoop();
  return clamp(indexAt(song.heard, time), first, last);
}

/** The indices in `song.heard` of the first and the last chord that the loop, or the song, has. */
export function heardInLoop() {
  const { loop } = practice;
  if (!loop) {
    return [0, song.heard.length - 1];
  }
  const writtenAt = (time) => song.heard.findLastIndex(({ written }) => written <= time);
  const ends = [loop.start + SAME_TIME_SECONDS, loop.end - SAME_TIME_SECONDS];
  return ends.map((time) => Math.max(writtenAt(time), 0));
}

export function capoFret() {
  return view.instrument === "piano" ? 0 : view.capo;
}

/** By how many semitones the names are above the recording's chords. */
export function shift() {
  return view.transpose - capoFret();
}

/** From a list with an item for each semitone upwards. */
export function movedBy(semitones, items) {
  return items[((semitones % 12) + 12) % 12];
}

export function asFingered(items) {
  return movedBy(shift(), items);
}

export function shownChord(number) {
  const chord = song.chords[number];
  return view.simpler ? song.chords[chord.simpler] : chord;
}

export function lookAlike(number, other) {
  return shownChord(number).label === shownChord(other).label;
}

export function letterNameOf(number) {
  return asFingered(shownChord(number).names);
}

export function isInNumerals() {
  return view.notation !== "leadsheet";
}

export function nameOf(number) {
  return isInNumerals() ? shownChord(number)[view.notation] : letterNameOf(number);
}

export function nameAsText(number) {
  const { root, quality, bass, text } = nameOf(number);
  return text ?? root + quality + bass;
}

export function spokenName(number) {
  return nameOf(number).spoken ?? nameAsText(number);
}

/** Undefined where there is no chord. */
export function shapeOf(number) {
  return song.shapes[asFingered(shownChord(number).shapes)]?.[view.instrument];
}

/** What else a doubtful chord may be; null if it is sure, or simplifying has removed the doubt. */
export function alternativesOf({ chord, doubt }) {
  if (!doubt) {
    return null;
  }
  const others = [];
  let { confidence } = doubt;
  for (const other of doubt.alternatives) {
    const twin = others.find((earlier) => lookAlike(earlier.chord, other.chord));
    if (lookAlike(other.chord, chord)) {
      confidence += other.probability;
    } else if (twin) {
      twin.probability += other.probability;
    } else {
      others.push({ ...other });
    }
  }
  return confidence < song.doubtfulBelow ? others : null;
}
