// Moving an order in the chart: by dragging its bar or its name, or with Alt and the arrow keys.

import { announcePick } from "../../chart/pick.js";
import { neighbours, placeAtTime } from "./trial.js";

const GRIP_PX = 6; // A short job's bar is too thin to hit.
const LEAST_DRAG_PX = 5;
const EDGE_PX = 28;
const SCROLL_PX = 9;

export class Gestures {
  #gantt;
  #desk;
  #mover;
  #marks;
  #dock;
  #showMove;
  /** The job that is held, where it was taken, and the pointer's latest event once it has moved. */
  #drag = null;

  constructor({ gantt, desk, mover, marks, dock }, showMove, signal) {
    this.#showMove = showMove;
    [this.#gantt, this.#desk, this.#mover, this.#marks, this.#dock] = [gantt, desk, mover, marks, dock];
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
    const { row } = this.#gantt.placeAt(event);
    const job = view.jobs.find((job) => job.row === Math.floor(row));
    if (!job || !this.#desk.edits.stays(job.id)) return null;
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

  /** Along its own row or a line's strip, the time decides an order's place. Anywhere else the row does. */
  #aim({ job, fromTime, at }) {
    const { edits, plan } = this.#desk;
    const { time, row, line: strip } = this.#gantt.placeAt(at);
    const moveTo = (place) => this.#mover.moveTo(job.id, place);
    if (row === undefined)
      return moveTo(placeAtTime(edits, job.id, plan.lines[strip], this.#marks.timeAt(time)));
    if (Math.floor(row) === job.row) {
      if (!plan.rows.has(job.id)) return this.#mover.undo();
      const edge = time > fromTime ? job.end : job.start;
      return moveTo(
        placeAtTime(edits, job.id, plan.lines[job.group], this.#marks.timeAt(edge + time - fromTime)),
      );
    }
    const line = plan.lines.findLast((line) => this.#marks.headingRow(line) <= row) ?? plan.lines[0];
    const isAbove = (id) =>
      !edits.find("move", id) && this.#marks.rowOf(id) + (this.#marks.rowOf(id) < job.row ? 1 : 0) <= row;
    moveTo({ line, after: neighbours(edits, job.id, line).findLast(isAbove) ?? null });
  }

  #scrollAtEdges(drag) {
    if (drag !== this.#drag) return;
    const { frame } = this.#gantt;
    const { clientY } = drag.at;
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
    requestAnimationFrame(() => this.#scrollAtEdges(drag));
  }

  #press(event) {
    const mover = this.#mover;
    if (event.key === "Escape" && (mover.id !== null || this.#drag)) {
      this.#release();
      return mover.undo();
    }
    const job = this.#gantt.view.jobs.find(({ element }) => element === event.target);
    const step = { ArrowUp: -1, ArrowDown: 1 }[event.key];
    if (!job || !step || !event.altKey) return;
    event.preventDefault();
    if (event.shiftKey) mover.stepLine(job.id, step);
    else mover.step(job.id, step);
    this.#showMove();
  }
}
