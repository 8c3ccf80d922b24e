// Drawing the chart: bar by bar for the screen, and with repeats for paper.

import { diagramOf } from "./diagrams.js";
import {
  byId,
  clockTime,
  element,
  icon,
  percent,
  typesetName,
  widthOfName,
  withAccidentals,
} from "./elements.js";
import {
  alternativesOf,
  bars,
  capoFret,
  letterNameOf,
  lookAlike,
  movedBy,
  nameAsText,
  nameOf,
  shapeOf,
  song,
  spokenName,
  view,
} from "./song.js";

const BARS_IN_A_LINE = 4;
const LETTERS_IN_A_NARROW_BAR = 7;
const GAP_IN_LETTERS = 0.8;
const SECTION_COLOURS = 6;
const ROOMY_LINES_ON_A_SHEET = 27;
const LINES_IN_A_ROW_OF_SHAPES = 4;

/** For each of `bars`: its `node`, and its `symbols`, each with a `node`, `chord` and `start`. */
export const drawnBars = [];

const partOf = (section) => section.label.replace(/^(\p{L})\d+$/u, "$1");
const partNames = [...new Set(song.onScreen.map(partOf))].filter(Boolean);

/** A style that gives all sections of the same music one colour. */
export function colourOf(section) {
  const index = partNames.indexOf(partOf(section));
  return index < 0 ? "" : `--part: var(--part-${index % SECTION_COLOURS})`;
}

export function drawCharts() {
  const sections = song.onScreen.map(screenSection);
  byId("chart").replaceChildren(...sections);
  if (!sections.length) {
    byId("chart").append(element("p", { class: "empty" }, "No chords were heard."));
  }
  const crowded = drawnBars.filter((bar) => widthInLetters(bar.symbols) > LETTERS_IN_A_NARROW_BAR);
  byId("chart").classList.toggle("crowded", crowded.length > drawnBars.length / 4);
  byId("legend").hidden = !byId("chart").querySelector(".doubtful");
  byId("paper").replaceChildren(...song.onPaper.map(paperSection));
  drawShapeList();
}

function screenSection(section, index) {
  const name = section.label ? `section ${section.label}` : section.remark || "these bars";
  const loopLabel = `Loop ${name} from ${clockTime(section.start)}`;
  const isWorthAHeading = section.label || song.onScreen.length > 1;
  const heading = element(
    "div",
    { class: "section-heading" },
    element(
      "h2",
      {},
      section.label && element("span", { class: "label" }, section.label),
      section.remark && element("span", { class: "remark" }, section.remark),
      element("span", { class: "time" }, clockTime(section.start)),
    ),
    ["bars", "free"].includes(section.kind) &&
      element(
        "button",
        { type: "button", "data-section": index, "aria-label": loopLabel, title: loopLabel },
        icon("loop"),
        "Loop",
      ),
  );
  return element(
    "section",
    { class: `section ${section.kind}`, style: colourOf(section) },
    isWorthAHeading && heading,
    ...drawLines(section, screenBar),
  );
}

function paperSection(section) {
  const { recall, label, lines } = section;
  const words = recall && `${recall.words}${lines.length ? ", then:" : ""}`;
  return element(
    "section",
    { class: `section ${section.kind}` },
    label && element("span", { class: label.length > 3 ? "label long" : "label" }, label),
    recall && changes(recall.key, section.tempo),
    section.remark && element("p", { class: "change" }, section.remark),
    recall && element("p", { class: "recall" }, words),
    ...drawLines(recall ? { ...section, tempo: null } : section, paperBar),
  );
}

