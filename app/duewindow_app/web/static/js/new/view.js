// From a file or typed orders to a submitted solve: have them read, change the plant, then choose formulation and time.

import { download, post, send } from "../api.js";
import { fill, html, instantiate, onPress, say } from "../dom.js";
import { showRecent } from "../list.js";
import { describePlant } from "../plant/sheets.js";
import { refusalNotice } from "../revise/forms/forecast.js";
import { NewPlant } from "./plant.js";
import { preview } from "./preview.js";
import { Reader } from "./reader.js";
import { openTypedOrders, TYPED_FILE } from "./typed.js";

const PLANT_HINT = "Add or change shifts, stops, lines, changeovers and campaigns.";

function offerFormulations(ui, { formulations, misfits }) {
  const select = ui.settings.elements.formulation;
  for (const option of select.options) option.disabled = !formulations.includes(option.value);
  if (select.selectedOptions[0].disabled) select.value = "auto";
  const reasons = [...new Set(Object.values(misfits))];
  ui.misfits.hidden = !reasons.length;
  fill(
    ui.misfits.querySelector("ul"),
    reasons.map((reason) => html("li", {}, reason)),
  );
}

function offerExamples(ui, reader) {
  onPress(ui.template, ui.refusal, () => download("v1/template.xlsx", "duewindow template.xlsx"));
  for (const button of ui.examples.querySelectorAll("[data-example]")) {
    const name = `${button.dataset.example}.json`;
    onPress(button, ui.refusal, async () =>
      reader.files.open(new File([await (await send(`examples/${name}`)).blob()], name)),
    );
  }
}

function offerAmending(ui, reader, plant, signal) {
  const type = () => openTypedOrders(signal, (file) => reader.files.drop([file]));
  for (const button of [ui.type, ui.retype]) button.addEventListener("click", type);
  ui.plant.addEventListener("click", () => plant.edit(signal, () => reader.readAgain()));
  ui.undoPlant.addEventListener("click", () => {
    plant.changes = undefined;
    reader.readAgain();
  });
}

function showAmending(ui, reader, { changes }, isRead) {
  ui.retype.hidden = reader.files.current.file?.name !== TYPED_FILE;
  ui.plant.hidden = !isRead;
  ui.undoPlant.hidden = !changes;
  say(
    ui.plantNote,
    changes ? `Changed here: ${describePlant(changes).join(" · ")}` : isRead ? PLANT_HINT : "",
  );
  ui.amend.hidden = ui.retype.hidden && !isRead && !changes;
}

export function showNew(main, signal) {
  const ui = instantiate("new-view", main);
  const plant = new NewPlant();
  const reader = new Reader(ui.reader, ui.preview, signal, {
    check: (body, signal) => plant.check(body, signal),
    onUnsettled() {
      ui.welcome.hidden = ui.examples.hidden = ui.recent.hidden = ui.settings.hidden = true;
      showAmending(ui, reader, plant, false);
      fill(ui.refusal);
    },
    onRead(report) {
      showAmending(ui, reader, plant, true);
      if (plant.refusal) {
        fill(ui.preview);
        return fill(ui.refusal, refusalNotice(plant.refusal, report));
      }
      offerFormulations(ui, report);
      fill(
        ui.preview,
        preview(report, reader.files.current, () => reader.changeStart()),
      );
      ui.settings.hidden = false;
      if (!reader.isAtColumns) ui.submit.focus({ preventScroll: true });
    },
  });
  onPress(ui.submit, ui.refusal, async () => {
    const settings = Object.fromEntries(new FormData(ui.settings));
    const request = plant.changes
      ? { json: await plant.request(reader.files.current.file, settings) }
      : { body: reader.form(settings) };
    location.hash = `#/solves/${(await post("v1/solves", { ...request, signal })).id}`;
  });
  offerExamples(ui, reader);
  offerAmending(ui, reader, plant, signal);
  showRecent(ui.recent, signal);
}
