// Revising the plan that is shown: joins the edits, the chart, the forms and the questions.

import { acceptDrops } from "../new/files.js";
import { Desk } from "./desk.js";
import { Dock } from "./dock.js";
import { openExport } from "./export/view.js";
import { openBreakdownForm, openEndForm } from "./forms/breakdown.js";
import { openNewOrderForm, openOrderForm } from "./forms/order.js";
import { openPlant } from "./forms/plant.js";
import { openNowForm, openProgressForm } from "./forms/progress.js";
import { Marks } from "./marks.js";
import { Gestures } from "./moving/gestures.js";
import { Mover } from "./moving/mover.js";
import { Panel } from "./panel.js";
import { Plan } from "./plan.js";
import { askOnTime, askWhenReady } from "./questions/ask.js";

/** Returns the desk. */
export async function offerRevising(ui, gantt, { solve, request, standing }, signal) {
  const desk = new Desk(await Plan.load(solve, request, signal), standing);
  const mover = new Mover(desk, signal);
  const marks = new Marks(gantt);
  const addOrder = (draft) =>
    openNewOrderForm(
      desk,
      signal,
      (order) => askWhenReady(desk, signal, order, () => addOrder(order)),
      draft,
    );
  const readExport = (files) => openExport(desk, signal, files, () => panel.focus());
  const actions = {
    setNow: () => openNowForm(desk, signal),
    addOrder: () => addOrder(),
    addBreakdown: () => openBreakdownForm(desk, signal),
    changeBreakdown: (stop) => openBreakdownForm(desk, signal, stop),
    endBreakdown: () => openEndForm(desk, signal),
    editPlant: () => openPlant(desk, signal),
    readExport: () => readExport(),
    changeOrder: (id) => openOrderForm(desk, id, signal),
    setProgress: (id) => openProgressForm(desk, id, signal),
    askOnTime: (id) => askOnTime(desk, signal, desk.edits.order(id)),
    showEdits: () => panel.focus(),
    showMove: () => mover.place && dock.uncover(marks.reveal(mover)),
  };
  const panel = new Panel(ui.revise, desk, actions, signal);
  const dock = new Dock(ui.dock, { desk, mover }, actions, signal);
  new Gestures({ gantt, desk, mover, dock }, actions.showMove, signal);
  acceptDrops(ui.revise, signal, (files) => document.querySelector("dialog[open]") ?? readExport(files));
  for (const source of [desk, mover, gantt])
    source.addEventListener("change", () => marks.draw(desk.edits, mover));
  marks.draw(desk.edits, mover);
  return desk;
}
