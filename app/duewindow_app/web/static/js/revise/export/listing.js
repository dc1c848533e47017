// The lists in which the planner looks over what an export would change, and ticks what to take.

import { html, muted } from "../../dom.js";
import { number } from "../../words.js";
import { checkbox } from "../forms/inputs.js";
import { button } from "../widgets.js";
import { unstartedIn } from "./proposals.js";

const GROUPS = {
  running: [
    "Running, with another quantity",
    "Tick an order if the file has what is still open. Its end then follows from that.",
  ],
  new: ["New", "Ticked orders are added."],
  changed: ["Changed", "Ticked orders take the file’s values."],
  gone: ["Gone", "The file no longer lists these, and they have not started. Ticked orders are removed."],
  kept: ["Not in the file, but kept", "These stay in the plan. Tick any that is to be removed."],
  started: [
    "Done or running, but still in the file",
    "These are not planned again. Tick any that has not started.",
  ],
  stops: ["New stops", "Ticked stops are added."],
};

export class Listing {
  /** What the planner has ticked, which outlasts another reading of the file. */
  #ticks = new Map();
  #proposals = [];

  #onStarted;

  /** `onStarted()` follows a tick that changes what has started. */
  constructor(onStarted) {
    this.#onStarted = onStarted;
  }

  get ticked() {
    return this.#proposals.filter((proposal) => this.#isTicked(proposal));
  }

  /** `listed` is the number of orders in the file. */
  draw(proposals, listed) {
    this.#proposals = proposals;
    const groups = Map.groupBy(proposals, ({ group }) => group);
    const size = (name) => groups.get(name)?.length ?? 0;
    const started = size("started") + size("running") - unstartedIn(this.ticked).length;
    const counts = [
      ...["new", "changed", "gone"].map((name) => `${number(size(name))} ${name}`),
      `${number(listed - size("new") - size("changed") - started)} the same`,
      started > 0 && `${number(started)} started`,
    ];
    return [
      html("p", { class: "headline", role: "status", tabindex: -1 }, counts.filter(Boolean).join(", ")),
      ...Object.keys(GROUPS).map((name) => groups.has(name) && this.#group(name, groups.get(name))),
    ];
  }

  #isTicked({ group, id, isTicked }) {
    return this.#ticks.get(`${group} ${id}`) ?? isTicked;
  }

  #group(name, proposals) {
    const [title, meaning] = GROUPS[name];
    const entries = proposals.map((proposal) => this.#entry(proposal));
    const list = html("ul", { class: "card flush listing proposals" }, entries);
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
    const { group, id, details } = proposal;
    const onchange = ({ target }) => {
      this.#ticks.set(`${group} ${id}`, target.checked);
      if (group === "started") this.#onStarted();
    };
    const words = html("span", {}, html("strong", {}, id), " ", muted(details.join(" · "), { tag: "span" }));
    return html(
      "li",
      {},
      html(
        "label",
        { class: "tick" },
        checkbox(this.#isTicked(proposal), { onchange, "data-key": `${group} ${id}` }),
        words,
      ),
    );
  }
}
