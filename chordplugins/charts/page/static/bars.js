// Drawing one bar, for the screen or for paper.

import { clockTime, element, percent, typesetName, widthOfName } from "./elements.js";
import {
  alternativesOf,
  bars,
  lookAlike,
  nameAsText,
  nameOf,
  shapeOf,
  song,
  spokenName,
} from "./song.js";
import { view } from "./state.js";

const GAP_IN_LETTERS = 0.8;

/** For each of `bars`: its `node`, and its `symbols` with their `node`, `chord`, `start` and `end`. */
export const drawnBars = [];

/** Equal for chords that look the same, though their numbers change with the song. */
export function lookOf(chord) {
  return [song.chords[chord].label, nameAsText(chord), ...Object.values(view)].join();
}

/** If the bar looks as it did when it was last drawn, the `old` elements are kept. */
export function screenBar(bar, old) {
  const { times, start, end } = bars[bar.number];
  const look = JSON.stringify([bar, times], (key, value) =>
    key === "chord" ? lookOf(value) : value,
  );
  const isKept = old?.look === look;
  const symbols = distinctSymbols(bar).map((symbol, index) => {
    const { beat, beats, chord } = symbol;
    const span = { start: times[beat], end: times[beat + beats] ?? end };
    const node = isKept ? old.symbols[index].node : drawSymbol(symbol, alternativesOf(symbol));
    Object.assign(node.dataset, isKept ? { chord } : { ...span, beat, chord });
    return { ...symbol, ...span, node };
  });
  if (isKept) {
    drawnBars[bar.number] = { ...old, symbols };
    return old.node;
  }
  const place = bar.beats ? `Bar ${bar.number + 1}` : clockTime(start);
  const ticks = Array.from({ length: bar.beats ?? 0 }, () => element("span"));
  const node = element(
    "button",
    {
      type: "button",
      class: "bar",
      tabindex: -1,
      "data-bar": bar.number,
      "data-start": start,
      "data-end": end,
      "aria-label": `${place}: ${symbols.map(describeSymbol).join("; ")}`,
    },
    timeSignature(bar),
    symbolRow(symbols),
    bar.beats
      ? element("span", { class: "ticks" }, ...ticks)
      : element("span", { class: "time" }, clockTime(start)),
  );
  drawnBars[bar.number] = { node, symbols, ticks, look };
  return node;
}

export function paperBar(bar) {
  const symbols = distinctSymbols(bar).map((symbol) => ({ ...symbol, node: drawSymbol(symbol) }));
  if (symbols.some((symbol) => symbol.beats !== symbols[0].beats)) {
    for (const { node, beats } of symbols) {
      node.append(element("span", { class: "slashes" }, "/".repeat(beats)));
    }
  }
  const time = !bar.beats && element("span", { class: "time" }, clockTime(bar.start));
  return element("div", { class: "bar" }, time, timeSignature(bar), symbolRow(symbols));
}

/** Simplifying can make neighbours the same. Each symbol is told how many `beats` it lasts. */
function distinctSymbols(bar) {
  const kept = bar.symbols.filter(
    (symbol, index) => index === 0 || !lookAlike(symbol.chord, bar.symbols[index - 1].chord),
  );
  return kept.map((symbol, index) => ({
    ...symbol,
    beats: (kept[index + 1]?.beat ?? bar.beats ?? 1) - symbol.beat,
  }));
}

function drawSymbol({ chord, beats }, alternatives) {
  const name = typesetName(nameOf(chord));
  name.classList.toggle("doubtful", Boolean(alternatives));
  name.classList.toggle("silent", !shapeOf(chord));
  const [runnerUp] = alternatives ?? [];
  if (alternatives) {
    const others = alternatives.map(
      (other) => `${nameAsText(other.chord)} ${percent(other.probability)}`,
    );
    name.title = ["Doubtful", ...others].join(", or ");
  }
  return element(
    "span",
    { class: "symbol", style: `--beats: ${beats}` },
    name,
    runnerUp && element("span", { class: "or" }, typesetName(nameOf(runnerUp.chord), "runner-up")),
  );
}

/** The style sheet shrinks the names to fit. */
function symbolRow(symbols) {
  const style = `--letters: ${widthInLetters(symbols)}`;
  return element("span", { class: "symbols", style }, ...symbols.map((symbol) => symbol.node));
}

export function widthInLetters(symbols) {
  return symbols.reduce((sum, { chord }) => sum + widthOfName(nameOf(chord)) + GAP_IN_LETTERS, 0);
}

function timeSignature({ metre }) {
  const figures = metre?.split("/").map((figure) => element("span", {}, figure));
  return figures && element("span", { class: "metre" }, ...figures);
}

function describeSymbol(symbol) {
  const beat = symbol.beat ? ` on beat ${symbol.beat + 1}` : "";
  const others = alternativesOf(symbol)?.map((other) => `, or ${spokenName(other.chord)}`);
  return `${spokenName(symbol.chord)}${beat}${others ? `, doubtful${others.join("")}` : ""}`;
}
