// One solve, followed until it ends.

import { get, serverNow } from "../api.js";
import { Gantt } from "../chart/gantt.js";
import { pagesOf } from "../chart/pages.js";
import { fill, html, instantiate, say } from "../dom.js";
import { hasEnded, hasSchedule, outcome } from "../outcome.js";
import { Reviser } from "../revise/view.js";
import { ScheduleTable } from "../table/view.js";
import { count, elapsed, localTime } from "../words.js";
import { nextTimeLimit, wireActions } from "./actions.js";
import { fetchDrawing, parentLink, showChanges } from "./changes.js";
import { Comparison } from "./comparison.js";
import { entriesOf, matching } from "./entries.js";
import { showCostliest, showLoads, showSkipped, showTotals } from "./figures.js";
import { showProgress } from "./progress.js";

const RETRY_MS = 2000;
// A large chart takes processor time from the solver, so drawing gets at most this share of a running solve.
const DRAWING_SHARE = 0.2;

class SolveView {
  #ui;
  #path;
  #signal;
  #gantt;
  #table;
  #reviser;
  #solve;
  #request;
  #entries;
  #comparison;
  #chart;
  #drawnSchedule;
  #nextDrawing = 0;

  constructor(main, id, signal) {
    this.#ui = instantiate("solve-view", main);
    this.#path = `v1/solves/${id}`;
    this.#signal = signal;
    this.#gantt = new Gantt(this.#ui.chart);
    this.#table = new ScheduleTable(this.#ui.table, signal, (position) => this.#gantt.point(position));
    this.#ui.runList.href = `#/solves/${id}/run-list`;
    this.#listenToSearch();
    addEventListener("beforeprint", () => fill(this.#ui.pages, this.#chart && pagesOf(this.#chart)), {
      signal,
    });
    addEventListener("afterprint", () => fill(this.#ui.pages), { signal });
    this.#reviser = new Reviser(this.#ui, this.#gantt, signal);
    wireActions(this.#ui, this.#path, () => ({ solve: this.#solve, request: this.#request }));
  }

  /** Rides out a service that is away for a while, as the solve itself does. */
  async follow() {
    const away = html(
      "p",
      { class: "notice", role: "status" },
      "The service is not answering. Trying again…",
    );
    for (;;) {
      try {
        await this.#refresh();
        away.remove();
        if (hasEnded(this.#solve)) return;
      } catch (problem) {
        if (!problem.mayPass) throw problem;
        fill(this.#ui.trouble, away);
        await new Promise((resolve) => setTimeout(resolve, RETRY_MS));
      }
    }
  }

  async #refresh() {
    const isFirst = !this.#solve;
    this.#request ??= await get(`${this.#path}/request`, this.#signal);
    this.#solve = await get(this.#path + (isFirst ? "" : "?wait=1"), this.#signal);
    if (isFirst) this.#showTitle();
    this.#showStatus();
    const now = performance.now();
    if (!hasSchedule(this.#solve) || (now < this.#nextDrawing && !hasEnded(this.#solve))) return;
    await this.#showSchedule();
    this.#reviser.show(this.#solve, this.#request);
    this.#nextDrawing = now + (performance.now() - now) / DRAWING_SHARE;
  }

  #showTitle() {
    const { name, formulation, created_at, parent } = this.#solve;
    const method = formulation === "auto" ? "" : ` · formulation ${formulation}`;
    document.title = `${name || "Unnamed solve"} · duewindow`;
    say(this.#ui.name, name || "Unnamed solve");
    const jobs = count(this.#request.instance.jobs.length, "job");
    const about = `${jobs}${method} · submitted ${localTime(created_at)}`;
    fill(this.#ui.about, about, parent && [" · revises ", parentLink(parent, "an earlier plan")]);
  }

  #showStatus() {
    const [ui, solve] = [this.#ui, this.#solve];
    const { tone, label, explanation } = outcome(solve, solve.result, this.#request.imposed);
    const isRunning = solve.state === "running";
    const limit = this.#request.time_limit ?? 60;
    const seconds = isRunning
      ? Math.min(Math.max(0, serverNow() - Date.parse(solve.started_at)) / 1000, limit)
      : 0;
    ui.status.dataset.tone = tone;
    say(ui.headline, label);
    say(ui.explanation, explanation);
    const note = solve.result?.solver.note ?? "";
    say(ui.note, note);
    ui.note.className = note.startsWith("Warning:") ? "notice" : "muted";
    ui.stop.hidden = hasEnded(solve);
    say(ui.stop, hasSchedule(solve) ? "Stop and keep this schedule" : "Stop");
    ui.again.hidden = !hasEnded(solve) || ["optimal", "infeasible"].includes(solve.result?.status);
    const again = hasSchedule(solve) ? "Keep searching" : "Try again";
    say(ui.again, `${again} for ${elapsed(nextTimeLimit(solve, this.#request))}`);
    ui.elapsed.hidden = !isRunning;
    fill(
      ui.elapsed,
      html("progress", { value: seconds, max: limit, "aria-label": "Time used" }),
      `${elapsed(Math.floor(seconds))} of ${elapsed(limit)}`,
    );
    showProgress(ui.progress, solve, seconds);
  }

  async #showSchedule() {
    const [ui, { result, parent }, { instance }] = [this.#ui, this.#solve, this.#request];
    const schedule = JSON.stringify(result.schedule);
    if (schedule === this.#drawnSchedule) return;
    const [chart, changes] = await fetchDrawing(this.#solve, this.#signal);
    [this.#drawnSchedule, this.#chart] = [schedule, chart];
    const [entries, unit] = [(this.#entries = entriesOf(instance, result)), instance.time_unit];
    const showInChart = (id) => this.#gantt.focus(entries.get(id).position);
    ui.result.hidden = ui.downloads.hidden = false;
    this.#gantt.show(chart);
    this.#table.show(entries, instance, changes);
    showTotals(ui.totals, result, unit);
    showLoads(ui.loads, this.#gantt.loads);
    showSkipped(ui.skipped, entries, showInChart);
    showCostliest(ui.costliest, entries, unit, showInChart);
    if (parent) showChanges(ui.changes, parent, changes, entries, unit, showInChart);
    else (this.#comparison ??= new Comparison(ui.comparison, this.#request, this.#signal)).show(result);
    if (parent && !changes) ui.about.querySelector("a")?.replaceWith("an earlier plan");
  }

  /** The chart and the table each have a field for the one search. */
  #listenToSearch() {
    const fields = [this.#gantt.searchField, this.#table.searchField];
    const point = (text, skip) => {
      const found = text.trim() ? matching(this.#entries, text) : [];
      for (const field of fields) field.ariaInvalid = Boolean(text.trim() && !found.length);
      this.#gantt.pointAtNext(
        found.map(({ position }) => position),
        skip,
      );
    };
    for (const field of fields) {
      field.addEventListener("keydown", ({ key }) => key === "Enter" && point(field.value, 1));
      field.addEventListener("input", () => {
        fields.find((other) => other !== field).value = field.value;
        this.#table.search();
        point(field.value, 0);
      });
    }
  }
}

export const showSolve = (main, id, signal) => new SolveView(main, id, signal).follow();
