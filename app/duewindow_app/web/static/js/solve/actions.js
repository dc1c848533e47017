// What can be done with a solve: download, print, share, stop, go on, delete.

import { download, post, send } from "../api.js";
import { onPress } from "../dom.js";
import { hasSchedule } from "../outcome.js";
import { closeWork, goOnTo } from "../plans/work.js";

const LONGEST_RETRY_SECONDS = 3600;

/** A search that ran out of time gets more; one that was stopped or failed gets its time again. */
export function nextTimeLimit(solve, { time_limit = 60 }) {
  if (solve.state !== "succeeded") return time_limit;
  return Math.max(time_limit, Math.min(Math.max(60, 5 * time_limit), LONGEST_RETRY_SECONDS));
}

/** The schedule's order as the API takes it, with the ids that pass `keeps`. */
function sequenceOf({ schedule }, { machines }, keeps) {
  const idsOn = (line) =>
    schedule.filter((row) => row.machine === line && keeps(row.id)).map((row) => row.id);
  return machines ? Object.fromEntries(machines.map(({ id }) => [id, idsOn(String(id))])) : idsOn(undefined);
}

/** What belongs to a plan goes on as a revision of itself, as only that can be released. */
function goOn(solve, request, standing) {
  const { instance, imposed } = request;
  const limits = { time_limit: nextTimeLimit(solve, request), gap_limit: 0, stall_limit: null };
  const start = hasSchedule(solve) && { initial_sequence: sequenceOf(solve.result, instance, () => true) };
  if (!start || !(standing.plan || solve.parent)) {
    // Whoever submitted the first solve expects no second call.
    return post("v1/solves", { json: { ...request, ...limits, ...start, callback_url: undefined } });
  }
  const kept = new Set(imposed?.jobs?.map(({ id }) => id));
  const order = kept.size && {
    keep_order: true,
    sequence: sequenceOf(solve.result, instance, (id) => kept.has(id)),
  };
  return post(`v1/solves/${solve.id}/revisions`, { json: { ...limits, ...start, ...order } });
}

async function copyLink() {
  // Browsers offer the clipboard only on HTTPS and localhost.
  if (navigator.clipboard) await navigator.clipboard.writeText(location.href);
  else prompt("Copy this link:", location.href);
}

function closeWhenDone(menu, signal) {
  const close = () => (menu.open = false);
  const summary = menu.querySelector("summary");
  addEventListener("click", ({ target }) => target === summary || close(), { signal });
  menu.addEventListener("keydown", ({ key }) => key === "Escape" && (close(), summary.focus()));
}

/** `latest` gives the solve, its request and its standing as they are at the moment of a click. */
export function wireActions(ui, { path, chart, latest }, signal) {
  const on = (button, action) => onPress(button, ui.trouble, action);
  closeWhenDone(ui.downloads, signal);
  for (const button of ui.downloads.querySelectorAll("[data-file]"))
    on(button, () => download(`${path}/${button.dataset.file}`));
  on(ui.picture, () => chart.download());
  on(ui.print, () => chart.preparePaper().then(() => print()));
  on(ui.copy, copyLink);
  on(ui.stop, () => post(`${path}/cancel`));
  on(ui.again, async () => {
    const { solve, request, standing } = latest();
    goOnTo((await goOn(solve, request, standing)).id, standing);
  });
  on(ui.remove, async () => {
    const { id, plan } = latest().standing;
    if (
      !confirm(
        `Delete this ${plan ? "revision and your edits in it" : "solve and its schedule"}? This cannot be undone.`,
      )
    )
      return;
    await send(path, { method: "DELETE" });
    closeWork(id);
    location.hash = plan ? `#/plans/${plan}` : "#/solves";
  });
}
