// The two questions, and their answers in a dialog. The plan stays as it is unless an answer is taken.

import { get } from "../../api.js";
import { facts, fill, html, onPress, problemNotice, say } from "../../dom.js";
import { hasSchedule } from "../../outcome.js";
import { count, money } from "../../words.js";
import { Attempts, WAITING } from "../attempts.js";
import { likelyNow } from "../forms/inputs.js";
import { rounded } from "../orders.js";
import { plantCost, rowsOf } from "../plan.js";
import { button, openDialog, some } from "../widgets.js";
import { moreOrLess, placeOf } from "../wording.js";
import { costsOf, inquire, keeping } from "./inquiry.js";

const SCOPES = {
  fit: "The other orders keep their lines and their order.",
  steady: "The other orders move only where that is clearly worth it.",
  afresh: "The other orders move freely.",
};
// How many times more an hour of the order that is wanted at once counts than an hour of all others together.
const URGENCY = 100;

const paragraph = (text, kind) => text && html("p", { class: kind }, text);

function failure({ answer: { result }, failsAnyway }, question) {
  if (failsAnyway) return ["Your edits leave no schedule, even without this.", result?.reason];
  if (result?.status === "infeasible") return [question.impossible, `That is proved. ${result.reason ?? ""}`];
  return ["No way was found.", "The search ran out of time, so there may still be one."];
}

const idList = (ids) =>
  ids.length
    ? html(
        "span",
        { class: "ids" },
        some(ids, 5)
          .split(/(?<=,) /)
          .flatMap((words) => [html("span", {}, words), " "]),
      )
    : "none";

function effects(finding, changes, order, plan) {
  const [line, ids] = [...plan.sequence(finding.answer.result)].find(([, ids]) => ids.includes(order.id));
  const { own, others } = costsOf(finding, order);
  const butItself = (ids) => ids.filter((id) => id !== order.id);
  const [late, skipped] = [changes.newly_late, changes.newly_skipped].map(butItself);
  return [
    ["It runs", placeOf({ line, after: ids[ids.indexOf(order.id) - 1] ?? null }, plan)],
    ["The other orders and the setups cost", moreOrLess(others)],
    order.window_end != null && rounded(own) !== 0 && [`${order.id} itself costs`, moreOrLess(own)],
    ["Orders that become late", idList(late)],
    skipped.length > 0 && ["Orders that are skipped for it", idList(skipped)],
    ["Other orders whose times change", butItself(changes.moved.map(({ id }) => id)).length],
  ].filter(Boolean);
}

/** What the figures rest on, and what else would come with the answer. */
function smallPrint({ answer, freedom, without }, { plan, edits, freedom: chosen }) {
  const elsewhere =
    without && !edits.list.length && rounded(plantCost(plan.result) - plantCost(without.result));
  return [
    freedom !== chosen && "No way was found with the other orders in their order.",
    SCOPES[freedom],
    answer.result.status !== "optimal" && "This is the best that a short search found.",
    edits.list.length > 0 &&
      `The figures are on top of your ${count(edits.list.length, "edit")}, which the new plan would hold too.`,
    elsewhere > 0 && `The search also saved ${money(elsewhere)} elsewhere, which is not counted here.`,
  ];
}

function pastNotice(edits) {
  const { plan, now } = edits;
  const isRunning = now === undefined && likelyNow(edits) > plan.opening;
  const text = `The time now is not set, so this may use any time from ${plan.moment(plan.opening)} on.`;
  return isRunning && paragraph(text, "notice");
}

/**
 * A question has a `title`, the `order` as it is, the order as it is `wished`, and the words for when that is
 * `impossible`. `answered(row)` gives the `headline`, the order that is `taken`, a `note` on it, and `more` buttons.
 */
