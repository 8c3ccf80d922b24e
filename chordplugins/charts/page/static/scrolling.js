// The only code that scrolls the sheet. It keeps in view whichever element on show has the
// attribute `data-followed`, and gives way to the reader.

import { byId, clamp } from "./elements.js";
import { on } from "./events.js";
import { player } from "./player.js";

// After the reader has scrolled the sheet, it stays where it is for so long.
const READING_MILLISECONDS = 4000;
const LOOK_EVERY_MILLISECONDS = 200;
const GLIDE_MILLISECONDS = 300;
const SHARE_OF_A_PAGE = 0.85;

const sheet = byId("sheet");
const holders = new Set();
let readAt = -Infinity;
let pressedAt = -Infinity;
let lookedAt = -Infinity;
/** Where this module left the sheet. If it is anywhere else, the reader has moved it. */
let leftAt = 0;
let glide = null;
let size = null;

export function connectScrolling() {
  sheet.addEventListener("scroll", noticeReader);
  for (const type of ["wheel", "touchmove"]) {
    sheet.addEventListener(type, waitForReader, { passive: true });
  }
  sheet.addEventListener("pointerdown", () => {
    pressedAt = performance.now();
  });
  on("tick", followTheMusic);
  on("seek", () => {
    readAt = -Infinity;
    keepInView();
  });
  new ResizeObserver(fitNewSize).observe(sheet);
}

/** The sheet does not follow the music until every `holder` has let go. */
export function holdStill(isHeld, holder = "") {
  if (isHeld) {
    holders.add(holder);
    cancelAnimationFrame(glide);
  } else {
    holders.delete(holder);
  }
}

/** Scrolls only when `node`, or the line after it, would be hidden. */
export function reveal(node, milliseconds = GLIDE_MILLISECONDS) {
  if (!node) {
    return;
  }
  const { top, height } = placeOf(node);
  const room = Math.max(sheet.clientHeight - height, 0);
  const wanted = clamp(room - 1.1 * height, Math.min(room / 2, 4), room / 4);
  if (top < 0 || top > Math.max(room - 1.6 * height, wanted + 1)) {
    glideTo(sheet.scrollTop + top - wanted, milliseconds);
  }
}

/** As the reader asks: by so many heights of the sheet. */
export function turnPages(count) {
  waitForReader();
  const distance = count * SHARE_OF_A_PAGE * sheet.clientHeight;
  glideTo(clamp(sheet.scrollTop + distance, 0, sheet.scrollHeight), GLIDE_MILLISECONDS / 2);
}

/** Whatever `redraw` does to the heading, the chart stays under the reader's eyes. */
export function keepingPlace(redraw) {
  noticeReader();
  const { scrollTop } = sheet;
  const headingHeight = () => byId("heading").offsetHeight;
  const before = headingHeight();
  redraw();
  moveTo(scrollTop && scrollTop + headingHeight() - before);
}

function followTheMusic() {
  const now = performance.now();
  if (player.isPlaying && now - lookedAt > LOOK_EVERY_MILLISECONDS) {
    lookedAt = now;
    noticeReader();
    if (!holders.size && now - readAt > READING_MILLISECONDS) {
      keepInView();
    }
  }
}

/** If it can, the chart stays under a pointer, which may be on its way to a second bar. */
function keepInView() {
  const node = followed();
  if (performance.now() - pressedAt > READING_MILLISECONDS || !isWithin(node, sheet.clientHeight)) {
    reveal(node);
  }
}

/** After a turn of the phone, or if a panel has covered it, the bar comes back into view. */
function fitNewSize([{ contentRect }]) {
  const node = followed();
  const wasTurned = size ? contentRect.width !== size.width : player.time > 0;
  const wasInView = size && isWithin(node, size.height);
  size = { width: contentRect.width, height: sheet.clientHeight };
  leftAt = sheet.scrollTop;
  if (!holders.size && (wasTurned || wasInView)) {
    reveal(node, 0);
  }
}

function waitForReader() {
  readAt = performance.now();
  cancelAnimationFrame(glide);
}

function noticeReader() {
  if (Math.abs(sheet.scrollTop - leftAt) > 1) {
    leftAt = sheet.scrollTop;
    waitForReader();
  }
}

function followed() {
  return [...sheet.querySelectorAll("[data-followed]")].find((node) => node.offsetParent);
}

function isWithin(node, heightInView) {
  const place = node && placeOf(node);
  return place && place.top >= 0 && place.top + place.height <= heightInView;
}

function placeOf(node) {
  const { top, height } = node.getBoundingClientRect();
  return { top: top - sheet.getBoundingClientRect().top, height };
}

/** Not the browser's smooth scrolling, which could not be told from the reader's. */
function glideTo(target, milliseconds) {
  cancelAnimationFrame(glide);
  if (!milliseconds || matchMedia("(prefers-reduced-motion: reduce)").matches) {
    moveTo(target);
    return;
  }
  const [from, began] = [sheet.scrollTop, performance.now()];
  const step = () => {
    const done = Math.min((performance.now() - began) / milliseconds, 1);
    moveTo(target + (from - target) * (1 - done) ** 3);
    glide = done < 1 ? requestAnimationFrame(step) : null;
  };
  glide = requestAnimationFrame(step);
}

function moveTo(top) {
  sheet.scrollTop = top;
  leftAt = sheet.scrollTop;
}
