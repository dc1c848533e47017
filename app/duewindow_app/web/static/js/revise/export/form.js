// The form in which the planner looks over what an export would change, and ticks what to take.

import { fill, html, muted, say, select } from "../../dom.js";
import { count, number } from "../../words.js";
import { similarChoices } from "../forms/choices.js";
import { checkbox, grid, labelled, timeField } from "../forms/inputs.js";
import { bullets, button } from "../widgets.js";
import { compare, notTaken } from "./compare.js";
import { Conversion, sharesClock } from "./convert.js";
import { Export } from "./merge.js";

const GROUPS = {
  new: ["New", "Ticked orders are added."],
  changed: ["Changed", "Ticked orders take the file’s values."],
  gone: ["Gone", "The file no longer lists these, and they have not started. Ticked orders are removed."],
  started: [
    "Done or running, but still in the file",
    "These leave the plan as they are. Tick any that has not started.",
  ],
  former: [
    "Left the plan earlier, but still in the file",
    "These were done, running or removed. Tick any that is to be planned again.",
  ],
  stops: ["New stops", "Ticked stops are added."],
};

/** An order of the plan with the same family or material, whose setups a new one probably has. */
function likelyLike(order, plan, { reading }) {
  const material = reading?.columns.find(({ field }) => field === "material")?.heading;
  const productOf = ({ family, metadata }) => metadata?.[material] ?? family;
  return (
    productOf(order) && [...plan.orders.values()].find((other) => productOf(other) === productOf(order))?.id
  );
}

function notesOn(report, { file, conversion, former }) {
  const [silent, ignored] = [file.silentOn, notTaken(report)];
  return [
    ...conversion.notes,
    file.familyColumn && `The families were taken from the column ${file.familyColumn}.`,
    silent.length > 0 && `Not in the file, so kept as it is for the plan’s orders: ${silent.join(", ")}.`,
    ignored.length > 0 &&
      `The plan keeps its own, whatever the file says of these: ${ignored.join(", ")}. To change them, start a new solve.`,
    !former.isWhole &&
      "An earlier version of this plan is no longer stored. Check that no new order is one that was already made.",
  ].filter(Boolean);
}

export class ExportForm {
  #desk;
  #report;
  #former;
  #now;
  #zero;
  #edits;
  #proposals = [];
  /** What the planner has ticked and chosen, which outlasts a change of the time. */
  #ticks = new Map();
  #likes = new Map();
  #ui = {
    summary: html("p", { class: "headline", role: "status", tabindex: -1 }),
    lists: html("div", { class: "stack" }),
  };

  constructor(desk, report, former, onDone) {
    [this.#desk, this.#report, this.#former] = [desk, report, former];
    const { plan, edits } = desk;
    const isDated = sharesClock(report.instance, plan.instance);
    const start = isDated ? new Conversion(report.instance, plan.instance).start : -Infinity;
    this.#now = timeField(plan.instance, start > (edits.now ?? plan.opening) ? start : edits.now);
    this.#zero = timeField(plan.instance, 0, { required: true });
    for (const { input } of [this.#now, this.#zero]) input.addEventListener("input", () => this.#draw());
    const onsubmit = (event) => {
      event.preventDefault();
      const apply = (edits, proposal) => proposal.apply(edits, this.#likes.get(proposal.id));
      onDone(this.#proposals.filter((proposal) => this.#isTicked(proposal)).reduce(apply, this.#edits));
    };
    this.element = html(
      "form",
      { class: "stack", id: "export-form", onsubmit },
      grid(
        labelled("The time now", this.#now, "Orders that were to start before it count as done or running."),
        !isDated &&
          labelled(
            "The file’s time 0 in the plan",
            this.#zero,
            "Change it if the file counts from a later start.",
          ),
      ),
      this.#ui.summary,
      this.#ui.lists,
    );
    this.#draw();
  }

  #isTicked({ group, id, isTicked }) {
    return this.#ticks.get(`${group} ${id}`) ?? isTicked;
  }

  #draw() {
    const [{ plan, edits }, report, time] = [this.#desk, this.#report, this.#now.value];
    const conversion = new Conversion(report.instance, plan.instance, this.#zero.value ?? 0);
    const sources = {
      file: new Export(plan, report, conversion),
      instance: report.instance,
      conversion,
      former: this.#former,
    };
    this.#edits = time === null ? edits.without(edits.find("now")) : edits.with({ kind: "now", time });
    const { proposals, unchanged, finished } = compare(this.#edits, sources);
    this.#proposals = proposals;
    const groups = Map.groupBy(proposals, ({ group }) => group);
    const counts = ["new", "changed", "gone"].map(
      (group) => `${number(groups.get(group)?.length ?? 0)} ${group}`,
    );
    const past = ["started", "former"].flatMap((group) => groups.get(group) ?? []).length;
    const toCheck = past ? `, and ${number(past)} to check that have started or left the plan` : "";
    say(this.#ui.summary, `${counts.join(", ")}, ${number(unchanged)} the same${toCheck}`);
    const notes = notesOn(report, sources);
    if (finished)
      notes.unshift(`${count(finished, "order")} that the file no longer lists had started by now.`);
    const isStranger = ![...sources.file.orders.keys()].some((id) => plan.orders.has(id));
    fill(
      this.#ui.lists,
      isStranger &&
        html(
          "p",
          { class: "notice" },
          "No order in this file has an id of the plan. Is it the right file, and the right column of ids?",
        ),
      notes.length > 0 && muted(bullets(notes), { tag: "div", kind: "notes" }),
      Object.keys(GROUPS).map((name) => groups.has(name) && this.#group(name, groups.get(name))),
    );
  }

  #group(name, proposals) {
    const [title, meaning] = GROUPS[name];
    const list = html(
      "ul",
      { class: "card flush listing proposals" },
      proposals.map((proposal) => this.#entry(proposal)),
    );
    const tickAll = () => {
      const boxes = [...list.querySelectorAll("[type=checkbox]")];
      const wanted = !boxes.every((box) => box.checked);
      for (const box of boxes) if (box.checked !== wanted) box.click();
    };
    return html(
      "fieldset",
      {},
      html("legend", {}, `${title} (${number(proposals.length)})`),
      muted([meaning, proposals.length > 3 && button("Tick all or none", tickAll, { class: "link" })]),
      list,
    );
  }

  #entry(proposal) {
    const { group, id, details, needsLike } = proposal;
    const like = needsLike && this.#likeField(proposal);
    const onchange = ({ target }) => {
      this.#ticks.set(`${group} ${id}`, target.checked);
      if (like) like.required = target.checked;
    };
    const words = html("span", {}, html("strong", {}, id), " ", muted(details.join(" · "), { tag: "span" }));
    return html(
      "li",
      {},
      html("label", { class: "tick" }, checkbox(this.#isTicked(proposal), { onchange }), words),
      like && html("label", { class: "tick" }, "Setups as", like),
    );
  }

  #likeField(proposal) {
    const [{ id, order }, { plan }] = [proposal, this.#desk];
    if (!this.#likes.has(id)) this.#likes.set(id, likelyLike(order, plan, this.#report));
    const onchange = ({ target }) => this.#likes.set(id, target.value);
    const attributes = {
      "aria-label": `${id} has the setups of`,
      required: this.#isTicked(proposal),
      onchange,
    };
    return select(attributes, [["", ""], ...similarChoices(plan)], this.#likes.get(id));
  }
}
