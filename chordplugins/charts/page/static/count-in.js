// The beats that are counted before the music starts.

import { bars, nearestBar } from "./song.js";
import { practice } from "./state.js";

const FEWEST_BEATS = 3;
const ON_THE_BEAT_SECONDS = 0.05;
const BREATH_SECONDS = 0.1;

/**
 * From a downbeat up to `time`, at the pace of the bar there; null where there is no beat.
 * It has `clicks`, each with a `start` and a `beat` from 1, and an `end`, in the page's seconds.
 */
export function countInBefore(time) {
  const bar = bars[nearestBar(time + ON_THE_BEAT_SECONDS)];
  if (!bar?.beatsInMetre || time >= bar.end) {
    return null;
  }
  const { times, start, end, firstBeat, beatsInMetre } = bar;
  const period = (end - start) / (times.length - 1);
  if (time < start - period) {
    return null;
  }
  const next = times.findIndex((beat) => beat > time - ON_THE_BEAT_SECONDS);
  let count = (firstBeat - 1 + next) % beatsInMetre;
  while (count < FEWEST_BEATS) {
    count += beatsInMetre;
  }
  const first = performance.now() / 1000 + BREATH_SECONDS;
  const clicks = Array.from({ length: count }, (_, index) => ({
    start: first + (index * period) / practice.speed,
    beat: (index % beatsInMetre) + 1,
  }));
  return { clicks, end: first + (count * period - (times[next] - time)) / practice.speed };
}
