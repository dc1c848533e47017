// What the service makes of a form, while it is being filled in.

import { fill, html, muted, problemNotice } from "../../dom.js";
import { onThePage } from "../wording.js";

const PAUSE_MS = 250;

export const refusalNotice = (problem, plan) =>
  problemNotice({
    name: problem.name,
    message: problem.message,
    faults: problem.faults?.map((fault) => ({ detail: onThePage(fault, plan) })),
  });

/**
 * Says when the running orders will end. `wanted()` gives the edits with the form's, or nothing while that is
 * incomplete. `concerns(row)` picks the orders, `otherwise` is for when there is none, and `fields` are those to follow.
 */
export function forecast(fields, wanted, concerns, otherwise) {
  const element = html("div", { class: "forecast", role: "status" });
  let timer;

  async function words(edits) {
    const { plan } = edits;
    const { started } = await edits.only("now", "progress", "stop", "plant").check();
    const running = started.filter((row) => row.state === "running" && concerns(row));
    if (!running.length) return otherwise && muted(otherwise);
    return running.map(({ id, end }) => {
      const slip = end - (plan.rowOf(id)?.end ?? end);
      const against = slip
        ? `${plan.duration(Math.abs(slip))} ${slip > 0 ? "later" : "earlier"} than planned`
        : "as planned";
      return html("p", {}, `${id} will end `, html("strong", {}, plan.moment(end)), `, ${against}.`);
    });
  }

  function follow() {
    clearTimeout(timer);
    element.ariaBusy = true;
    const mine = (timer = setTimeout(async () => {
      const edits = element.closest("form")?.matches(":valid") && wanted();
      const content = edits && (await words(edits).catch((problem) => refusalNotice(problem, edits.plan)));
      if (mine !== timer) return;
      element.ariaBusy = false;
      fill(element, content);
    }, PAUSE_MS));
  }

  for (const field of fields) field?.input.addEventListener("input", follow);
  follow();
  return element;
}
