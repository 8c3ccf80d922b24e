// Chord diagrams, as SVG.

import { drawing } from "./elements.js";
import { letterNameOf, shapeOf } from "./song.js";
import { view } from "./state.js";

const NECK = { centre: 55, top: 18, stringGap: 14, fretGap: 19, frets: 5, dot: 6.2 };
const KEYBOARD = { whiteKeys: 13, width: 12, height: 58, blackWidth: 8, blackHeight: 35 };
const BLACK_KEYS = [1, 3, 6, 8, 10];

/** Null where there is no chord. */
export function diagramOf(number) {
  const shape = shapeOf(number);
  if (!shape) {
    return null;
  }
  const name = letterNameOf(number);
  return view.instrument === "piano" ? keyboardDiagram(shape, name) : neckDiagram(shape, name);
}

function neckDiagram({ frets, fingers }, name) {
  const stopped = frets.filter(Boolean);
  const firstFret = Math.max(...stopped) > NECK.frets ? Math.min(...stopped) : 1;
  const gap = frets.length > 4 ? NECK.stringGap : 1.3 * NECK.stringGap;
  const x = (string) => NECK.centre + gap * (string - (frets.length - 1) / 2);
  const y = (fret) => NECK.top + NECK.fretGap * (fret - firstFret + 0.5);
  const [left, right] = [x(0), x(frets.length - 1)];

  const grid = frets.map((_, string) => `M${x(string)} ${NECK.top}v${NECK.frets * NECK.fretGap}`);
  for (let wire = 0; wire <= NECK.frets; wire++) {
    grid.push(`M${left} ${NECK.top + wire * NECK.fretGap}H${right}`);
  }
  const position =
    firstFret === 1
      ? drawing("path", { class: "nut", d: `M${left} ${NECK.top - 1}H${right}` })
      : drawing("text", { class: "fret", x: left - 8, y: y(firstFret) }, String(firstFret));
  const marks = frets.map((fret, string) => {
    if (fret === null) {
      return drawing("path", { class: "unfingered", d: `M${x(string) - 3} 5l6 6m0-6-6 6` });
    }
    if (fret === 0) {
      return drawing("circle", { class: "unfingered", cx: x(string), cy: 8, r: 3.4 });
    }
    const finger = fingers[string];
    const isFirstString = fingers.indexOf(finger) === string;
    return isFirstString && fingertip(finger, x(string), x(fingers.lastIndexOf(finger)), y(fret));
  });
  const spoken = frets.map((fret) => (fret === null ? "muted" : fret || "open")).join(", ");
  const label = `${name.spoken} on the ${view.instrument}: ${spoken}`;
  return drawing(
    "svg",
    { class: "neck", viewBox: "0 0 110 116", role: "img", "aria-label": label },
    drawing("path", { class: "strings", d: grid.join("") }),
    position,
    ...marks,
  );
}

/** A dot, or a barre if `left` and `right` differ. */
function fingertip(finger, left, right, y) {
  const { dot } = NECK;
  const box = { x: left - dot, y: y - dot, width: right - left + 2 * dot, height: 2 * dot };
  return drawing(
    "g",
    { class: "finger" },
    drawing("rect", { ...box, rx: dot }),
    drawing("text", { x: (left + right) / 2, y }, String(finger)),
  );
}

function keyboardDiagram(notes, name) {
  const { whiteKeys, width, height, blackWidth, blackHeight } = KEYBOARD;
  const [whites, blacks, labels] = [[], [], []];
  // It starts at the C or the F below the bass, where a group of black keys starts.
  const lowest = notes[0] - (notes[0] % 12) + (notes[0] % 12 < 5 ? 0 : 5);
  for (let note = lowest; whites.length < whiteKeys; note++) {
    const edge = 1 + whites.length * width;
    const isBlack = BLACK_KEYS.includes(note % 12);
    const box = isBlack
      ? { x: edge - blackWidth / 2, width: blackWidth, height: blackHeight }
      : { x: edge, width, height };
    const index = notes.indexOf(note);
    const kind = `${isBlack ? "black" : "white"}${index < 0 ? "" : " down"}`;
    (isBlack ? blacks : whites).push(drawing("rect", { ...box, y: 1, rx: 1.5, class: kind }));
    if (index >= 0) {
      const centre = box.x + box.width / 2;
      labels.push(drawing("circle", { cx: centre, cy: box.height - 6, r: 2.2 }));
    }
  }
  const label = `${name.spoken} on the piano: ${name.keys.join(", ")}`;
  const fullWidth = whiteKeys * width + 2;
  return drawing(
    "svg",
    { class: "keyboard", viewBox: `0 0 ${fullWidth} 80`, role: "img", "aria-label": label },
    ...whites,
    ...blacks,
    ...labels,
    drawing("text", { x: fullWidth / 2, y: 72 }, name.keys.join("\u2002")),
  );
}
