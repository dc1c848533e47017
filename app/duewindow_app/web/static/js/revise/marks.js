// What the chart shows of the edits, and of a move that is being tried.

import { fill, svg } from "../dom.js";

const OUTLINE_PX = 16;

export class Marks {
  #gantt;
  #plan;
  #jobs;
  #scale;

  constructor(gantt, plan) {
    [this.#gantt, this.#plan] = [gantt, plan];
    this.#jobs = new Map(gantt.view.jobs.map((job) => [job.id, job]));
    // The chart's time is a share of its width. The first start and the last end give the scale.
    const rows = plan.result.schedule;
    if (!rows.length) return;
    const first = rows.reduce((best, row) => (row.start < best.start ? row : best));
    const last = rows.reduce((best, row) => (row.end > best.end ? row : best));
    const [left, right] = [this.#jobs.get(first.id).start, this.#jobs.get(last.id).end];
    const span = (last.end - first.start) / (right - left);
    this.#scale = { span, zero: first.start - left * span };
  }

  timeAt(share) {
    return this.#scale ? this.#scale.zero + share * this.#scale.span : 0;
  }

  rowOf(id) {
    return this.#jobs.get(id).row;
  }

  /** The row of a line's heading, or -1 where the chart has none. */
  headingRow(line) {
    const above = this.#rowsOf(line).first - 1;
    return above - Number(this.#gantt.view.runningRows.has(above));
  }

  /** Scrolls the chart to the place that is being tried, and returns its mark. */
  reveal({ id, place }) {
    const neighbour = this.#jobs.get(place.after ?? this.#plan.sequence().get(place.line)[0] ?? id);
    const slot = this.#slotRow(place);
    for (const row of [slot - 1, slot]) this.#gantt.view.reveal({ ...neighbour, row });
    return this.#gantt.overlay.lastChild;
  }

  draw(edits, mover) {
    const { plan } = edits;
    const leaving = [...plan.orders.keys()].filter((id) => !edits.stays(id));
    const edited = edits.list.filter(({ kind }) => kind === "change" || kind === "move");
    fill(
      this.#gantt.overlay,
      leaving.map((id) => this.#band("leaving", this.rowOf(id), 1)),
      [...new Set(edited.map(({ id }) => id))].map((id) => this.#band("edited", this.rowOf(id), 1)),
      this.#scale && edits.all("stop").map((stop) => this.#stop(stop)),
      this.#scale && edits.now !== undefined && this.#now(edits.now),
      edits.all("move").map((move) => this.#slot("kept", move)),
      this.#scale && mover.verdict?.rows && this.#outlines(mover),
      mover.place && this.#slot(mover.verdict?.broken?.length ? "broken" : "tried", mover.place),
    );
  }

  #rowsOf(line) {
    let first = 0;
    for (const [name, ids] of this.#plan.sequence()) {
      if (this.#plan.instance.machines) first++;
      if (ids.length) first = this.rowOf(ids[0]);
      else if (this.#gantt.view.runningRows.has(first)) first++;
      if (name === line) return { first, count: ids.length };
      first += ids.length;
    }
  }

  #x(time) {
    return ((time - this.#scale.zero) / this.#scale.span) * 100;
  }

  #across({ start, end }) {
    return { x: `${this.#x(start)}%`, width: `${this.#x(end) - this.#x(start)}%` };
  }

  #band(kind, row, rows, across = { width: "100%" }) {
    const { rowHeight } = this.#gantt.view;
    return svg("rect", { class: `mark-${kind}`, y: row * rowHeight, height: rows * rowHeight, ...across });
  }

  #stop(stop) {
    const { first, count } = this.#rowsOf(stop.machine ?? this.#plan.lines[0]);
    return this.#band("stop", first, count, this.#across(stop));
  }

  #now(time) {
    const x = `${this.#x(time)}%`;
    return svg("line", { class: "mark-now", x1: x, x2: x, y2: "100%" });
  }

  #slotRow({ line, after }) {
    return after === null ? this.#rowsOf(line).first : this.rowOf(after) + 1;
  }

  /** A line between two rows, where an order is to go. */
  #slot(kind, place) {
    const y = Math.max(this.#slotRow(place) * this.#gantt.view.rowHeight, 1);
    return svg("line", { class: `mark-slot ${kind}`, x2: "100%", y1: y, y2: y });
  }

  /** Each order whose times would change, on its own row. The moved one is drawn at its new place. */
  #outlines({ id, place, verdict }) {
    const { rowHeight } = this.#gantt.view;
    const differs = (row) => this.#plan.rows.get(row.id)?.end !== row.end;
    return [...verdict.rows.values()]
      .filter((row) => row.id === id || differs(row))
      .map((row) => {
        const middle = row.id === id ? this.#slotRow(place) : this.rowOf(row.id) + 0.5;
        const y = Math.max(middle * rowHeight - OUTLINE_PX / 2, 1);
        const kind = row.id === id ? "mark-moved" : "mark-shifted";
        return svg("rect", { class: kind, y, height: OUTLINE_PX, rx: 2, ...this.#across(row) });
      });
  }
}
