// One solve, which may be a plan's version or a revision for the next, followed until it ends.

import { get, pause, serverNow } from "../api.js";
import { ChartViews } from "../chart/views.js";
import { fill, html, instantiate, problemNotice, say } from "../dom.js";
import { hasEnded, hasSchedule, outcome } from "../outcome.js";
import { Banner } from "../plans/banner.js";
import { inForce, Standing } from "../plans/standing.js";
import { offerRevising } from "../revise/view.js";
import { onThePage } from "../revise/wording.js";
import { ScheduleTable } from "../table/view.js";
import { elapsed, localTime } from "../words.js";
import { nextTimeLimit, wireActions } from "./actions.js";
import { earlierOf, fetchChanges, showChanges } from "./changes.js";
import { Comparison } from "./comparison.js";
import { entriesOf, matching } from "./entries.js";
import { showDelivery, showSkipped, showTotals } from "./figures.js";
import { showProgress } from "./progress.js";

const RETRY_MS = 2000;
// A large chart takes processor time from the solver, so drawing gets at most this share of a running solve.
const DRAWING_SHARE = 0.2;

class SolveView {
  #ui;
  #id;
  #path;
  #signal;
  #chart;
  #table;
  #banner;
  #solve;
  #request;
  #standing;
  #entries;
  #comparison;
  #drawnSchedule;
  #nextDrawing = 0;

  constructor(main, id, signal) {
    const ui = (this.#ui = instantiate("solve-view", main));
    [this.#id, this.#path, this.#signal] = [id, `v1/solves/${id}`, signal];
    this.#chart = new ChartViews(ui, id, signal);
    this.#table = new ScheduleTable(ui.table, signal, (order) => this.#chart.gantt.point(order));
    this.#listenToSearch();
    const latest = () => ({ solve: this.#solve, request: this.#request, standing: this.#standing });
    wireActions(ui, { path: this.#path, chart: this.#chart, latest }, signal);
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
        await pause(RETRY_MS);
      }
    }
  }

  async #refresh() {
    const [path, signal] = [this.#path, this.#signal];
    if (this.#solve) this.#solve = await get(`${path}?wait=1`, signal);
    else {
      const loading = [get(path, signal), get(`${path}/request`, signal), Standing.load(this.#id, signal)];
      [this.#solve, this.#request, this.#standing] = await Promise.all(loading);
      this.#showTitle();
      this.#banner = new Banner(this.#ui, this.#standing, signal, () => this.#chart.redraw());
    }
    this.#showStatus();
    const now = performance.now();
    if (!hasSchedule(this.#solve) || (now < this.#nextDrawing && !hasEnded(this.#solve))) return;
    await this.#showSchedule();
    this.#banner.offerRelease(this.#solve);
    this.#nextDrawing = now + (performance.now() - now) / DRAWING_SHARE;
    // Edits refer to a schedule that holds still.
    if (!hasEnded(this.#solve)) return;
    const shown = { solve: this.#solve, request: this.#request, standing: this.#standing };
    try {
      this.#banner.watch(await offerRevising(this.#ui, this.#chart.gantt, shown, signal));
    } catch (problem) {
      if (!problem.status || problem.mayPass) throw problem;
      fill(this.#ui.revise, problemNotice(problem)); // A key that only reads can still look.
    }
    this.#chart.preparePaper().catch(() => {}); // The menu's Print tries again, and says what is wrong.
  }

  #showTitle() {
    const [ui, { id, name, formulation, created_at }] = [this.#ui, this.#solve];
    const { plan, state, current } = this.#standing;
    say(ui.name, plan ?? (name || "Unnamed solve"));
    const about = [
      formulation !== "auto" && `Formulation ${formulation}`,
      state === "in-force" ? `Released ${localTime(current.released_at)}` : `Made ${localTime(created_at)}`,
    ];
    say(ui.about, about.filter(Boolean).join(" · "));
    ui.versions.hidden = !plan;
    ui.versions.href = `#/plans/${plan}/versions`;
    ui.runList.href = `${state === "in-force" ? `#/plans/${plan}` : `#/solves/${id}`}/run-list`;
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
    say(ui.explanation, onThePage(explanation, this.#request));
    const note = onThePage(solve.result?.solver.note ?? "", this.#request);
    say(note.startsWith("Warning:") ? ui.warning : ui.note, note);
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
    // The search is the news only while it runs, or where it has come to nothing.
    if (hasEnded(solve) && hasSchedule(solve)) ui.aside.append(ui.status);
  }

  async #showSchedule() {
    const [ui, path, signal] = [this.#ui, this.#path, this.#signal];
    const [{ result }, { instance }] = [this.#solve, this.#request];
    const schedule = JSON.stringify(result.schedule);
    if (schedule === this.#drawnSchedule) return;
    const earlier = earlierOf(this.#solve, this.#standing);
    const [whole, delivery, changes] = await Promise.all([
      get(`${path}/schedule`, signal),
      get(`${path}/delivery`, signal),
      earlier && fetchChanges(path, earlier, signal),
    ]);
    const [entries, unit] = [entriesOf(instance, result, whole), instance.time_unit];
    const showInChart = (id) => this.#chart.gantt.focus(id);
    await this.#chart.draw(changes ? earlier.id : undefined);
    ui.downloads.hidden = ui.runList.hidden = false;
    [this.#drawnSchedule, this.#entries] = [schedule, entries];
    showDelivery(ui.delivery, { ...delivery, resets: result.resets }, unit, showInChart);
    this.#table.show(entries, instance, changes);
    showTotals(ui.totals, result);
    showSkipped(ui.skipped, entries, showInChart);
    if (earlier) showChanges(ui.changes, earlier, changes, entries, unit, showInChart);
    else (this.#comparison ??= new Comparison(ui.comparison, this.#request, signal)).show(result);
  }

  /** The chart and the table each have a field for the one search. */
  #listenToSearch() {
    const fields = [this.#chart.searchField, this.#table.searchField];
    const point = (text, skip) => {
      const found = text.trim() ? matching(this.#entries, text) : [];
      for (const field of fields) field.ariaInvalid = Boolean(text.trim() && !found.length);
      this.#chart.gantt.pointAtNext(new Set(found.map(({ id }) => id)), skip);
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

export const showSolve = (main, { id }, signal) => new SolveView(main, id, signal).follow();

export const showPlan = async (main, { name }, signal) =>
  showSolve(main, { id: (await inForce(name, signal)).solve }, signal);