async function ask(desk, viewSignal, question) {
  const { plan, edits } = desk;
  const { id } = question.order;
  const { body, close, signal } = openDialog(question.title, viewSignal);
  const attempts = new Attempts(plan, signal);
  const [status, trouble] = [paragraph("Searching…", "muted"), html("div")];
  const report = html("div", { class: "stack answer", role: "status" }, status);
  const leave = button("Cancel", close, { class: "quiet" });
  const buttons = html("div", { class: "actions" }, leave);
  fill(body, report, trouble, buttons);
  leave.focus();

  async function take(finding, order) {
    const revision = keeping(edits.withOrder(order), finding.freedom, finding.answer.result);
    const solve = await attempts.solve(revision, () => fill(trouble, paragraph(WAITING, "muted")));
    if (!hasSchedule(solve)) throw new Error("The answer could not be made the new plan. Please ask again.");
    attempts.keep(solve);
    desk.handOver(solve.id);
  }

  async function answer() {
    const solve = (revision) => attempts.solve(revision, () => say(status, WAITING));
    const finding = await inquire(
      { edits, wished: edits.withOrder(question.wished), id },
      desk.freedom,
      solve,
    );
    if (!hasSchedule(finding.answer)) {
      const [headline, reason] = failure(finding, question);
      return { content: [paragraph(headline, "headline"), paragraph(reason)], actions: [] };
    }
    const { answer, without } = finding;
    const changes = without && (await get(`v1/solves/${answer.id}/changes?from=${without.id}`, signal));
    const { headline, taken, note, more } = question.answered(rowsOf(answer.result).get(id));
    const takeIt = html("button", { class: "primary" }, "Take this as the new plan");
    onPress(takeIt, trouble, () => take(finding, taken));
    const content = [
      paragraph(headline, "headline"),
      pastNotice(edits),
      changes
        ? facts(effects(finding, changes, question.order, plan))
        : paragraph("No schedule was found without it, so there is no cost to compare."),
      paragraph([...smallPrint(finding, desk), note].filter(Boolean).join(" "), "muted"),
    ];
    return { content, actions: [takeIt, ...(more ?? [])] };
  }

  const { content, actions } = await answer().catch((problem) => ({
    content: problemNotice(problem),
    actions: [],
  }));
  await attempts.discard(); // The answer's order is all that is needed to take it.
  fill(report, content);
  say(leave, actions.length ? "Discard" : "Close");
  const andClose = ([label, action]) => button(label, () => (close(), action()));
  leave.before(
    ...[...actions, ...(question.always ?? [])].map((action) =>
      Array.isArray(action) ? andClose(action) : action,
    ),
  );
}

export function askOnTime(desk, signal, order) {
  const { plan } = desk;
  const wished = {
    ...order,
    deadline: Math.min(order.window_end, order.deadline ?? Infinity),
    skip_cost: null,
  };
  ask(desk, signal, {
    title: `What would it take for ${order.id} to be on time?`,
    order,
    wished,
    impossible: "It cannot be on time.",
    answered: (row) => ({
      headline: `It can be on time, and end ${plan.ending(row)}.`,
      taken: wished,
      note: "In the new plan, its due date is a deadline.",
    }),
  });
}

/** Due at once, at a rate that outweighs all else. */
function atOnce(order, { plan, edits }) {
  const rates = [...plan.orders.values()].map(
    (other) => (other.tardiness_cost ?? 0) + (other.earliness_cost ?? 0),
  );
  const tardiness_cost = URGENCY * Math.ceil(rates.reduce((sum, rate) => sum + rate, 1));
  const due = edits.now ?? plan.opening;
  return { ...order, window_start: due, window_end: due, tardiness_cost, earliness_cost: 0, late_fee: null };
}

/** `onBack()` returns to the form. */
export function askWhenReady(desk, signal, typed, onBack) {
  const { plan } = desk;
  const order = { ...typed, skip_cost: null };
  const isUrgent = order.window_end == null;
  const soonest = (row) => ({
    headline: `It could be ready ${plan.moment(row.end)}${plan.onLine(row.machine)}.`,
    taken: { ...order, deadline: row.end },
    note: "It was put as early as the search could. In the new plan, that time is its deadline.",
  });
  const cheapest = (row) => ({
    headline: `It would be ready ${plan.ending(row)}${row.tardiness || row.earliness ? "" : ", on time"}.`,
    taken: order,
    more:
      row.tardiness > 0 ? [["What would it take to be on time?", () => askOnTime(desk, signal, order)]] : [],
  });
  ask(desk, signal, {
    title: `When could ${order.id} be ready?`,
    order,
    wished: isUrgent ? atOnce(order, desk) : order,
    impossible: "It does not fit in.",
    answered: isUrgent ? soonest : cheapest,
    always: [["Change the order", onBack]],
  });
}
