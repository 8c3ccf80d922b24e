// Drawing the chart: bar by bar for the screen, and with repeats for paper.

import { drawnBars, lookOf, paperBar, screenBar, widthInLetters } from "./bars.js";
import { diagramOf } from "./diagrams.js";
import {
  byId,
  clockTime,
  element,
  icon,
  renewed,
  setChildren,
  typesetName,
  withAccidentals,
} from "./elements.js";
import {
  asFingered,
  capoFret,
  isInNumerals,
  letterNameOf,
  lookAlike,
  movedBy,
  nameAsText,
  nameOf,
  shapeOf,
  song,
} from "./song.js";
import { view } from "./state.js";

const BARS_IN_A_LINE = 4;
const LETTERS_IN_A_NARROW_BAR = 7;
const SECTION_COLOURS = 6;
const ROOMY_LINES_ON_A_SHEET = 27;
const LINES_IN_A_ROW_OF_SHAPES = 4;
const LAY_OUT_THE_REST_AFTER_MILLISECONDS = 400;

let layOutTheRest = null;
/** The buttons in the list of shapes, by their chords' looks. */
let cards = new Map();

/** A style that gives all sections of the same music one colour: A and A2, Verse and Verse (2). */
export function colourOf(section) {
  const partOf = ({ label }) => label.replace(/^(.+?) ?\(?\d+\)?$/, "$1");
  const index = [...new Set(song.onScreen.map(partOf))].filter(Boolean).indexOf(partOf(section));
  return index < 0 ? "" : `--part: var(--part-${index % SECTION_COLOURS})`;
}

export function drawCharts() {
  drawScreen();
  if (!song.onScreen.length) {
    byId("chart").append(element("p", { class: "empty" }, "No chords were heard."));
  }
  const crowded = drawnBars.filter((bar) => widthInLetters(bar.symbols) > LETTERS_IN_A_NARROW_BAR);
  byId("chart").classList.toggle("crowded", crowded.length > drawnBars.length / 4);
  byId("legend").hidden = !byId("chart").querySelector(".doubtful");
  byId("paper").replaceChildren(...song.onPaper.map(paperSection));
  drawShapeList();
}

/** An edit changes few bars, so all elements that it leaves alone are kept. */
function drawScreen() {
  const chart = byId("chart");
  const [sections, lines] = [".section", ".line"].map((kind) => [...chart.querySelectorAll(kind)]);
  const heights = lines.map((line) => line.offsetHeight);
  const old = { sections, lines, bars: drawnBars.splice(0) };
  setChildren(
    chart,
    song.onScreen.map((section, index) => screenSection(section, index, old)),
  );
  const kept = drawnBars.filter(({ node }, number) => node === old.bars[number]?.node);
  if (heights.length && kept.length < drawnBars.length / 2) {
    layOutWhatShowsFirst(chart, heights);
  }
}

/** So that a large change shows at once, lines out of view keep their old heights for a moment. */
function layOutWhatShowsFirst(chart, heights) {
  chart.querySelectorAll(".line").forEach((line, index) => {
    line.style.containIntrinsicHeight = `${heights[index] ?? heights[0]}px`;
  });
  chart.classList.add("just-redrawn");
  clearTimeout(layOutTheRest);
  layOutTheRest = setTimeout(
    () => chart.classList.remove("just-redrawn"),
    LAY_OUT_THE_REST_AFTER_MILLISECONDS,
  );
}

function screenSection(section, index, old) {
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
  return renewed(
    old.sections[index],
    "section",
    {
      class: `section ${section.kind}`,
      style: colourOf(section),
      "data-index": index,
      "data-start": section.start,
      "data-end": section.end,
    },
    isWorthAHeading && heading,
    ...drawLines(section, (bar) => screenBar(bar, old.bars[bar.number]), old.lines),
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

function drawLines(section, drawBar, oldLines = []) {
  return section.lines.flatMap((line, index) => {
    const cells = line.bars.map(drawBar);
    const columns = Math.max(BARS_IN_A_LINE, line.indent + cells.length);
    if (line.indent) {
      cells[0].style.gridColumnStart = line.indent + 1;
    }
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
      renewed(oldLines.shift(), "div", { class: "line", style: `--columns: ${columns}` }, ...cells),
    ];
  });
}

function changes(key, tempo) {
  const shapes = key && capoFret() && ` (shapes in ${asFingered(key)})`;
  const news = [
    key && `Key: ${movedBy(view.transpose, key)}${shapes || ""}`,
    tempo && `Tempo: ${tempo} bpm`,
  ];
  const text = news.filter(Boolean).join(" · ");
  return text && element("p", { class: "change" }, ...withAccidentals(text));
}

function drawShapeList() {
  const chords = [];
  // After a change of key, one chord has two numerals.
  const isSame = (one, other) =>
    lookAlike(one, other) && (!isInNumerals() || nameAsText(one) === nameAsText(other));
  for (const { chord } of drawnBars.flatMap((bar) => bar.symbols)) {
    if (shapeOf(chord) && !chords.some((earlier) => isSame(earlier, chord))) {
      chords.push(chord);
    }
  }
  cards = new Map(
    chords.map((chord) => {
      const card = cards.get(lookOf(chord)) ?? shapeCard(chord);
      card.dataset.hear = chord;
      return [lookOf(chord), card];
    }),
  );
  setChildren(byId("shape-list"), [...cards.values()]);
  byId("shapes").hidden = !cards.size;
  shareOutPaper(cards.size);
}

function shapeCard(chord) {
  return element(
    "button",
    { type: "button", title: "Hear it" },
    element(
      "span",
      { "aria-hidden": !isInNumerals() },
      typesetName(nameOf(chord)),
      isInNumerals() && typesetName(letterNameOf(chord), "in-letters"),
    ),
    diagramOf(chord),
  );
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