function drawLines(section, drawBar) {
  return section.lines.flatMap((line, index) => {
    const cells = line.bars.map(drawBar);
    const columns = Math.max(BARS_IN_A_LINE, line.indent + cells.length);
    cells[0].style.gridColumnStart = line.indent + 1;
    cells[0].classList.toggle("starts-repeat", line.startsRepeat);
    cells.at(-1).classList.toggle("ends-repeat", line.times > 0);
    if (line.ending) {
      cells[line.ending.bar].append(element("span", { class: "ending-name" }, line.ending.name));
      for (const cell of cells.slice(line.ending.bar)) {
        cell.classList.add("ending");
      }
    } else if (line.times > 2) {
      cells.at(-1).append(element("span", { class: "times" }, `×${line.times}`));
    }
    return [
      changes(line.key, index === 0 && section.tempo),
      element("div", { class: "line", style: `--columns: ${columns}` }, ...cells),
    ];
  });
}

function changes(key, tempo) {
  const shapes = key && capoFret() && ` (shapes in ${movedBy(view.transpose - capoFret(), key)})`;
  const news = [
    key && `Key: ${movedBy(view.transpose, key)}${shapes || ""}`,
    tempo && `Tempo: ${tempo} bpm`,
  ];
  const text = news.filter(Boolean).join(" · ");
  return text && element("p", { class: "change" }, ...withAccidentals(text));
}

function screenBar(bar) {
  const { times, start } = bars[bar.number];
  const symbols = distinctSymbols(bar).map((symbol) => ({
    ...symbol,
    start: times[symbol.beat],
    node: drawSymbol(symbol, alternativesOf(symbol)),
  }));
  const place = bar.beats ? `Bar ${bar.number + 1}` : clockTime(start);
  const ticks = Array.from({ length: bar.beats ?? 0 }, () => element("span"));
  const node = element(
    "button",
    {
      type: "button",
      class: "bar",
      tabindex: -1,
      "data-bar": bar.number,
      "aria-label": `${place}: ${symbols.map(describeSymbol).join("; ")}`,
    },
    timeSignature(bar),
    symbolRow(symbols),
    bar.beats
      ? element("span", { class: "ticks" }, ...ticks)
      : element("span", { class: "time" }, clockTime(start)),
  );
  drawnBars[bar.number] = { node, symbols, ticks };
  return node;
}

function paperBar(bar) {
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
    runnerUp && element("span", { class: "or" }, ...withAccidentals(nameAsText(runnerUp.chord))),
  );
}

/** The style sheet shrinks the names to fit. */
function symbolRow(symbols) {
  const style = `--letters: ${widthInLetters(symbols)}`;
  return element("span", { class: "symbols", style }, ...symbols.map((symbol) => symbol.node));
}

function widthInLetters(symbols) {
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

function drawShapeList() {
  const chords = [];
  for (const { chord } of drawnBars.flatMap((bar) => bar.symbols)) {
    if (shapeOf(chord) && !chords.some((earlier) => lookAlike(earlier, chord))) {
      chords.push(chord);
    }
  }
  const cards = chords.map((chord) =>
    element(
      "button",
      { type: "button", "data-hear": chord, title: "Hear it" },
      element("span", { "aria-hidden": true }, typesetName(letterNameOf(chord))),
      diagramOf(chord),
    ),
  );
  byId("shape-list").replaceChildren(...cards);
  byId("shapes").hidden = !cards.length;
  shareOutPaper(cards.length);
}

/** Diagrams are printed if they leave the chart room. The style sheet then sizes its lines. */
function shareOutPaper(shapeCount) {
  const paper = byId("paper");
  const lines = paper.querySelectorAll(".line, .recall").length;
  const shapeRows = Math.ceil(shapeCount / (view.instrument === "piano" ? 6 : 10));
  const fits = lines + LINES_IN_A_ROW_OF_SHAPES * shapeRows <= ROOMY_LINES_ON_A_SHEET;
  byId("shapes").classList.toggle("unprinted", !fits);
  paper.style.setProperty("--lines", lines);
  paper.style.setProperty("--gaps", paper.querySelectorAll(".section, .change, .long").length);
  paper.style.setProperty("--shape-rows", fits ? shapeRows : 0);
}
