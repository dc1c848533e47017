// A question's dialog. The plan stays as it is unless the answer is taken.

import { get } from "../../api.js";
import { fill, html, muted, onPress, problemNotice, say } from "../../dom.js";
import { hasSchedule } from "../../outcome.js";
import { Attempts, WAITING } from "../attempts.js";
import { rowsOf } from "../plan.js";
import { keeping } from "../revision.js";
import { button, openDialog } from "../widgets.js";
import { inquire } from "./inquiry.js";
import { answerReport, failureReport } from "./report.js";

/**
 * A question has a `title`, the `order` as it is, the order as it is `wished`, and the words for when that is
 * `impossible`. `answered(row)` gives the `headline`, the order that is `taken`, and a `note` on it.
 * Either may have `next`: further buttons, as labels and what each does once the dialog has closed.
 */
export async function ask(desk, viewSignal, question) {
  const [{ plan, edits }, { order, wished }] = [desk, question];
  const { body, close, signal } = openDialog(question.title, viewSignal);
  const trouble = html("div");
  const attempts = new Attempts(plan, signal, () => fill(trouble, muted(WAITING)));
  const report = html("div", { class: "stack answer", role: "status" }, muted("Searching…"));
  const takeIt = html("button", { class: "primary", hidden: true }, "Take this as the new plan");
  const leave = button("Cancel", close, { class: "quiet" });
  fill(body, report, trouble, html("div", { class: "actions" }, takeIt, leave));
  leave.focus();

  async function take({ freedom, answer }, taken) {
    const solve = await attempts.solve(keeping(edits.withOrder(taken), freedom, answer.result));
    if (!hasSchedule(solve)) throw new Error("The answer could not be made the new plan. Please ask again.");
    await attempts.handOver(solve, desk);
  }

  async function find() {
    const finding = await inquire(
      { edits, wished: edits.withOrder(wished), id: order.id },
      desk.freedom,
      attempts,
    );
    const { answer, without } = finding;
    if (!hasSchedule(answer)) return { content: failureReport(desk, finding, question) };
    const changes = without && (await get(`v1/solves/${answer.id}/changes?from=${without.id}`, signal));
    const { taken, next, ...words } = question.answered(rowsOf(answer.result).get(order.id));
    const content = answerReport(desk, finding, changes, { order, ...words });
    return { content, next, onTake: () => take(finding, taken) };
  }

  /** @type {{content: Element | Element[], next?: Record<string, () => void>, onTake?: () => Promise<void>}} */
  const { content, next, onTake } = await find().catch((problem) => ({ content: problemNotice(problem) }));
  await attempts.discard(); // The answer's order of jobs is all that is needed to take it.
  fill(trouble);
  fill(report, content);
  takeIt.hidden = !onTake;
  if (onTake) onPress(takeIt, trouble, onTake);
  say(leave, onTake ? "Discard" : "Close");
  for (const [label, action] of Object.entries({ ...next, ...question.next })) {
    const leadOn = () => {
      close();
      action();
    };
    leave.before(button(label, leadOn));
  }
}
