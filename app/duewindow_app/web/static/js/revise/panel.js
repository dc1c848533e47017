// The card by the chart: the ways to edit, the list of edits, and solving them as a revision.

import { fill, html, muted, problemNotice, say } from "../dom.js";
import { hasSchedule } from "../outcome.js";
import { count } from "../words.js";
import { Attempts, WAITING } from "./attempts.js";
import { Edits } from "./edits.js";
import { hasStopInForce } from "./forms/breakdown.js";
import { editAt, FREEDOMS } from "./revision.js";
import { button, refill, within } from "./widgets.js";
import { describeEdit, onThePage } from "./wording.js";

const UNSAVED = "This browser cannot store the edits, so they are lost if you leave the page.";
const MOVED = "A moved order stays in its place only if the others keep their order.";
const HINT = "Pick an order to change it, or drag it.";
const changeOrder = (actions, { id }) => actions.changeOrder(id);
/** The form behind each kind of edit that has one. */
const REOPEN = {
  now: (actions) => actions.setNow(),
  progress: (actions, { id }) => actions.setProgress(id),
  stop: (actions, stop) => actions.changeBreakdown(stop),
  plant: (actions) => actions.editPlant(),
  add: changeOrder,
  change: changeOrder,
};

function noScheduleNotice({ result }, { plan, freedom }) {
  const loosen = `Change the edits${freedom === "fit" ? ", or let more of the plan move" : ""}.`;
  const scope = freedom === "fit" ? " while the other orders keep their order" : "";
  const lines =
    result?.status === "infeasible"
      ? [`No schedule keeps all the rules${scope}. ${onThePage(result.reason ?? "", plan)}`, loosen]
      : ["The search found no schedule in its time, and no proof that there is none.", loosen];
  return problemNotice({ faults: lines.map((detail) => ({ detail })) });
}

