// Tells the rest of the page which job the planner has picked, in the chart or anywhere else.

const PICK = "pickjob";

/** `toAct` asks for the focus to go to what can be done with the job, as Enter does. */
export const announcePick = (element, id, { toAct = false } = {}) =>
  element.dispatchEvent(new CustomEvent(PICK, { bubbles: true, detail: { id, toAct } }));

/** `listener({id, toAct}, element)` is called until the signal ends. */
export const onPick = (signal, listener) =>
  addEventListener(PICK, (/** @type {CustomEvent} */ { detail, target }) => listener(detail, target), {
    signal,
  });
