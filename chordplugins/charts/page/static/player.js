// The recording: loading it, its position and speed, and a loop.

import { byId, clamp } from "./elements.js";
import { song } from "./song.js";

const TICK_MILLISECONDS = 25;
// A browser may land a little before the time that it is asked for, and so in the bar before.
const SEEK_SLACK_SECONDS = 0.002;

/** Stands in for the audio element when there is no recording, so that the chart still runs. */
class SilentClock {
  paused = true;
  #rate = 1;
  #position = 0;
  #since = 0;

  get currentTime() {
    const elapsed = this.paused ? 0 : (performance.now() - this.#since) / 1000;
    return Math.min(this.#position + elapsed * this.#rate, song.duration);
  }

  set currentTime(time) {
    this.#position = time;
    this.#since = performance.now();
  }

  set playbackRate(rate) {
    this.#change(this.paused, rate);
  }

  get ended() {
    return this.currentTime >= song.duration;
  }

  async play() {
    this.#change(false, this.#rate);
  }

  pause() {
    this.#change(true, this.#rate);
  }

  #change(paused, rate) {
    const time = this.currentTime;
    this.paused = paused;
    this.#rate = rate;
    this.currentTime = time;
  }
}

/** Sends `tick` when there is a new time to show, and `jump` when what was due next is not. */
class Player extends EventTarget {
  /** Null, or a `start` and an `end` in seconds. */
  loop = null;
  speed = 1;
  #audio = byId("audio");
  #media = new SilentClock();
  #timer = null;
  #otherSources = [];

  constructor() {
    super();
    for (const type of ["play", "playing", "pause", "seeking", "seeked", "ratechange"]) {
      this.#audio.addEventListener(type, () => this.#jumped());
    }
    this.#audio.addEventListener("ended", () => this.#tick());
    this.#audio.addEventListener("error", () => this.load(this.#otherSources));
  }

  get time() {
    return this.#media.currentTime;
  }

  get isPlaying() {
    return !this.#media.paused;
  }

  get isSeeking() {
    return Boolean(this.#media.seeking);
  }

  /** Plays the first of these addresses that works; sends `missing` if none does. */
  load([source, ...others]) {
    this.pause();
    this.#otherSources = others;
    this.#media = source ? this.#audio : new SilentClock();
    if (source) {
      this.#audio.src = source;
    } else {
      this.dispatchEvent(new Event("missing"));
    }
    this.setSpeed(this.speed);
  }

  play() {
    if (this.#media.ended) {
      this.seek(this.loop?.start ?? 0);
    }
    // It is refused if a pause comes first, or if the file fails, which `error` deals with.
    this.#media.play().catch(() => this.#jumped());
    this.#jumped();
  }

  pause() {
    this.#media.pause();
    this.#jumped();
  }

  toggle() {
    if (this.isPlaying) {
      this.pause();
    } else {
      this.play();
    }
  }

  /** Leaving the loop ends it. */
  seek(time) {
    if (this.loop && (time < this.loop.start || time >= this.loop.end)) {
      this.setLoop(null);
    }
    this.#media.currentTime = clamp(time + SEEK_SLACK_SECONDS, 0, song.duration);
    this.#jumped();
  }

  setSpeed(speed) {
    this.speed = speed;
    this.#audio.preservesPitch = true;
    this.#audio.webkitPreservesPitch = true;
    this.#audio.defaultPlaybackRate = speed;
    this.#media.playbackRate = speed;
    this.#jumped();
  }

  setLoop(loop) {
    this.loop = loop;
    if (loop && (this.time < loop.start || this.time >= loop.end)) {
      this.seek(loop.start);
    }
    this.dispatchEvent(new Event("loop"));
    this.dispatchEvent(new Event("jump"));
  }

  #jumped() {
    // A timer and not animation frames, which stop in a hidden tab while the music goes on.
    clearInterval(this.#timer);
    this.#timer = this.isPlaying ? setInterval(() => this.#tick(), TICK_MILLISECONDS) : null;
    this.dispatchEvent(new Event("jump"));
    this.dispatchEvent(new Event("tick"));
  }

  #tick() {
    const { ended } = this.#media;
    if (this.loop && (ended || this.time >= this.loop.end)) {
      this.seek(this.loop.start);
      this.play();
    } else if (ended) {
      this.pause();
    } else {
      this.dispatchEvent(new Event("tick"));
    }
  }
}

export const player = new Player();

export function loadRecording() {
  const { type, links, name } = song.recording;
  const notify = (text) => {
    byId("notice").hidden = false;
    byId("notice-text").textContent = text;
  };
  let whyMissing = "This page has no recording. It can still sound the chords by themselves.";
  player.addEventListener("missing", () => notify(whyMissing));
  byId("recording-file").addEventListener("change", ({ target }) => {
    for (const file of target.files) {
      whyMissing = `This browser cannot play ${file.name}.`;
      notify(`Playing ${file.name}.`);
      player.load([URL.createObjectURL(file)]);
    }
  });

  if (type) {
    whyMissing = "This browser cannot play the recording in this page.";
    player.load([URL.createObjectURL(new Blob([embeddedBytes()], { type }))]);
    return;
  }
  if (links.length) {
    whyMissing = `This page links to ${name}, which has moved, or which this browser cannot play.`;
    notify(`The recording is too long to embed, so this page links to ${name}.`);
  }
  player.load(links);
}

function embeddedBytes() {
  const letters = atob(byId("recording").textContent);
  const bytes = new Uint8Array(letters.length);
  for (let index = 0; index < bytes.length; index++) {
    bytes[index] = letters.charCodeAt(index);
  }
  return bytes;
}
