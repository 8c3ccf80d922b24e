// Playing the recording: its position and speed, a loop, and the wait for a count-in.

import { countInBefore } from "./count-in.js";
import { byId, clamp } from "./elements.js";
import { emit } from "./events.js";
import { song } from "./song.js";
import { change, keepForSong, keptForSong, practice } from "./state.js";

const TICK_MILLISECONDS = 25;
// A browser may land a little before the time that it is asked for, and so in the bar before.
const SEEK_SLACK_SECONDS = 0.002;
const KEEP_POSITION_EVERY_SECONDS = 0.25;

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

class Player {
  /** While the music waits for a count-in, its `clicks` and its `end`; otherwise null. */
  countIn = null;
  #audio = byId("audio");
  #media = new SilentClock();
  #ticker = null;
  #countInTimer = null;
  #otherSources = [];
  #keptPosition = keptForSong("position") ?? 0;
  /** Where to go once the recording has loaded; null when it has. */
  #awaited = this.#keptPosition;

  constructor() {
    const listen = (type, listener) => this.#audio.addEventListener(type, listener);
    // Headphones and the lock screen work the element directly.
    listen("pause", () => (this.isPlaying ? this.#run() : this.#jumped()));
    listen("seeking", () => this.#jumped());
    for (const type of ["play", "playing", "seeked", "ended"]) {
      listen(type, () => this.#run());
    }
    listen("loadedmetadata", () => this.#goToAwaited());
    listen("error", () => this.load(this.#otherSources));
  }

  get time() {
    return this.#awaited ?? this.#media.currentTime;
  }

  get isPlaying() {
    return !this.#media.paused || this.countIn !== null;
  }

  get isSeeking() {
    return Boolean(this.#media.seeking);
  }

  /** Plays the first of these addresses that works; sends `missing` if none does. */
  load([source, ...others]) {
    this.#awaited = this.time;
    this.pause();
    this.#otherSources = others;
    this.#media = source ? this.#audio : new SilentClock();
    if (source) {
      this.#audio.src = source;
    } else {
      this.#goToAwaited();
      emit("missing");
    }
    this.#applySpeed();
  }

  play() {
    if (this.isPlaying) {
      return;
    }
    if (this.#media.ended) {
      this.seek(practice.loop?.start ?? 0);
    }
    this.#start();
  }

  pause() {
    this.#stopCounting();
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
    if (practice.loop && !isInLoop(time)) {
      this.setLoop(null);
    }
    this.#moveTo(time);
    if (this.countIn) {
      this.#start();
    }
    emit("seek");
  }

  /** With a count-in if that is on, even when the music is already playing. */
  playFrom(time) {
    this.seek(time);
    this.#start();
  }

  setSpeed(speed) {
    change({ speed });
    this.#applySpeed();
    if (this.countIn) {
      this.#start();
    }
  }

  setLoop(loop) {
    change({ loop });
    if (loop && !isInLoop(this.time)) {
      this.seek(loop.start);
    }
    emit("loop");
    emit("jump");
  }

  #applySpeed() {
    this.#audio.preservesPitch = true;
    this.#audio.webkitPreservesPitch = true;
    this.#audio.defaultPlaybackRate = practice.speed;
    this.#media.playbackRate = practice.speed;
    this.#jumped();
  }

  #goToAwaited() {
    const time = this.#awaited;
    this.#awaited = null;
    if (time) {
      this.#media.currentTime = time;
    }
  }

  #moveTo(time) {
    const target = clamp(time + SEEK_SLACK_SECONDS, 0, song.duration);
    if (this.#awaited === null) {
      this.#media.currentTime = target;
    } else {
      this.#awaited = target;
    }
    this.#jumped();
  }

  #start() {
    this.#stopCounting();
    this.countIn = practice.countIn ? countInBefore(this.time) : null;
    // Even before a count-in: an iPhone lets a timer play only what a tap has played before.
    this.#startMedia();
    if (this.countIn) {
      this.#media.pause();
      this.#countInTimer = setTimeout(
        () => {
          this.#stopCounting();
          this.#startMedia();
          this.#run();
        },
        1000 * this.countIn.end - performance.now(),
      );
    }
    this.#jumped();
  }

  #startMedia() {
    // It is refused if a pause comes first, or if the file fails, which `error` deals with.
    this.#media.play().catch(() => this.#run());
  }

  #stopCounting() {
    clearTimeout(this.#countInTimer);
    this.countIn = null;
  }

  #jumped() {
    emit("jump");
    this.#run();
  }

  #run() {
    // A timer and not animation frames, which stop in a hidden tab while the music goes on.
    clearInterval(this.#ticker);
    const goesOn = this.isPlaying || (practice.loop && this.#media.ended);
    this.#ticker = goesOn ? setInterval(() => this.#tick(), TICK_MILLISECONDS) : null;
    this.#showTime();
  }

  #tick() {
    const { loop } = practice;
    const { ended } = this.#media;
    if (loop && (ended || this.time >= loop.end)) {
      this.#moveTo(loop.start);
      this.#start();
    } else if (ended) {
      this.pause();
    } else {
      this.#showTime();
    }
  }

  #showTime() {
    const moved = Math.abs(this.time - this.#keptPosition);
    if (moved > (this.isPlaying ? KEEP_POSITION_EVERY_SECONDS : 0)) {
      this.#keptPosition = this.time;
      keepForSong("position", this.time);
    }
    emit("tick");
  }
}

function isInLoop(time) {
  return practice.loop.start <= time && time < practice.loop.end;
}

export const player = new Player();
