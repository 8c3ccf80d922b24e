// The player's controls: play, position, speed, click, chords and count-in.

import { colourOf } from "./chart.js";
import { byId, clamp, clockTime, element, percent, setText } from "./elements.js";
import { on } from "./events.js";
import { player } from "./player.js";
import { beats, indexAt, song } from "./song.js";
import { change, LIMITS, practice } from "./state.js";

const SWITCHES = { click: "click", chords: "chords", countIn: "count-in" };

export function connectTransport() {
  byId("play").addEventListener("click", () => player.toggle());
  byId("slower").addEventListener("click", () => changeSpeed(-1));
  byId("faster").addEventListener("click", () => changeSpeed(1));
  byId("speed").addEventListener("click", () => player.setSpeed(1));
  for (const [name, id] of Object.entries(SWITCHES)) {
    byId(id).addEventListener("click", () => change({ [name]: !practice[name] }));
  }
  byId("position").addEventListener("input", ({ target }) => player.seek(target.valueAsNumber));
  on("drawn", showSong);
  on("drawn", showPractice);
  on("practice", showPractice);
  on("tick", showTime);
}

function showSong() {
  byId("click").disabled = !beats.length;
  byId("count-in").disabled = !beats.length;
  byId("position").max = song.duration;
  byId("duration").textContent = clockTime(song.duration);
  byId("parts").replaceChildren(...song.onScreen.map(timelinePart));
}

function showPractice() {
  for (const [name, id] of Object.entries(SWITCHES)) {
    byId(id).setAttribute("aria-pressed", practice[name]);
  }
  const speed = percent(practice.speed);
  setText(byId("speed"), speed);
  byId("speed").setAttribute("aria-label", `Speed ${speed}; go back to 100%`);
}

function showTime() {
  const { time, isPlaying, countIn } = player;
  const action = isPlaying ? "Pause" : "Play";
  const play = byId("play");
  if (play.getAttribute("aria-label") !== action) {
    play.setAttribute("aria-label", action);
    play.querySelector("use").setAttribute("href", `#icon-${action.toLowerCase()}`);
    document.body.classList.toggle("playing", isPlaying);
  }
  // Moving the slider lays the page out again, so it waits until the move would show.
  const position = byId("position");
  const played = `${((100 * time) / song.duration).toFixed(1)}%`;
  if (position.style.getPropertyValue("--played") !== played) {
    position.style.setProperty("--played", played);
    position.value = time;
  }
  if (byId("elapsed").textContent !== clockTime(time)) {
    byId("elapsed").textContent = clockTime(time);
    position.setAttribute("aria-valuetext", clockTime(time));
  }
  const counted = countIn?.clicks[indexAt(countIn.clicks, performance.now() / 1000)];
  setText(byId("count"), String(counted?.beat ?? ""));
}

function changeSpeed(tenths) {
  player.setSpeed(clamp((Math.round(10 * practice.speed) + tenths) / 10, ...LIMITS.speed));
}

function timelinePart(section) {
  const left = (100 * section.start) / song.duration;
  const width = (100 * (section.end - section.start)) / song.duration;
  const style = `left: ${left}%; width: ${width}%; ${colourOf(section)}`;
  return element("span", { style }, element("span", {}, section.label));
}
