// Going from one doubtful chord to the next.

import { byId, setText } from "../../../charts/page/static/elements.js";
import { on } from "../../../charts/page/static/events.js";
import { addShortcut } from "../../../charts/page/static/keyboard.js";
import { loopBars } from "../../../charts/page/static/loops.js";
import { player } from "../../../charts/page/static/player.js";
import { practice } from "../../../charts/page/static/state.js";
import { say } from "./connection.js";
import { allSymbols, barOf, meet, select, selection, wholeChords } from "./selection.js";

/** The loop that was last set here. It ends when the selection leaves it. */
let ownLoop = null;

function doubtfulChords() {
  return wholeChords(
    allSymbols().filter(({ node }) => node.matches(":not(.corrected):has(.doubtful)")),
  );
}

function goToDoubt(isBackwards) {
  const doubts = doubtfulChords();
  const from = selection.span?.start ?? player.time - 0.1;
  const doubt = isBackwards
    ? (doubts.findLast(({ start }) => start < from) ?? doubts.at(-1))
    : (doubts.find(({ start }) => start > from) ?? doubts[0]);
  if (!doubt) {
    select(null);
    say("No chord is in doubt. Play the song through, and press any that sounds wrong.");
    return;
  }
  loopBars(barOf(doubt), barOf({ start: doubt.end - 0.01 }));
  ownLoop = practice.loop;
  select(doubt);
}

byId("next-doubt").addEventListener("click", () => goToDoubt(false));
addShortcut({
  keys: ["n"],
  shown: "N",
  words: "Loop the next doubtful chord; with Shift, the last",
  action: ({ shiftKey }) => goToDoubt(shiftKey),
});
on("drawn", () => setText(byId("doubt-count"), String(doubtfulChords().length)));
on("selection", () => {
  if (ownLoop && ownLoop === practice.loop && !(selection.span && meet(ownLoop, selection.span))) {
    player.setLoop(null);
  }
});
