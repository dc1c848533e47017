// The two questions: when a new order could be ready, and what it would take for a late one to be on time.
// The plan stays as it is unless the answer is taken.

import { fill, html, muted, onPress, say } from "../../dom.js";
import { hasSchedule } from "../../outcome.js";
import { Attempts, WAITING } from "../attempts.js";
import { refusalNotice } from "../forms/forecast.js";
import { QUICK, revisionOf } from "../revision.js";
import { button, openDialog } from "../widgets.js";
import { report } from "./report.js";

/** A question has several searches, and a time limit of its own for them all. */
function revisionFor({ edits, freedom }, order) {
  const { time_limit, ...revision } = revisionOf(edits.withOrder(order), freedom);
  return revision;
}

export function askOnTime(desk, signal, order) {
  ask(desk, signal, {
    title: `What would it take for ${order.id} to be on time?`,
    order,
    body: { ...revisionFor(desk, order), on_time: order.id },
    impossible: "It cannot be on time.",
    headline: (ending) => `It can be on time, and end ${ending}.`,
  });
}

/** `onBack()` returns to the form. */
export function askWhenReady(desk, signal, order, onBack) {
  const revision = revisionFor(desk, order);
  ask(desk, signal, {
    title: `When could ${order.id} be ready?`,
    order,
    body: { ...revision, add: revision["add"].slice(0, -1), ready: revision["add"].at(-1) },
    impossible: "It does not fit in.",
    headline: (ending, { on_time }) =>
      on_time == null
        ? `It could be ready ${ending}.`
        : `It would be ready ${ending}${on_time ? ", on time" : ""}.`,
    next: (answer) => ({
      ...(answer?.tardiness > 0 && {
        "What would it take to be on time?": () => askOnTime(desk, signal, order),
      }),
      "Change the order": onBack,
    }),
  });
}

/** `question.next(answer)` may give further buttons, as labels and what each does once the dialog has closed. */
async function ask(desk, viewSignal, question) {
  const [{ plan, edits }, { order }] = [desk, question];
  const { body, close, signal } = openDialog(question.title, viewSignal);
  const trouble = html("div");
  const attempts = new Attempts(desk, signal, () => fill(trouble, muted(WAITING)));
  const place = html("div", { class: "stack answer", role: "status" }, muted("Searching…"));
  const takeIt = html("button", { class: "primary", hidden: true }, "Take this as the new plan");
  const leave = button("Cancel", close, { class: "quiet" });
  fill(body, place, trouble, html("div", { class: "actions" }, takeIt, leave));
  leave.focus();

  async function take(revision) {
    const solve = await attempts.solve({ ...revision, ...QUICK });
    if (!hasSchedule(solve)) throw new Error("The answer could not be made the new plan. Please ask again.");
    const entries = ["add", "change", "orders"].flatMap((name) => revision[name] ?? []);
    const { deadline } = entries.find(({ id }) => id === order.id);
    await attempts.handOver(solve, edits.withOrder({ ...order, deadline }));
  }

  let answer;
  try {
    answer = (await attempts.solve(question.body, "questions")).result?.answer ?? { outcome: "not_found" };
    await attempts.discard(); // The answer holds all that is needed to take it.
    fill(place, report(answer, question, desk));
  } catch (problem) {
    fill(place, refusalNotice(problem, plan));
  }
  fill(trouble);
  takeIt.hidden = !answer?.revision;
  onPress(takeIt, trouble, () => take(answer.revision));
  say(leave, takeIt.hidden ? "Close" : "Discard");
  for (const [label, action] of Object.entries(question.next?.(answer) ?? {})) {
    const leadOn = () => {
      close();
      action();
    };
    leave.before(button(label, leadOn));
  }
}
