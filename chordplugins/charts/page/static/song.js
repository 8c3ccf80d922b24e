// The song's data, and its chords as the player has chosen to see them.

import { byId } from "./elements.js";

export const song = JSON.parse(byId("song").textContent);

export const view = {
  transpose: song.settings.transpose,
  capo: song.settings.capo,
  roman: song.settings.notation === "roman",
  simpler: false,
  instrument: "guitar",
};

/** The recording's bars, in order. Where there is no beat, each chord counts as a bar. */
export const bars = song.played
  .filter((bar) => bar.written !== null)
  .map(({ times }) => ({ times, start: times[0], end: times.at(-1) }));

export const beats = song.played
  .filter((bar) => bar.firstBeat !== null)
  .flatMap(({ times, firstBeat }) =>
    times.slice(0, -1).map((start, index) => ({ start, isDownbeat: firstBeat + index === 1 })),
  );

/** The index of the last item that starts by `time`, or -1. */
export function indexAt(items, time) {
  let [low, high] = [0, items.length];
  while (low < high) {
    const middle = Math.floor((low + high) / 2);
    [low, high] = items[middle].start <= time ? [middle + 1, high] : [low, middle];
  }
  return low - 1;
}

export function heardIndexAt(time) {
  return Math.max(indexAt(song.heard, time), 0);
}

export function capoFret() {
  return view.instrument === "piano" ? 0 : view.capo;
}

/** From a list with an item for each semitone upwards. */
export function movedBy(semitones, items) {
  return items[((semitones % 12) + 12) % 12];
}

export function asFingered(items) {
  return movedBy(view.transpose - capoFret(), items);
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

export function nameOf(number) {
  return view.roman ? shownChord(number).roman : letterNameOf(number);
}

export function nameAsText(number) {
  const { root, quality, bass } = nameOf(number);
  return root + quality + bass;
}

export function spokenName(number) {
  return view.roman ? nameAsText(number) : letterNameOf(number).spoken;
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
