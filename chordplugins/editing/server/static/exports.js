// The menu of formats. Charts come as they are shown: transposed, with the capo, or in numerals.

import { byId, element } from "../../../charts/page/static/elements.js";
import { capoFret, extensionData } from "../../../charts/page/static/song.js";
import { view } from "../../../charts/page/static/state.js";
import { addressOf } from "./connection.js";
import { actionButton } from "./controls.js";

const dialog = byId("export-dialog");
const refusal = dialog.querySelector(".refusal");

/** Fetched and not linked, so that a refusal is told here and not saved as a file. */
async function download(format) {
  const query = { transpose: view.transpose, capo: capoFret(), notation: view.notation };
  refusal.textContent = "Writing it…";
  try {
    const response = await fetch(addressOf(`/export/${format}`, query));
    if (!response.ok) {
      refusal.textContent = (await response.json()).error;
      return;
    }
    const name = decodeURIComponent(response.headers.get("Content-Disposition").split("''")[1]);
    element("a", { href: URL.createObjectURL(await response.blob()), download: name }).click();
    dialog.close();
  } catch {
    refusal.textContent = "The editor did not answer. Has it stopped?";
  }
}

function formatButton({ name, description }) {
  const attributes = { class: "format", "data-format": name };
  return actionButton(attributes, () => download(name), element("b", {}, name), description);
}

byId("formats").append(...extensionData.exports.map(formatButton));
byId("open-export").addEventListener("click", () => {
  refusal.textContent = "";
  dialog.showModal();
});
byId("print-chart").addEventListener("click", () => {
  dialog.close();
  window.print();
});
