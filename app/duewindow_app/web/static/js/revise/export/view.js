// Updating the plan from a new export: it is read as for a new solve, and compared with the plan before it becomes edits.

import { moment } from "../../clock.js";
import { fill, html, muted, problemNotice } from "../../dom.js";
import { Reader } from "../../new/reader.js";
import { button, openDialog } from "../widgets.js";
import { formerOrders, misfit } from "./compare.js";
import { ExportForm } from "./form.js";

/** `files` are those that were dropped on the plan, if any were. `onDone()` follows once they are edits. */
export function openExport(desk, viewSignal, files, onDone) {
  const { body, close, signal } = openDialog("Update from a file", viewSignal, "wide");
  const [reading, preview] = [html("div", { class: "stack" }), html("div", { class: "stack" })];
  const accept = html("button", { class: "primary", form: "export-form", hidden: true }, "Add to the edits");
  fill(
    body,
    reading,
    preview,
    html("div", { class: "actions" }, accept, button("Cancel", close, { class: "quiet" })),
  );
  let latest;

  function finish(edits) {
    close();
    desk.set(edits);
    onDone();
  }

  async function show(report) {
    latest = report;
    try {
      const obstacle = misfit(desk.plan, report);
      if (obstacle) throw new Error(obstacle);
      const former = await formerOrders(desk.plan);
      if (report !== latest) return;
      const start =
        report.reading?.origin &&
        muted([
          `The file was read as starting ${moment(0, report.instance)}.`,
          button("Change the start", () => reader.changeStart(), { class: "link" }),
        ]);
      fill(preview, start, new ExportForm(desk, report, former, finish).element);
      accept.hidden = false;
      if (!reader.isAtColumns) preview.querySelector(".headline").focus();
    } catch (problem) {
      fill(preview, problemNotice(problem));
    }
  }

  const onUnsettled = () => ([latest, accept.hidden] = [null, true]);
  const reader = new Reader(reading, preview, signal, { onRead: show, onUnsettled });
  if (files) reader.files.drop(files);
  else reading.querySelector("button").focus();
}
