// From a file to a submitted solve: have it read, then choose formulation and time.

import { download, post, send } from "../api.js";
import { fill, html, instantiate, onPress } from "../dom.js";
import { showRecent } from "../list.js";
import { preview } from "./preview.js";
import { Reader } from "./reader.js";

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

export function showNew(main, signal) {
  const ui = instantiate("new-view", main);
  const reader = new Reader(ui.reader, ui.preview, signal, {
    onUnsettled() {
      ui.welcome.hidden = ui.examples.hidden = ui.recent.hidden = ui.settings.hidden = true;
      fill(ui.refusal);
    },
    onRead(report) {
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
    const body = reader.form(Object.fromEntries(new FormData(ui.settings)));
    location.hash = `#/solves/${(await post("v1/solves", { body, signal })).id}`;
  });
  offerExamples(ui, reader);
  showRecent(ui.recent, signal);
}
