// All that the player has chosen. It changes only through `change`, which also stores it.

import { byId } from "./elements.js";
import { emit } from "./events.js";

/** The song as the page was written, with its `recording`. */
export const opening = JSON.parse(byId("song").textContent);

export const INSTRUMENTS = ["guitar", "ukulele", "piano"];
export const LIMITS = { transpose: [-12, 12], capo: [0, 12], speed: [0.3, 1.5] };

/** How chords are shown. */
export const view = { ...opening.settings, simpler: false, instrument: "guitar", layout: "lyrics" };
/** How they are played. A `loop` has a `start` and an `end` in seconds. */
export const practice = { speed: 1, loop: null, click: false, chords: false, countIn: false };

const isWithin = (least, most) => (value) =>
  Number.isFinite(value) && least <= value && value <= most;
const isWholeWithin = (least, most) => (value) =>
  Number.isInteger(value) && isWithin(least, most)(value);
const isBoolean = (value) => typeof value === "boolean";
const isInSong = isWithin(0, opening.duration);

/** Whether a stored value can be used. Another version of the page may have left it. */
const IS_USABLE = {
  transpose: isWholeWithin(...LIMITS.transpose),
  capo: isWholeWithin(...LIMITS.capo),
  notation: (name) => ["leadsheet", "roman", "nashville"].includes(name),
  simpler: isBoolean,
  instrument: (name) => INSTRUMENTS.includes(name),
  layout: (name) => ["lyrics", "bars"].includes(name),
  speed: isWithin(...LIMITS.speed),
  loop: (loop) => isInSong(loop?.start) && loop.end > loop.start,
  click: isBoolean,
  chords: isBoolean,
  countIn: isBoolean,
  position: isInSong,
};

// A page that is made again with other options starts afresh, so that they take effect.
const { recording, title, duration, settings } = opening;
const songKey = [recording.name || title, recording.digest, duration, ...Object.values(settings)];

export function change(values) {
  for (const [name, value] of Object.entries(values)) {
    ownerOf(name)[name] = value;
    keepForSong(name, value);
  }
  if (values.instrument) {
    keep("instrument", values.instrument);
  }
  emit(Object.keys(values).some((name) => name in view) ? "view" : "practice");
}

/** For all songs; null if nothing is kept. */
export function kept(name) {
  try {
    return localStorage.getItem(`chordplugins-${name}`);
  } catch {
    return null;
  }
}

export function keep(name, text) {
  try {
    localStorage.setItem(`chordplugins-${name}`, text);
  } catch {
    // Some browsers give a page on a disk no storage. The choice then lasts until it is closed.
  }
}

/** Undefined if nothing usable is kept. */
export function keptForSong(name) {
  try {
    const value = JSON.parse(kept(`${name} of ${songKey}`));
    return IS_USABLE[name](value) ? value : undefined;
  } catch {
    return undefined;
  }
}

export function keepForSong(name, value) {
  keep(`${name} of ${songKey}`, JSON.stringify(value));
}

function ownerOf(name) {
  return name in view ? view : practice;
}

// A page that was made for a capo does not open on the piano, which would hide it.
const usualInstrument = kept("instrument");
if (INSTRUMENTS.includes(usualInstrument) && !(view.capo && usualInstrument === "piano")) {
  view.instrument = usualInstrument;
}
for (const [name, value] of Object.entries({ ...view, ...practice })) {
  ownerOf(name)[name] = keptForSong(name) ?? value;
}
