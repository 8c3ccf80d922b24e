// The click, the count-in and the sounded chords, which are scheduled a little ahead.

import { on } from "./events.js";
import { player } from "./player.js";
import { beats, heardIndexAt, indexAt, shownChord, song } from "./song.js";
import { practice } from "./state.js";

const LOOKAHEAD_SECONDS = 0.3;
const LATEST_CLICK_SECONDS = 0.1;
const CLICK_SECONDS = 0.1;
const CLOSEST_CLICKS_SECONDS = 0.12;
const SAMPLE_SECONDS = 1.2;
const NOTE_LEVEL = 0.045;
const FADE_SECONDS = 0.02;
// In Firefox with PulseAudio, the question can deadlock with the audio thread and freeze the tab.
const CAN_ASK_FOR_LATENCY = !/Linux.*Firefox/.test(navigator.userAgent);

let context = null;
/** The time in the recording up to which sounds are scheduled. */
let scheduledTo = null;
let scheduledCountIn = null;
/** Each has the `start` and the `end` on the context's clock, and a function to `stop` it. */
let clicks = [];
let chords = [];
let sample = null;

export function connectSounds() {
  on("tick", scheduleSounds);
  for (const type of ["jump", "song", "view", "practice"]) {
    on(type, dropScheduledSounds);
  }
  on("practice", () => {
    if (practice.click || practice.chords || practice.countIn) {
      wakeContext();
    }
  });
}

/** Sounds one chord now, at the recording's pitch. */
export function hearChord(number) {
  hearNotes(shownChord(number).notes);
}

/** MIDI `notes`, in place of any that were being heard. */
export function hearNotes(notes, seconds = SAMPLE_SECONDS) {
  wakeContext();
  sample?.stop();
  sample = soundNotes(notes, player.time, context.currentTime, context.currentTime + seconds);
}

/** A click that has begun rings out, and is remembered so that its beat gets no second one. */
function dropScheduledSounds() {
  const hasBegun = (click) => click.start <= context.currentTime + FADE_SECONDS;
  for (const sound of [...chords, ...clicks.filter((click) => !hasBegun(click))]) {
    sound.stop();
  }
  clicks = clicks.filter(hasBegun);
  chords = [];
  scheduledTo = null;
  scheduledCountIn = null;
}

function scheduleSounds() {
  if (!player.isPlaying || !(practice.click || practice.chords || player.countIn)) {
    return;
  }
  wakeContext();
  if (context.state !== "running") {
    return;
  }
  const isRecent = (sound) => sound.end > context.currentTime - LATEST_CLICK_SECONDS;
  [clicks, chords] = [clicks.filter(isRecent), chords.filter(isRecent)];
  if (player.countIn) {
    scheduleCountIn(player.countIn);
  } else if (!player.isSeeking) {
    scheduleAlongRecording();
  }
}

/** The recording, once started, takes as long to be heard as these clicks do. */
function scheduleCountIn(countIn) {
  if (countIn !== scheduledCountIn) {
    scheduledCountIn = countIn;
    for (const { start, beat } of countIn.clicks) {
      const wait = start - performance.now() / 1000;
      if (wait > -LATEST_CLICK_SECONDS) {
        soundClick(context.currentTime + Math.max(wait, 0), beat === 1);
      }
    }
  }
}

function scheduleAlongRecording() {
  const now = player.time;
  const { speed, loop } = practice;
  const last = loop?.end ?? song.duration;
  const earliest = now - LATEST_CLICK_SECONDS * speed;
  const from = Math.max(scheduledTo ?? earliest, earliest);
  const to = Math.max(from, Math.min(now + LOOKAHEAD_SECONDS * speed, last - 0.01));
  // The recording's time is that of what is being heard; the context's runs ahead of that.
  const heardNow = context.currentTime - (CAN_ASK_FOR_LATENCY ? (context.outputLatency ?? 0) : 0);
  const when = (time) => Math.max(heardNow + (time - now) / speed, context.currentTime);

  if (practice.click) {
    for (const beat of beats.slice(indexAt(beats, from) + 1, indexAt(beats, to) + 1)) {
      soundClick(when(beat.start), beat.isDownbeat);
    }
  }
  if (practice.chords) {
    const first = scheduledTo === null ? heardIndexAt(now) : heardIndexAt(scheduledTo) + 1;
    for (const { chord, start, end } of song.heard.slice(first, heardIndexAt(to) + 1)) {
      const { notes } = shownChord(chord);
      chords.push(soundNotes(notes, start, when(start), when(Math.min(end, last))));
    }
  }
  scheduledTo = to;
}

/** A browser starts a context only on a click or a key. */
function wakeContext() {
  if (!context && navigator.audioSession) {
    // Otherwise an iPhone's silent switch mutes these sounds, though not the recording.
    navigator.audioSession.type = "playback";
  }
  context ??= new AudioContext();
  if (context.state !== "running") {
    context.resume();
  }
}

function soundClick(start, isDownbeat) {
  if (clicks.some((other) => Math.abs(other.start - start) < CLOSEST_CLICKS_SECONDS)) {
    return;
  }
  const envelope = new GainNode(context, { gain: 0 });
  envelope.gain.setValueAtTime(isDownbeat ? 0.5 : 0.35, start);
  envelope.gain.setTargetAtTime(0, start, 0.012);
  const tone = { frequency: isDownbeat ? 1760 : 1320 };
  clicks.push(soundTones([tone], envelope, start, start + CLICK_SECONDS));
}

/** In the tuning that the recording has at `time`. */
function soundNotes(notes, time, start, end) {
  const tuning = song.tunings[Math.max(indexAt(song.tunings, time), 0)]?.hz ?? 440;
  const envelope = new GainNode(context, { gain: 0 });
  envelope.gain.setTargetAtTime(NOTE_LEVEL, start, FADE_SECONDS);
  envelope.gain.setTargetAtTime(0, end, FADE_SECONDS);
  const toneOf = (note) => ({ type: "triangle", frequency: tuning * 2 ** ((note - 69) / 12) });
  return soundTones(notes.map(toneOf), envelope, start, end + 8 * FADE_SECONDS);
}

function soundTones(tones, envelope, start, end) {
  envelope.connect(context.destination);
  const oscillators = tones.map((tone) => new OscillatorNode(context, tone));
  for (const oscillator of oscillators) {
    oscillator.connect(envelope);
    oscillator.start(start);
    oscillator.stop(end);
  }
  const stop = () => {
    const now = context.currentTime;
    envelope.gain.cancelScheduledValues(now);
    envelope.gain.setTargetAtTime(0, now, FADE_SECONDS / 2);
    for (const oscillator of oscillators) {
      oscillator.stop(start > now ? now : now + 5 * FADE_SECONDS);
    }
  };
  return { start, end, stop };
}