export class Panel {
  #desk;
  #signal;
  #actions;
  #solving = null;
  /** The service's refusals, by the edit that each concerns. */
  #refusals = new Map();
  #ui = {
    title: html("h2", { id: "revise-title", tabindex: -1, "aria-live": "polite" }),
    hint: muted(HINT, { kind: "hint" }),
    tools: html("div", { class: "actions" }),
    list: html("ol", { class: "edits", "aria-label": "Edits" }),
    trouble: html("div"),
    footer: html("div", { class: "footer" }),
    status: muted("", { role: "status" }),
  };

  /** `actions` opens the forms: those of the buttons here, and those that `REOPEN` names. */
  constructor(parent, desk, actions, signal) {
    const { title, hint, tools, list, trouble, footer, status } = this.#ui;
    [this.#desk, this.#actions, this.#signal] = [desk, actions, signal];
    const head = html("div", { class: "title-row" }, title, hint, tools);
    fill(
      parent,
      html(
        "section",
        { class: "card stack", "aria-labelledby": title.id },
        head,
        list,
        trouble,
        footer,
        status,
      ),
    );
    desk.addEventListener("change", () => {
      this.#solving?.abort();
      this.#follow();
    });
    this.#follow();
  }

  focus() {
    this.#ui.title.focus();
  }

  #follow() {
    const { edits } = this.#desk;
    this.#refusals.clear();
    fill(this.#ui.trouble, !this.#desk.isSaved && html("p", { class: "notice" }, UNSAVED));
    this.#draw();
    if (edits.list.length)
      edits.check().then(
        () => edits === this.#desk.edits && this.#draw(),
        (problem) => edits === this.#desk.edits && this.#refuse(problem),
      );
  }

  #refuse(problem) {
    const faults = (problem.faults ?? []).map((fault) => ({
      ...fault,
      detail: onThePage(fault, this.#desk.plan),
    }));
    const byEdit = Map.groupBy(faults, (fault) => editAt(fault, this.#desk.edits));
    const others = byEdit.get(undefined);
    this.#refusals = byEdit;
    fill(
      this.#ui.trouble,
      others ? problemNotice({ faults: others }) : !byEdit.size && problemNotice(problem),
    );
    this.#draw();
    const { list } = this.#ui;
    list.scrollTop = list.querySelector(".refused")?.offsetTop ?? list.scrollTop;
  }

  #draw() {
    const [ui, desk, actions] = [this.#ui, this.#desk, this.#actions];
    const { list } = desk.edits;
    const hadFocus = ui.list.contains(document.activeElement) || ui.footer.contains(document.activeElement);
    say(ui.title, list.length ? `${count(list.length, "edit")} to this plan` : "Revise this plan");
    refill(
      ui.tools,
      button("Set the time now", actions.setNow),
      button("Add an order", actions.addOrder),
      button("Add a breakdown", actions.addBreakdown),
      hasStopInForce(desk.edits) && button("End a breakdown", actions.endBreakdown),
      button("Update from a file", actions.readExport),
      button("The plant", actions.editPlant),
      desk.canUndo &&
        button("Undo", () => desk.undo(), { class: "quiet", "aria-label": "Undo the last step" }),
    );
    refill(
      ui.list,
      list.map((edit) => this.#entry(edit)),
    );
    refill(ui.footer, list.length > 0 && [this.#choice(), this.#buttons()]);
    if (!list.length && hadFocus) this.focus();
    ui.hint.hidden = list.length > 0;
    if (!this.#solving) say(ui.status, "");
  }

  #entry(edit) {
    const desk = this.#desk;
    const [title, ...details] = describeEdit(edit, desk.edits);
    const faults = this.#refusals.get(edit);
    const reopen = REOPEN[edit.kind];
    const action = (verb, onclick) =>
      button(verb, onclick, { class: "quiet", "aria-label": `${verb}: ${title}` });
    return html(
      "li",
      { class: faults && "refused" },
      html("p", {}, html("strong", {}, title), " ", muted(details.join(" · "), { tag: "span" })),
      html(
        "div",
        {},
        reopen && action("Edit", () => reopen(this.#actions, edit)),
        action("Take back", () => desk.set(desk.edits.without(edit))),
      ),
      faults && problemNotice({ faults }),
    );
  }

  #choice() {
    const desk = this.#desk;
    const hasMoves = desk.edits.all("move").length > 0;
    const option = ([value, { label }]) => {
      const state = { checked: value === desk.freedom && "", disabled: hasMoves && value !== "fit" };
      const radio = { type: "radio", name: "freedom", "data-key": value, onchange: () => desk.choose(value) };
      return html("label", { class: "tick" }, html("input", { ...radio, ...state }), label);
    };
    return html(
      "fieldset",
      { "aria-describedby": "freedom-meaning" },
      html("legend", {}, "How much may move"),
      html("div", { class: "choices" }, Object.entries(FREEDOMS).map(option)),
      html("small", { id: "freedom-meaning" }, hasMoves ? MOVED : FREEDOMS[desk.freedom].meaning),
    );
  }

  #buttons() {
    const desk = this.#desk;
    const main = { class: "primary large", "data-key": "revise" };
    return html(
      "div",
      { class: "actions" },
      this.#solving
        ? button("Cancel", () => this.#solving.abort(), { class: "quiet" })
        : button("Discard all", () => desk.set(new Edits(desk.plan)), { class: "quiet" }),
      button("Revise", () => this.#solving ?? this.#revise(), {
        ...main,
        "aria-disabled": this.#solving && "true",
      }),
    );
  }

  /** Stays here until there is a schedule, so that the edits are still at hand if there is none. */
  async #revise() {
    const [{ status, trouble }, { edits, freedom }] = [this.#ui, this.#desk];
    const solving = (this.#solving = within(this.#signal));
    const attempts = new Attempts(this.#desk, solving.signal, () => say(status, WAITING));
    fill(trouble);
    say(status, "Revising…");
    this.#draw();
    try {
      const solve = await attempts.search(edits, freedom);
      if (hasSchedule(solve)) return await attempts.handOver(solve, edits);
      await attempts.discard();
      fill(trouble, noScheduleNotice(solve, this.#desk));
    } catch (problem) {
      if (!solving.signal.aborted) this.#refuse(problem);
    }
    solving.abort();
    this.#solving = null;
    this.#draw();
  }
}
