// One solve, followed until it ends.

import { get, send, serverNow } from "../api.js";
import { Gantt } from "../chart/gantt.js";
import { fill, html, instantiate, problemNotice, say } from "../dom.js";
import { hasEnded, hasSchedule, outcome } from "../outcome.js";
import { Reviser } from "../revise/view.js";
import { count, elapsed, localTime } from "../words.js";
import { nextTimeLimit, wireActions } from "./actions.js";
import { showCostliest, showLoads, showSkipped, showTotals } from "./figures.js";
import { showProgress } from "./progress.js";
import { evaluateDueDateOrder, showSaving } from "./saving.js";

const RETRY_MS = 2000;
// A large chart takes processor time from the solver, so drawing gets at most this share of a running solve.
const DRAWING_SHARE = 0.2;

class SolveView {
  #ui;
  #path;
  #signal;
  #gantt;
  #reviser;
  #solve;
  #request;
  #dueDateOrder;
  #drawnSchedule;
  #nextDrawing = 0;

  constructor(main, id, signal) {
    this.#ui = instantiate("solve-view", main);
    this.#path = `v1/solves/${id}`;
    this.#signal = signal;
    this.#gantt = new Gantt(this.#ui.chart);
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
    const wait = this.#solve ? "?wait=1" : "";
    this.#request ??= await get(`${this.#path}/request`, this.#signal);
    this.#solve = await get(this.#path + wait, this.#signal);
    this.#showTitle();
    this.#showStatus();
    const now = performance.now();
    if (!hasSchedule(this.#solve) || (now < this.#nextDrawing && !hasEnded(this.#solve))) return;
    await this.#showSchedule();
    this.#reviser.show(this.#solve, this.#request);
    this.#nextDrawing = now + (performance.now() - now) / DRAWING_SHARE;
  }

  #showTitle() {
    const { name, formulation, created_at } = this.#solve;
    const method = formulation === "auto" ? "" : ` · formulation ${formulation}`;
    document.title = `${name || "Unnamed solve"} · duewindow`;
    say(this.#ui.name, name || "Unnamed solve");
    const jobs = count(this.#request.instance.jobs.length, "job");
    say(this.#ui.about, `${jobs}${method} · submitted ${localTime(created_at)}`);
  }

  #showStatus() {
    const [ui, solve] = [this.#ui, this.#solve];
    const { tone, label, explanation } = outcome(solve, solve.result);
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
    const [ui, { result }, { instance }] = [this.#ui, this.#solve, this.#request];
    const schedule = JSON.stringify(result.schedule);
    if (schedule === this.#drawnSchedule) return;
    const chart = await (await send(`${this.#path}/gantt.svg`, { signal: this.#signal })).text();
    this.#drawnSchedule = schedule;
    ui.result.hidden = ui.downloads.hidden = false;
    this.#gantt.show(chart);
    showTotals(ui.totals, result, instance.time_unit);
    const showInChart = (position) => this.#gantt.focus(position);
    showLoads(ui.loads, this.#gantt.loads);
    showSkipped(ui.skipped, result, instance, showInChart);
    showCostliest(ui.costliest, result, instance.time_unit, showInChart);
    this.#dueDateOrder ??= evaluateDueDateOrder(instance, this.#signal);
    this.#dueDateOrder.then(
      (evaluation) => showSaving(ui.saving, result, instance, evaluation),
      (problem) => fill(ui.saving, problemNotice(problem)),
    );
  }
}

export async function showSolve(main, id, signal) {
  try {
    await new SolveView(main, id, signal).follow();
  } catch (problem) {
    if (signal.aborted) return;
    const gone = "It may have been deleted or have expired, or it belongs to another key.";
    fill(
      main,
      html(
        "div",
        { class: "column stack" },
        html("h1", {}, problem.status === 404 ? "There is no such solve" : "This solve cannot be shown"),
        problem.status === 404 ? html("p", {}, gone) : problemNotice(problem),
        html("a", { href: "#/solves" }, "See all solves"),
      ),
    );
  }
}
