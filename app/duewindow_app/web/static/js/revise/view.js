// Revising the plan that is shown: joins the edits, the chart, the forms and the questions.

import { fill, problemNotice } from "../dom.js";
import { acceptDrops } from "../new/files.js";
import { hasEnded } from "../outcome.js";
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

function offerRevising(ui, gantt, plan, signal) {
  const desk = new Desk(plan);
  const mover = new Mover(desk, signal);
  const marks = new Marks(gantt, plan);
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
  new Gestures({ gantt, desk, mover, marks, dock }, actions.showMove, signal);
  acceptDrops(ui.revise, signal, (files) => document.querySelector("dialog[open]") ?? readExport(files));
  for (const source of [desk, mover]) source.addEventListener("change", () => marks.draw(desk.edits, mover));
  marks.draw(desk.edits, mover);
}

export class Reviser {
  #ui;
  #gantt;
  #signal;
  #hasBegun = false;

  constructor(ui, gantt, signal) {
    [this.#ui, this.#gantt, this.#signal] = [ui, gantt, signal];
  }

  /** Waits for the solve's end, since edits refer to a schedule that holds still. */
  async show(solve, request) {
    if (this.#hasBegun || !hasEnded(solve)) return;
    this.#hasBegun = true;
    const plan = await Plan.load(solve, request, this.#signal).catch((problem) =>
      fill(this.#ui.revise, problemNotice(problem)),
    );
    if (plan) offerRevising(this.#ui, this.#gantt, plan, this.#signal);
  }
}
