// Moving an order in the chart: by dragging its bar or its name, or with Shift and the arrow keys.

import { announcePick } from "../../chart/pick.js";
import { GRIP_PX } from "../../chart/viewport.js";
import { neighbours, placeAtTime } from "./trial.js";

const LEAST_DRAG_PX = 5;
const EDGE_PX = 28;
const SCROLL_PX = 9;

export class Gestures {
  #gantt;
  #desk;
  #mover;
  #dock;
  #showMove;
  /** The job that is held, where it was taken, and the pointer's latest event once it has moved. */
  #drag = null;

  constructor({ gantt, desk, mover, dock }, showMove, signal) {
    this.#showMove = showMove;
    [this.#gantt, this.#desk, this.#mover, this.#dock] = [gantt, desk, mover, dock];
    // Captured, so that the chart does not pan under a bar that is held.
    const listen = (type, listener) =>
      gantt.frame.addEventListener(type, listener, { capture: true, signal });
    listen("pointerdown", (event) => this.#take(event));
    listen("pointermove", (event) => this.#move(event));
    for (const type of ["pointerup", "pointercancel"]) listen(type, () => this.#release());
    listen("keydown", (event) => this.#press(event));
  }

  /** The job whose bar or name is under the pointer. A finger scrolls instead, and has the dock's buttons. */
  #grip(event) {
    if (event.pointerType === "touch" || !event.target.closest(".rows")) return null;
    const { view } = this.#gantt;
    const job = view.jobAt(event);
    if (!job || !this.#desk.edits.stays(job.id)) return null;
    if (view.chart.isBoard) return event.target.closest(".plot") && job;
    const isOnBar =
      view.timeAt(event.clientX + GRIP_PX) >= job.start && view.timeAt(event.clientX - GRIP_PX) <= job.end;
    return event.target.closest(".labels") || (isOnBar && this.#desk.plan.rows.has(job.id)) ? job : null;
  }

  #take(event) {
    const job = event.button === 0 && this.#grip(event);
    this.#drag = job ? { job, from: event, fromTime: this.#gantt.placeAt(event).time, at: null } : null;
  }

  #move(event) {
    const [drag, { frame }] = [this.#drag, this.#gantt];
    if (!drag || !event.buttons) {
      this.#release();
      return frame.classList.toggle("grippable", Boolean(this.#grip(event)));
    }
    event.stopPropagation();
    const isStarting = !drag.at;
    if (
      isStarting &&
      Math.hypot(event.clientX - drag.from.clientX, event.clientY - drag.from.clientY) < LEAST_DRAG_PX
    )
      return;
    drag.at = event;
    if (isStarting) {
      frame.setPointerCapture(event.pointerId);
      frame.classList.add("dragging");
      this.#mover.undo();
      drag.job.element.focus({ preventScroll: true });
      announcePick(drag.job.element, drag.job.id);
      this.#scrollAtEdges(drag);
    }
    this.#aim(drag);
  }

  #release() {
    this.#drag = null;
    this.#gantt.frame.classList.remove("dragging");
  }

  /** On the board, along its own row and on a line's strip, the time decides an order's place. Elsewhere the row does. */
  #aim({ job, fromTime, at }) {
    const { edits } = this.#desk;
    const { lines, byId, isBoard, timeAt } = this.#gantt.view.chart;
    const { time, row, line: strip } = this.#gantt.placeAt(at);
    const moveTo = (place) => this.#mover.moveTo(job.id, place);
    const moveAt = (line, share) => moveTo(placeAtTime(edits, job.id, line, timeAt(share)));
    if (row === undefined) return moveAt(lines[strip].id, time);
    if (Math.floor(row) === job.row) {
      if (job.line === null) return this.#mover.undo();
      return moveAt(job.line, (time > fromTime ? job.end : job.start) + time - fromTime);
    }
    const heading = isBoard ? 0 : 1;
    const line = (lines.findLast((line) => line.row - heading <= row) ?? lines[0]).id;
    if (isBoard) return moveAt(line, time);
    const isAbove = (id) =>
      !edits.find("move", id) && byId.get(id).row + Number(byId.get(id).row < job.row) <= row;
    moveTo({ line, after: neighbours(edits, job.id, line).findLast(isAbove) ?? null });
  }

  #scrollAtEdges(drag) {
    if (drag !== this.#drag) return;
    const { frame } = this.#gantt;
    const { clientX, clientY } = drag.at;
    const top = Math.max(frame.querySelector(".head").getBoundingClientRect().bottom, 0);
    const bottom = Math.min(frame.getBoundingClientRect().bottom, this.#dock.top);
    const isOnRows = this.#gantt.placeAt(drag.at).row !== undefined;
    const step = SCROLL_PX * (clientY > bottom - EDGE_PX / 2 ? 1 : isOnRows && clientY < top ? -1 : 0);
    // A bar that is taken at the edge must not run away.
    if (step && Math.abs(clientY - drag.from.clientY) > EDGE_PX) {
      const before = frame.scrollTop;
      frame.scrollTop += step;
      if (frame.scrollTop === before) scrollBy(0, step);
      this.#aim(drag);
    }
    const plot = frame.querySelector(".plot");
    const { left, right } = plot.getBoundingClientRect();
    const pan = SCROLL_PX * (clientX > right - EDGE_PX ? 1 : clientX < left + EDGE_PX ? -1 : 0);
    if (
      pan &&
      isOnRows &&
      this.#gantt.view.chart.isBoard &&
      Math.abs(clientX - drag.from.clientX) > EDGE_PX
    ) {
      plot.scrollLeft += pan;
      this.#aim(drag);
    }
    requestAnimationFrame(() => this.#scrollAtEdges(drag));
  }

  #press(event) {
    const mover = this.#mover;
    if (event.key === "Escape" && (mover.id !== null || this.#drag)) {
      this.#release();
      return mover.undo();
    }
    const job = this.#gantt.view.chart.jobs.find(({ element }) => element === event.target);
    const along = { ArrowLeft: -1, ArrowRight: 1 }[event.key];
    const across = { ArrowUp: -1, ArrowDown: 1 }[event.key];
    if (!job || !event.shiftKey || !(along || across) || !this.#desk.edits.stays(job.id)) return;
    event.preventDefault();
    if (along) mover.step(job.id, along);
    else mover.stepLine(job.id, across);
    this.#showMove();
  }
}
