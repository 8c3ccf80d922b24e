// Talking to the server, which holds the song. Besides the page's own events, there are:
//
// state      `editor` has news: the file's state, what undo would do, or a fault.
// edited     An edit was made from this tab.

import { emit } from "../../../charts/page/static/events.js";
import { extensionData, replaceSong, shift } from "../../../charts/page/static/song.js";
import { view } from "../../../charts/page/static/state.js";

const POLL_MILLISECONDS = 1500;
const PATIENCE_MILLISECONDS = 20000;
const STALE =
  "The song had been changed elsewhere, so your last edit was not made. " +
  "This is the song as it is now.";
const STOPPED = "The editor has stopped, so nothing was changed.";

/**
 * The server's `state`, and from this side: `offers` after the last edit, whether the server
 * `isLost`, the number of open `tabs`, and a `message` about the last edit.
 */
export const editor = { ...extensionData.state, offers: [], isLost: false, tabs: 1, message: "" };

const token = new URLSearchParams(location.search).get("token");
// It outlasts a reload, which is then not taken for a second tab.
const tab = window.name || Math.random().toString(36).slice(2);
window.name = tab;
/** Requests go one at a time, so that each knows the revision that the last one left. */
let queue = Promise.resolve();

export function addressOf(path, query = {}) {
  return `${path}?${new URLSearchParams({ ...query, token })}`;
}

/** Makes a row of `EDITS` in edits.py, and redraws. Gives "", or why it was not made. */
export function sendEdit(name, fields = {}) {
  return inTurn(async () => {
    const answer = await post(`/edit/${name}`, { ...fields, revision: editor.revision });
    if (!answer) {
      return STOPPED;
    }
    const { error, ...state } = answer;
    if (state.revision) {
      take({ ...state, message: error ? STALE : "" });
    }
    if (!error) {
      emit("edited");
      return "";
    }
    return state.revision ? STALE : asSentence(error);
  });
}

/** For a button or a key, which has no field beside which to show a refusal. */
export async function editOrSay(name, fields) {
  const refusal = await sendEdit(name, fields);
  if (refusal) {
    say(refusal);
  }
  return refusal;
}

/** One of `QUESTIONS` in questions.py. The answer may have an `error` in place of all else. */
export async function askServer(name, fields) {
  const answer = (await inTurn(() => post(`/ask/${name}`, fields))) ?? { error: STOPPED };
  return answer.error ? { error: asSentence(answer.error) } : answer;
}

export function say(message) {
  editor.message = message;
  emit("state");
}

function asSentence(text) {
  return `${text[0].toUpperCase()}${text.slice(1)}`.replace(/\.?$/, ".");
}

function inTurn(request) {
  const done = queue.then(request);
  queue = done.catch(() => {});
  return done;
}

/** Null if there is no answer, or if another run of the editor has the port. */
async function post(path, fields) {
  let answer = null;
  try {
    const response = await fetch(addressOf(path), {
      method: "POST",
      headers: { "Content-Type": "application/json" },
      body: JSON.stringify({ shift: shift(), notation: view.notation, ...fields }),
      signal: AbortSignal.timeout(PATIENCE_MILLISECONDS),
    });
    if (response.status !== 403) {
      answer = await response.json().catch(() => ({ error: "the editor could not do that" }));
    }
  } catch {
    // It is reported below.
  }
  if (editor.isLost !== !answer) {
    editor.isLost = !answer;
    emit("state");
  }
  return answer;
}

function take({ song, ...state }) {
  Object.assign(editor, song && { offers: [] }, state);
  if (song) {
    replaceSong(song);
  }
  emit("state");
}

function poll() {
  return inTurn(async () => {
    const state = await post("/poll", { revision: editor.revision, tab });
    if (state && !state.error) {
      take(state);
    }
  });
}

async function keepPolling() {
  await poll();
  setTimeout(keepPolling, POLL_MILLISECONDS);
}

setTimeout(keepPolling);
// A hidden tab's timers are slowed down, so it catches up as it comes to the front.
window.addEventListener("focus", poll);
