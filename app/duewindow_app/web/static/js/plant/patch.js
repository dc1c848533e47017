// Changes to the lines and their setups, in the form of a revision's `plant`.

import { isSame, withoutBlanks } from "../revise/orders.js";

const MATRICES = ["setup_times", "setup_costs", "initial_setup_times", "initial_setup_costs"];

/** Of an instance or of changes to one. The one `machine` has no id. */
export const linesOf = (plant) => plant.machines ?? [plant.machine ?? {}];

export const stopsOf = (plant) =>
  linesOf(plant).flatMap(({ id, downtime }) => (downtime ?? []).map((stop) => ({ id, stop })));

/** Whatever can have setups. */
export const ownersIn = (plant) => [plant, ...linesOf(plant)];

export const hasMatrices = (instance) =>
  ownersIn(instance).some((owner) => MATRICES.some((name) => owner[name]));

const named = (id, fields) => (id === undefined ? fields : { id, ...fields });

export const withLines = (plant, lines) => ({
  ...plant,
  ...("id" in lines[0] ? { machines: lines } : { machine: lines[0] }),
});

const sameLimit = (limit, { limits = [] } = {}) =>
  limits.find(({ of, while_same }) => of === limit.of && while_same === limit.while_same);

function patchedLine(line, changes) {
  const campaign = changes.campaign && withoutBlanks({ ...line.campaign, ...changes.campaign });
  if (campaign?.limits)
    campaign.limits = campaign.limits.map((limit) => ({ ...sameLimit(limit, line.campaign), ...limit }));
  return withoutBlanks({ ...line, ...changes, ...(campaign && { campaign }) });
}

/** The instance with the changes. Only in a new plan can a line be gone, or the one line get a name and others. */
export function patched(instance, plant) {
  if (!plant) return instance;
  const { machine, machines, ...fields } = { ...instance, ...plant };
  if (!machines)
    return withoutBlanks({ ...fields, machine: patchedLine(instance.machine ?? {}, plant.machine ?? {}) });
  const { frozen, ...shared } = fields;
  const old = instance.machines ?? [{ id: machines[0].id, frozen }];
  const ids = new Set([...machines, ...old].map(({ id }) => id));
  const lineIn = (lines, id) => lines?.find((line) => line.id === id);
  // Changes to the one line hold for each, if its orders have since been given several.
  const lines = [...ids].map((id) =>
    patchedLine(lineIn(old, id) ?? {}, lineIn(plant.machines, id) ?? plant.machine ?? {}),
  );
  return withoutBlanks({ ...shared, machines: lines.filter(({ isGone }) => !isGone) });
}

function changedFields(before = {}, after = {}) {
  const names = Object.keys({ ...before, ...after }).filter((name) => !isSame(before[name], after[name]));
  return Object.fromEntries(names.map((name) => [name, after[name] ?? null]));
}

/** The wear is given only where it was corrected, since the service carries it on. */
function lineChanges(before = {}, after) {
  const changes = changedFields(before, after);
  if (!changes.campaign) return changes;
  const campaign = changedFields(before.campaign, after.campaign);
  campaign.limits &&= campaign.limits.map(({ used = 0, ...limit }) =>
    used === (sameLimit(limit, before.campaign)?.used ?? 0) ? limit : { ...limit, used },
  );
  return { ...changes, campaign };
}

/** The names of the fields that the changes set or unset. */
export const fieldsIn = (plant) =>
  [...new Set(ownersIn(plant).flatMap(Object.keys))].filter(
    (name) => !["id", "machine", "machines"].includes(name),
  );

/** What leads from one plant to another, or nothing if they are the same. Every line is named, in its order. */
export function changesBetween(before, after) {
  if (isSame(before, after)) return undefined;
  const { machine, machines, ...shared } = changedFields(before, after);
  const lineOf = (plant, id) => linesOf(plant).find((line) => line.id === id);
  const lines = linesOf(after).map((line) => named(line.id, lineChanges(lineOf(before, line.id), line)));
  const gone = (before.machines ?? [])
    .filter(({ id }) => !lineOf(after, id))
    .map(({ id }) => ({ id, isGone: true }));
  return withLines(shared, [...lines, ...gone]);
}

/** `plant` holds changes to the instance, if there are any yet. */
export function withLineChanged(instance, plant = {}, id, fields) {
  const lines = linesOf(patched(instance, plant)).map((line) => ({
    ...linesOf(plant).find((changes) => changes.id === line.id),
    ...named(line.id, line.id === id ? fields : {}),
  }));
  return withLines(plant, lines);
}
