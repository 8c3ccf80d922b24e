// The editor's strip: undo and redo, where the song is saved, and anything that has gone wrong.

import { byId, element, setText } from "../../../charts/page/static/elements.js";
import { on } from "../../../charts/page/static/events.js";
import { addShortcut } from "../../../charts/page/static/keyboard.js";
import { addressOf, editOrSay, editor } from "./connection.js";

function step(name) {
  byId(name).setAttribute("aria-disabled", !editor[name]);
  byId(name).title = editor[name] ? `${byId(name).textContent} ${editor[name]}` : "";
}

function trouble() {
  if (editor.isLost) {
    const fate = editor.unsaved
      ? "Its last lines say where your corrections are."
      : "What you see here is saved.";
    return `The editor has stopped. ${fate} To go on, run chordplugins edit again.`;
  }
  return editor.unsaved && `Not saved: ${editor.unsaved}. The editor keeps your work, and retries.`;
}

/** Some kinds of file have to be converted first, which takes a few seconds. */
function isPreparing() {
  const { networkState, readyState, NETWORK_LOADING, HAVE_NOTHING } = byId("audio");
  return networkState === NETWORK_LOADING && readyState === HAVE_NOTHING;
}

function showStatus() {
  step("undo");
  step("redo");
  const state = editor.exists ? "Saved in" : "Will be saved in";
  setText(byId("saving"), editor.unsaved ? "Not saved in" : state);
  setText(byId("path"), editor.path);
  byId("saved").title = editor.path;
  setText(byId("trouble-text"), trouble());
  byId("trouble").hidden = !trouble();
  byId("rescue").hidden = editor.isLost;
  const twice = editor.tabs > 1 && "This song is open in another tab too. Each shows all edits.";
  const news = [editor.message, editor.news, twice, isPreparing() && "Preparing the recording…"];
  setText(byId("news"), news.filter(Boolean).join(" "));
}

byId("toolbar").append(byId("editor"));
byId("rescue").href = addressOf("/export/jams");
byId("legend").replaceChildren(
  element("span", { class: "doubtful" }, "Dotted"),
  " chords are doubtful, and ",
  element("span", { class: "corrected" }, element("span", { class: "name" }, "blue")),
  " ones are yours.",
);
for (const name of ["undo", "redo"]) {
  byId(name).addEventListener("click", () => editor[name] && editOrSay(name));
}
addShortcut({
  keys: ["mod+z", "mod+y"],
  shown: "Ctrl+Z",
  words: "Undo; with Shift, redo",
  action: ({ key, shiftKey }) => editOrSay(shiftKey || key === "y" ? "redo" : "undo"),
});
window.addEventListener("beforeunload", (event) => {
  if (editor.unsaved && !editor.isLost) {
    event.preventDefault();
  }
});
on("state", showStatus);
byId("audio").addEventListener("loadedmetadata", showStatus);
showStatus();
