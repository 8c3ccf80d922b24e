// Small parts that the editor's panels share.

import { clockTime, element, icon } from "../../../charts/page/static/elements.js";
import { bars } from "../../../charts/page/static/song.js";
import { barOf } from "./selection.js";

export function actionButton(attributes, action, ...children) {
  const node = element("button", { type: "button", class: "toggle", ...attributes }, ...children);
  node.addEventListener("click", action);
  return node;
}

export function hearButton(words, action) {
  return actionButton({ class: "hear", "aria-label": words, title: words }, action, icon("hear"));
}

/** "bar 12", or a time where there are no bars. */
export function placeName(span) {
  const number = barOf(span);
  return bars[number]?.firstBeat ? `bar ${number + 1}` : clockTime(span.start);
}

/** What a form does is `submit`, which gives "" or a refusal to show in its `.refusal`. */
export function onSubmit(form, submit) {
  const place = form.querySelector(".refusal");
  form.addEventListener("submit", async (event) => {
    event.preventDefault();
    place.textContent = await submit(event.submitter);
    form.querySelector("[type=text]")?.setAttribute("aria-invalid", Boolean(place.textContent));
  });
  form.addEventListener("input", () => clearRefusal(form));
}

export function clearRefusal(form) {
  form.querySelector(".refusal").textContent = "";
  form.querySelector("[type=text]")?.removeAttribute("aria-invalid");
}
