// The click and the sounded chords, which are scheduled a little ahead of the recording.

import { player } from "./player.js";
import { beats, heardIndexAt, indexAt, shownChord, song } from "./song.js";

const LOOKAHEAD_SECONDS = 0.3;
const LATEST_CLICK_SECONDS = 0.05;
const SAMPLE_SECONDS = 1.2;
const NOTE_LEVEL = 0.045;
const FADE_SECONDS = 0.02;

export const sounding = { click: false, chords: false };

let context = null;
/** All that is scheduled goes through this node, so that it can be dropped at once. */
let bus = null;
/** The time in the recording up to which sounds are scheduled. */
let scheduledTo = null;
const oscillators = new Set();

export function setSounding(kind, isOn) {
  sounding[kind] = isOn;
  wakeContext();
  dropScheduledSounds();
}

/** Sounds one chord now, at the recording's pitch. */
export function hearChord(number) {
  wakeContext();
  const { currentTime, destination } = context;
  soundChord(number, player.time, currentTime, currentTime + SAMPLE_SECONDS, destination);
}

export function dropScheduledSounds() {
  if (bus) {
    bus.gain.setTargetAtTime(0, context.currentTime, FADE_SECONDS / 2);
    for (const oscillator of oscillators) {
      oscillator.stop(context.currentTime + 5 * FADE_SECONDS);
    }
  }
  oscillators.clear();
  bus = null;
  scheduledTo = null;
}

export function scheduleSounds() {
  if (!(sounding.click || sounding.chords) || !player.isPlaying || player.isSeeking) {
    return;
  }
  wakeContext();
  if (context.state !== "running") {
    return;
  }
  if (!bus) {
    bus = new GainNode(context);
    bus.connect(context.destination);
  }
  const now = player.time;
  const last = player.loop?.end ?? song.duration;
  const earliest = now - LATEST_CLICK_SECONDS;
  const from = Math.max(scheduledTo ?? earliest, earliest);
  const to = Math.max(from, Math.min(now + LOOKAHEAD_SECONDS * player.speed, last - 0.01));
  // The recording's time is that of what is being heard; the context's runs ahead of that.
  const heardNow = context.currentTime - (context.outputLatency ?? 0);
  const when = (time) => Math.max(heardNow + (time - now) / player.speed, context.currentTime);

  if (sounding.click) {
    for (const beat of beats.slice(indexAt(beats, from) + 1, indexAt(beats, to) + 1)) {
      soundClick(when(beat.start), beat.isDownbeat);
    }
  }
  if (sounding.chords) {
    const first = scheduledTo === null ? heardIndexAt(now) : heardIndexAt(scheduledTo) + 1;
    for (const { chord, start, end } of song.heard.slice(first, heardIndexAt(to) + 1)) {
      soundChord(chord, start, when(start), when(Math.min(end, last)), bus);
    }
  }
  scheduledTo = to;
}

/** A browser starts a context only on a click or a key. */
function wakeContext() {
  context ??= new AudioContext();
  if (context.state !== "running") {
    context.resume();
  }
}

function soundClick(start, isDownbeat) {
  const envelope = new GainNode(context, { gain: 0 });
  envelope.gain.setValueAtTime(isDownbeat ? 0.6 : 0.4, start);
  envelope.gain.setTargetAtTime(0, start, 0.012);
  envelope.connect(bus);
  startTone({ frequency: isDownbeat ? 1760 : 1320 }, start, start + 0.1, envelope, bus);
}

/** In the tuning that the recording has at `time`. */
function soundChord(number, time, start, end, output) {
  const tuning = song.tunings[Math.max(indexAt(song.tunings, time), 0)]?.hz ?? 440;
  const envelope = new GainNode(context, { gain: 0 });
  envelope.gain.setTargetAtTime(NOTE_LEVEL, start, FADE_SECONDS);
  envelope.gain.setTargetAtTime(0, end, FADE_SECONDS);
  envelope.connect(output);
  for (const note of shownChord(number).notes) {
    const tone = { type: "triangle", frequency: tuning * 2 ** ((note - 69) / 12) };
    startTone(tone, start, end + 8 * FADE_SECONDS, envelope, output);
  }
}

function startTone(tone, start, end, envelope, output) {
  const oscillator = new OscillatorNode(context, tone);
  oscillator.connect(envelope);
  oscillator.start(start);
  oscillator.stop(end);
  if (output === bus) {
    oscillators.add(oscillator);
    oscillator.addEventListener("ended", () => oscillators.delete(oscillator));
  }
}
