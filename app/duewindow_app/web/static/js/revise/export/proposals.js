// The difference that the service has found between an export and the plan, as lines that the planner can tick.
// A proposal has a `group`, an `id`, `details`, whether it `isTicked` at first, and `apply(edits)`.

import { onClock } from "../../clock.js";
import { describeChange, describeOrder, toOrder } from "../orders.js";

/** The check's instance may differ in more than the file says, as where work has started. */
function withFieldsOf(order, read, fields) {
  const names = Object.keys(fields).flatMap((name) =>
    name === "due_date" ? ["window_start", "window_end"] : name,
  );
  return { ...order, ...Object.fromEntries(names.map((name) => [name, read[name]])) };
}

/** `edits` are those whose events the check was given. By those, the orders in `unstarted` have not started after all. */
export function proposalsIn({ orders: found, instance, revision }, edits, unstarted) {
  const { plan } = edits;
  const read = new Map(instance.jobs.map((job) => [job.id, toOrder(job, instance)]));
  const likes = new Map(revision.orders.map(({ id, like }) => [id, like]));
  const proposal = (group, id, details, isTicked, apply) => ({
    group,
    id,
    details: details.filter(Boolean),
    isTicked,
    apply,
  });
  const planned = (id) => plan.rows.has(id) && `Planned to start ${plan.moment(plan.rows.get(id).start)}`;
  const state = (id) => {
    const end = edits.endOfStarted(id);
    return end !== null && `${end <= edits.time ? "Done at" : "Running until"} ${plan.moment(end)}`;
  };

  const running = ({ id, remaining }) =>
    proposal(
      "running",
      id,
      [`${plan.duration(remaining)} left by the file`, `${state(id)} by the plan`],
      false,
      (edits) => edits.withProgress(id, { remaining }),
    );
  const added = (id) =>
    proposal("new", id, describeOrder(read.get(id), instance), true, (edits) =>
      edits.withOrder({ ...read.get(id), like: likes.get(id) }),
    );
  const changed = ([id, fields]) => {
    const [before, after] = [edits.order(id), withFieldsOf(edits.order(id), read.get(id), fields)];
    return proposal("changed", id, describeChange(before, after, instance), true, (edits) =>
      edits.withOrder(after),
    );
  };
  const lacking = (group) => (id) => {
    const reason = (edits.isPinned(id) && "Pinned") || (group === "kept" && "Added by hand");
    return proposal(group, id, [reason, planned(id)], !reason, (edits) => edits.withoutOrder(id));
  };
  const started = (id) => proposal("started", id, [state(id) || "Planned again"], false, (edits) => edits);
  const stop = ({ start, end, machine }) => {
    const times = { start: onClock(start, instance), end: onClock(end, instance) };
    return proposal(
      "stops",
      `From ${plan.moment(start)}${plan.onLine(machine)}`,
      [`Until ${plan.moment(end)}`],
      true,
      (edits) => edits.with({ kind: "stop", ...times, machine, asRead: { start, end } }),
    );
  };

  const isSimplyStarted = (id) =>
    found.started.includes(id) && !found.progress.some((each) => each.id === id);
  const waits = (id) => edits.asPlanned(id) && !edits.find("remove", id);
  return [
    ...found.progress.map(running),
    ...found.added.map(added),
    ...Object.entries(found.changed)
      .filter(([id]) => waits(id))
      .map(changed),
    ...found.removed.filter(waits).map(lacking("gone")),
    ...found.kept.filter(waits).map(lacking("kept")),
    ...[...likes.keys()].filter((id) => unstarted.includes(id) || isSimplyStarted(id)).map(started),
    ...(revision.downtime ?? []).slice(edits.all("stop").length).map(stop),
  ].filter(({ group, details }) => group !== "changed" || details.length);
}

export const unstartedIn = (ticked) => ticked.filter(({ group }) => group === "started").map(({ id }) => id);

export const withUnstarted = (edits, ids) =>
  ids.reduce((edits, id) => edits.with({ kind: "progress", id, end: null }), edits);

/** The edits with an export, of which these proposals are taken. */
export function withExport(edits, name, { orders: found, revision }, proposals) {
  const known = withUnstarted(edits, unstartedIn(proposals));
  const base = edits.plant ? known : known.withPlant(revision.plant);
  const taken = proposals.reduce((edits, { apply }) => apply(edits), base);
  const book = {
    kind: "book",
    name,
    listed: revision.orders.map(({ id }) => id),
    gone: found.removed,
    kept: found.kept,
  };
  return taken.with({ ...book, brought: taken.newSince(edits) });
}
