// Updating the plan from a new export. The service reads it against the plan, and the planner ticks what becomes edits.

import { hasDates, onClock } from "../../clock.js";
import { fill, html } from "../../dom.js";
import { Reader } from "../../new/reader.js";
import { grid, labelled, nowField } from "../forms/inputs.js";
import { eventsOf } from "../revision.js";
import { button, openDialog, refill } from "../widgets.js";
import { Listing } from "./listing.js";
import { isOwnQuestion, optionsForm } from "./options.js";
import { proposalsIn, unstartedIn, withExport, withUnstarted } from "./proposals.js";

const NOW_HINT = "Orders that were to start before it count as done or running.";

/** `files` are those that were dropped on the plan, if any were. `onDone()` follows once they are edits. */
export function openExport(desk, viewSignal, files, onDone) {
  const { plan } = desk;
  const { body, close, signal } = openDialog("Update from a file", viewSignal, "wide");
  const [reading, preview] = [html("div", { class: "stack" }), html("div", { class: "stack" })];
  const own = desk.edits.without(desk.edits.find("book"));
  const [now, listing] = [nowField(own), new Listing(() => reader.readAgain())];
  const accept = button("Add to the edits", finish, { class: "primary", hidden: true });
  const footer = html("div", { class: "actions" }, accept, button("Cancel", close, { class: "quiet" }));
  fill(body, reading, footer);
  let [options, ordersFile, isNowSet] = [{}, null, own.now !== undefined];
  /** The edits and the orders taken back with which the file was last read, and the service's report. */
  let edits, unstarted, report;

  function finish() {
    if (!now.input.reportValidity()) return;
    close();
    desk.set(withExport(own.withNow(edits.time), ordersFile.name, report, listing.ticked));
    onDone();
  }

  async function check(form, signal) {
    const { file } = reader.files.current;
    if (file !== ordersFile) [ordersFile, options] = [file, {}];
    const ids = unstartedIn(listing.ticked);
    const asked = withUnstarted(own.withNow(now.value ?? own.time), ids);
    const events = Object.entries({ ...eventsOf(asked), now: asked.time }).filter(
      ([, value]) => value !== undefined,
    );
    for (const name of ["file", "initial_sequence"]) form.delete(name);
    form.set("orders", file);
    for (const [name, value] of events) form.set(name, JSON.stringify(value));
    for (const [name, text] of Object.entries(options)) form.set(name, text);
    const check = await plan.check({ body: form, signal }).catch((problem) => {
      problem.question = problem.reading?.questions.find(isOwnQuestion);
      if (problem.question)
        problem.reading.questions = problem.reading.questions.filter((each) => !isOwnQuestion(each));
      throw problem;
    });
    [edits, unstarted] = [asked, ids];
    return asked.learn(check);
  }

  function onRead(check) {
    const origin =
      hasDates(plan.instance) && check.reading?.origin && onClock(check.reading.origin, plan.instance);
    if (!isNowSet && origin > now.value) {
      [now.value, isNowSet] = [origin, true];
      return reader.readAgain();
    }
    report = check;
    refill(preview, listing.draw(proposalsIn(check, edits, unstarted), check.revision.orders.length));
    accept.hidden = false;
    if (!reader.isAtColumns && !document.activeElement.closest(".proposals, .fields"))
      preview.querySelector(".headline").focus();
  }

  function onRefused(problem) {
    const form = optionsForm(problem, plan, (answers) => {
      Object.assign(options, answers);
      reader.readAgain();
    });
    fill(preview, form);
    if (document.activeElement !== now.input) form?.querySelector("select, input, button").focus();
    return Boolean(form);
  }

  const onUnsettled = () => (accept.hidden = true);
  const reader = new Reader(reading, preview, signal, { check, onRead, onRefused, onUnsettled });
  // What the file changes comes before how it was read.
  reading.querySelector("[data-part=findings]").after(grid(labelled("The time now", now, NOW_HINT)), preview);
  now.input.addEventListener("input", () => {
    isNowSet = true;
    if (now.input.validity.valid) reader.readAgain();
  });
  if (files) reader.files.drop(files);
  else reading.querySelector("button").focus();
}
