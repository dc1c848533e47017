// What can be done with a solve: download, print, share, stop, go on, delete.

import { download, post, send } from "../api.js";
import { onPress } from "../dom.js";
import { hasSchedule } from "../outcome.js";

const LONGEST_RETRY_SECONDS = 3600;

/** A search that ran out of time gets more; one that was stopped or failed gets its time again. */
export function nextTimeLimit(solve, { time_limit = 60 }) {
  if (solve.state !== "succeeded") return time_limit;
  return Math.max(time_limit, Math.min(Math.max(60, 5 * time_limit), LONGEST_RETRY_SECONDS));
}

function sequenceOf({ schedule }, { machines }) {
  const idsOn = (line) => schedule.filter((row) => row.machine === line).map((row) => row.id);
  return machines ? Object.fromEntries(machines.map(({ id }) => [id, idsOn(String(id))])) : idsOn(undefined);
}

function requestToGoOn(solve, request) {
  return {
    ...request,
    time_limit: nextTimeLimit(solve, request),
    gap_limit: 0,
    stall_limit: undefined,
    callback_url: undefined, // Whoever submitted the first solve expects no second call.
    ...(hasSchedule(solve) && { initial_sequence: sequenceOf(solve.result, request.instance) }),
  };
}

/** A revision stays one of the same plan or, if that is gone, becomes one of itself. */
async function goOn(solve, request) {
  const submit = (query) => post(`v1/solves${query}`, { json: requestToGoOn(solve, request) });
  if (!solve.parent) return submit("");
  try {
    return await submit(`?parent=${solve.parent}`);
  } catch (problem) {
    if (problem.status !== 404) throw problem;
    return submit(`?parent=${solve.id}`);
  }
}

async function copyLink(button) {
  // Browsers offer the clipboard only on HTTPS and localhost.
  if (!navigator.clipboard) return prompt("Copy this link:", location.href);
  await navigator.clipboard.writeText(location.href);
  button.textContent = "Copied";
  setTimeout(() => (button.textContent = "Copy link"), 2000);
}

/** The button names its file, and `nameOf()` gives the solve's name to put before that. */
export function wireDownload(button, trouble, path, nameOf) {
  const { file } = button.dataset;
  const stem = () =>
    (nameOf() ?? "")
      .replace(/[^\p{L}\p{N}]+/gu, " ")
      .trim()
      .slice(0, 80);
  onPress(button, trouble, () => download(`${path}/${file}`, `${stem()} ${file}`.trim()));
}

/** `latest` gives the solve and its request as they are at the moment of a click. */
export function wireActions(ui, path, latest) {
  for (const button of ui.downloads.querySelectorAll("[data-file]"))
    wireDownload(button, ui.trouble, path, () => latest().solve.name);
  ui.print.addEventListener("click", () => print());
  onPress(ui.copy, ui.trouble, () => copyLink(ui.copy));
  onPress(ui.stop, ui.trouble, () => post(`${path}/cancel`));
  onPress(ui.again, ui.trouble, async () => {
    const { solve, request } = latest();
    location.hash = `#/solves/${(await goOn(solve, request)).id}`;
  });
  onPress(ui.remove, ui.trouble, async () => {
    if (!confirm("Delete this solve and its schedule? This cannot be undone.")) return;
    await send(path, { method: "DELETE" });
    location.hash = "#/solves";
  });
}
