// Finding the recording: in the page, on its server, on the disk, or by asking for it.

import { byId } from "./elements.js";
import { on } from "./events.js";
import { player } from "./player.js";
import { opening } from "./state.js";

export function loadRecording() {
  const { type, address, links, name } = opening.recording;
  const notify = (text) => {
    byId("notice").hidden = false;
    byId("notice-text").textContent = text;
  };
  let whyMissing = "This page has no recording. It can still sound the chords by themselves.";
  on("missing", () => notify(whyMissing));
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
  } else if (address) {
    whyMissing = "The recording could not be loaded.";
    player.load([address]);
  } else if (links.length) {
    whyMissing = `This page links to ${name}, which has moved, or which this browser cannot play.`;
    notify(`The recording is too long to embed, so this page links to ${name}.`);
    player.load(links);
  } else {
    player.load([]);
  }
}

function embeddedBytes() {
  const letters = atob(byId("recording").textContent);
  const bytes = new Uint8Array(letters.length);
  for (let index = 0; index < bytes.length; index++) {
    bytes[index] = letters.charCodeAt(index);
  }
  return bytes;
}
