// The player's controls: play, position, speed, click and chords.

import { colourOf } from "./chart.js";
import { byId, clamp, clockTime, element, percent, setText } from "./elements.js";
import { player } from "./player.js";
import { beats, song } from "./song.js";
import { setSounding, sounding } from "./sounds.js";

const SPEED_PERCENT = { least: 30, most: 150, step: 10 };

export function connectTransport() {
  byId("play").addEventListener("click", () => player.toggle());
  byId("slower").addEventListener("click", () => changeSpeed(-1));
  byId("faster").addEventListener("click", () => changeSpeed(1));
  for (const kind of Object.keys(sounding)) {
    byId(kind).addEventListener("click", () => {
      setSounding(kind, !sounding[kind]);
      byId(kind).setAttribute("aria-pressed", sounding[kind]);
    });
  }
  byId("click").disabled = !beats.length;

  const position = byId("position");
  position.max = song.duration;
  position.addEventListener("input", () => player.seek(position.valueAsNumber));
  byId("duration").textContent = clockTime(song.duration);
  byId("parts").append(...song.onScreen.map(timelinePart));
}

export function showTransport(time) {
  const action = player.isPlaying ? "Pause" : "Play";
  const play = byId("play");
  if (play.getAttribute("aria-label") !== action) {
    play.setAttribute("aria-label", action);
    play.querySelector("use").setAttribute("href", `#icon-${action.toLowerCase()}`);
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
  setText(byId("speed"), percent(player.speed));
}

function changeSpeed(steps) {
  const { least, most, step } = SPEED_PERCENT;
  player.setSpeed(clamp(Math.round(100 * player.speed) + steps * step, least, most) / 100);
}

function timelinePart(section) {
  const left = (100 * section.start) / song.duration;
  const width = (100 * (section.end - section.start)) / song.duration;
  const style = `left: ${left}%; width: ${width}%; ${colourOf(section)}`;
  return element("span", { style }, section.label);
}
