// The planner's work that is not released, as this browser keeps it for each solve:
//   list, time: the edits that are not yet solved, and the plan's time with them
//   held: such a list and time for each step from the version to this revision
//   isWhole: none of those steps was made in another browser
//   choice: how much may move
//   plan, version: where the work began
//   isClosed: a later revision has gone on from it, or it was given up
//   isWanted: it is to be applied to the version in force, as soon as that is opened

import { loadMemory, storeMemory } from "../memory.js";

const STORE = "duewindow-edits";
const MOST_SPARE = 10; // entries without open work, which must not crowd out those with some

const isOpen = ({ list = [], held = [], isClosed = false }) =>
  list.length > 0 || (held.length > 0 && !isClosed);

export const workOn = (id) => ({ list: [], held: [], ...loadMemory(STORE).get(id) });

/** Changes the given fields. False where the browser cannot store them. */
export function keepWork(id, fields) {
  const memory = loadMemory(STORE);
  const work = { ...memory.get(id), ...fields };
  memory.delete(id); // The latest goes last, as the first are dropped.
  const spare = [...memory.keys()].filter((other) => !isOpen(memory.get(other)));
  for (const other of spare.slice(0, -MOST_SPARE)) memory.delete(other);
  return storeMemory(STORE, memory.set(id, work));
}

export const closeWork = (id) => keepWork(id, { list: [], isClosed: true, isWanted: false });

/** Goes to the revision `id`, made from the solve shown. It holds the edits `solved`; without any, the list moves along. */
export function goOnTo(id, standing, solved) {
  const { plan, version, isReleased } = standing;
  const { list, time, held, isWhole, choice } = workOn(standing.id);
  closeWork(standing.id);
  keepWork(id, {
    plan,
    version,
    choice,
    time,
    list: solved ? [] : list,
    held: [...(isReleased ? [] : held), ...(solved ? [{ list: solved.list, time: solved.time }] : [])],
    isWhole: isReleased || isWhole,
  });
  location.hash = `#/solves/${id}`;
}

export const stepsOf = ({ held, list, time }) => [...held, { list, time }];

export const editsOf = (work) => stepsOf(work).flatMap(({ list }) => list);

/** The work on a plan that has been neither released nor given up, each with its solve's `id`. */
export const openWork = (plan) =>
  [...loadMemory(STORE).keys()]
    .map((id) => ({ ...workOn(id), id }))
    .filter((work) => work.plan === plan && isOpen(work));
