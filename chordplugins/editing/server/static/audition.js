// Hearing a chord against the recording, at the place where it would stand.

import { on } from "../../../charts/page/static/events.js";
import { player } from "../../../charts/page/static/player.js";
import { hearNotes } from "../../../charts/page/static/sounds.js";
import { change, practice } from "../../../charts/page/static/state.js";

const LONGEST_SECONDS = 4;

/** What is being tried, or null. */
let trial = null;

/** Plays from the start of `span` with these MIDI `notes`. Music that was paused pauses again. */
export function audition({ start, end }, notes) {
  const wasPaused = trial ? trial.wasPaused : !player.isPlaying;
  trial = null;
  if (practice.chords) {
    change({ chords: false });
  }
  hearNotes([]); // a browser allows sound only from within a click
  player.playFrom(start);
  trial = { start, end: Math.min(end, start + LONGEST_SECONDS), notes, wasPaused, hasBegun: false };
}

function follow() {
  if (!trial || player.countIn || player.isSeeking) {
    return;
  }
  const { start, end, notes, wasPaused, hasBegun } = trial;
  if (!player.isPlaying) {
    trial = null;
    hearNotes([]);
  } else if (!hasBegun) {
    trial.hasBegun = true;
    hearNotes(notes, Math.max(end - player.time, 0) / practice.speed);
  } else if (player.time >= end - 0.03) {
    trial = null;
    if (wasPaused) {
      player.pause();
      player.seek(start);
    }
  }
}

on("tick", follow);
on("seek", () => {
  trial = null;
});
