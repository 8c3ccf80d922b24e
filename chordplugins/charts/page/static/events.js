// How the parts of the page tell each other what has happened.
//
// song       The song's content was replaced.
// view       A setting that changes how chords are shown has a new value.
// practice   The speed, the loop, or one of the player's switches has.
// loop       The loop has, or a loop is being chosen.
// drawn      The chart's elements are new.
// tick       There is a new time to show.
// jump       What was due to sound next no longer is.
// seek       The position was moved, other than by a loop that comes round.
// missing    The recording cannot be played.

const listeners = new Map();

/** Listeners are called in the order in which they were added. */
export function on(type, listener) {
  listeners.set(type, [...(listeners.get(type) ?? []), listener]);
}

export function emit(type) {
  for (const listener of listeners.get(type) ?? []) {
    listener();
  }
}
