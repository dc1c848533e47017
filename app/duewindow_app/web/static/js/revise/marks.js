// What the chart shows of the edits, and of a move that is being tried.

import { fill, svg } from "../dom.js";

const OUTLINE_PX = 16;

const percent = (share) => `${share * 100}%`;

export class Marks {
  #gantt;

  constructor(gantt) {
    this.#gantt = gantt;
  }

  get #chart() {
    return this.#gantt.view.chart;
  }

  /** Scrolls the chart to the place that is being tried, and returns its mark. */
  reveal({ place }) {
    const { row, time } = this.#slotAt(place);
    for (const near of this.#chart.isBoard ? [row] : [row - 1, row])
      this.#gantt.view.reveal({ row: near, start: time, end: time });
    return this.#gantt.overlay.lastChild;
  }

  draw(edits, mover) {
    const jobs = this.#chart.jobs.filter(({ isRunning }) => !isRunning);
    const isEdited = ({ id }) => edits.find("change", id) || edits.find("move", id);
    fill(
      this.#gantt.overlay,
      jobs.filter(({ id }) => !edits.stays(id)).map((job) => this.#over("leaving", job)),
      jobs.filter(isEdited).map((job) => this.#over("edited", job)),
      edits.all("stop").map((stop) => this.#stop(stop)),
      edits.now !== undefined && this.#now(edits.now),
      edits.all("move").map((move) => this.#slot("kept", move)),
      mover.verdict?.rows && this.#outlines(mover, edits.plan),
      mover.place && this.#slot(mover.verdict?.broken?.length ? "broken" : "tried", mover.place),
    );
  }

  #line(id) {
    return this.#chart.lines.find((line) => line.id === id) ?? this.#chart.lines[0];
  }

  #across({ start, end }) {
    const { shareOf } = this.#chart;
    return { x: percent(shareOf(start)), width: percent(shareOf(end) - shareOf(start)) };
  }

  #over(kind, { element }) {
    const box = element.querySelector("rect.row").cloneNode();
    box.setAttribute("class", `mark-${kind}`);
    return box;
  }

  #stop(stop) {
    const [{ row, rows }, { rowHeight }] = [this.#line(stop.machine), this.#gantt.view];
    return svg("rect", {
      class: "mark-stop",
      y: row * rowHeight,
      height: rows * rowHeight,
      ...this.#across(stop),
    });
  }

  #now(time) {
    const x = percent(this.#chart.shareOf(time));
    return svg("line", { class: "mark-now", x1: x, x2: x, y2: "100%" });
  }

  /** The row and the time at which a place lies. */
  #slotAt({ line, after }) {
    const { jobs, byId, isBoard } = this.#chart;
    const own = jobs.filter((job) => job.line === line);
    const before = byId.get(after) ?? own.find(({ isRunning }) => isRunning);
    const { row } = this.#line(line);
    const time = before?.end ?? own[0]?.start ?? this.#gantt.view.middle;
    return { row: isBoard || before?.line !== line ? row : before.row + 1, time };
  }

  /** A line between two bars or two rows, where an order is to go. */
  #slot(kind, place) {
    const [{ row, time }, { rowHeight }] = [this.#slotAt(place), this.#gantt.view];
    const [x, y] = [percent(time), Math.max(row * rowHeight, 1)];
    const ends = this.#chart.isBoard ? { x1: x, x2: x, y2: y + rowHeight - 1 } : { x2: "100%", y2: y };
    return svg("line", { class: `mark-slot ${kind}`, y1: y, ...ends });
  }

  /** The moved order at its new place and, where each has a row, the others whose times would change. */
  #outlines({ id, place, verdict }, plan) {
    const [{ byId, isBoard, bars }, { rowHeight }] = [this.#chart, this.#gantt.view];
    const outline = (kind, middle, row) =>
      svg("rect", {
        class: kind,
        y: Math.max(middle - OUTLINE_PX / 2, 1),
        height: OUTLINE_PX,
        rx: 2,
        ...this.#across(row),
      });
    const isShifted = (row) =>
      !isBoard && row.id !== id && byId.has(row.id) && plan.rows.get(row.id)?.end !== row.end;
    const middle = this.#slotAt(place).row * rowHeight + (isBoard ? bars.top + bars.height / 2 : 0);
    return svg(
      "g",
      {},
      [...verdict.rows.values()]
        .filter(isShifted)
        .map((row) => outline("mark-shifted", (byId.get(row.id).row + 0.5) * rowHeight, row)),
      outline("mark-moved", middle, verdict.rows.get(id)),
    );
  }
}
