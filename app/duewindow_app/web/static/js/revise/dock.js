// The bar at the foot of the window: what can be done with the picked order, and the verdict on a move.

import { onPick } from "../chart/pick.js";
import { fill, html, muted, problemNotice, select } from "../dom.js";
import { count, naturally } from "../words.js";
import { mayRunOn } from "./orders.js";
import { bullets, button, refill, some } from "./widgets.js";
import { describeEdit, moreOrLess, onThePage, placeOf } from "./wording.js";

const MARGIN_PX = 32;

function verdictOn({ id, verdict }, edits) {
  if (!verdict) return muted("Timing the plan…");
  if (verdict.problem) return problemNotice(verdict.problem);
  const { broken, costChange, rows, newlyLate, noLongerLate, stillBroken } = verdict;
  const effects = costChange != null && [
    `It ends ${edits.plan.ending(rows.get(id))}.`,
    newlyLate.length > 0 && `Now late: ${some(newlyLate, 3)}.`,
    noLongerLate.length > 0 && `No longer late: ${some(noLongerLate, 3)}.`,
    edits.all("add").length > 0 && "New orders are not counted yet.",
  ];
  const before =
    stillBroken > 0 && `With or without this move, the plan’s order breaks ${count(stillBroken, "rule")}.`;
  return [
    html(
      "p",
      {},
      costChange != null && html("strong", {}, `The plan costs ${moreOrLess(costChange)}. `),
      [...(effects || []), before, !broken.length && !before && "It breaks no rule."]
        .filter(Boolean)
        .join(" "),
    ),
    broken.length > 0 &&
      html(
        "div",
        { class: "broken" },
        `It cannot stay there, as it breaks ${count(broken.length, "rule")}:`,
        bullets(broken.map((detail) => onThePage(detail, edits.plan))),
      ),
  ];
}

export class Dock {
  #desk;
  #mover;
  #actions;
  #id = null;
  #origin;
  #ui = {
    about: html("div"),
    // Only this is read out, since the chart itself describes an order that is picked.
    verdict: html("div", { role: "status" }),
    tools: html("div", { class: "actions" }),
  };

  /** `actions` has changeOrder(id), setProgress(id), askOnTime(id), showEdits() and showMove(). */
  constructor(parent, { desk, mover }, actions, signal) {
    [this.#desk, this.#mover, this.#actions] = [desk, mover, actions];
    const { about, verdict, tools } = this.#ui;
    const onkeydown = ({ key }) => key === "Escape" && this.#leave();
    this.#ui.card = html(
      "section",
      { class: "card", "aria-label": "The picked order", hidden: true, onkeydown },
      html("div", { class: "about" }, about, verdict),
      tools,
    );
    fill(parent, this.#ui.card);
    for (const source of [desk, mover]) source.addEventListener("change", () => this.#draw());
    onPick(signal, ({ id, toAct }, element) => {
      [this.#id, this.#origin] = [
        id,
        element.contains(document.activeElement) ? document.activeElement : element,
      ];
      this.#draw();
      if (toAct)
        (tools.querySelector(".primary") ?? tools.querySelector("button")).focus({ preventScroll: true });
      else if (this.#origin.matches(":focus-visible")) this.uncover(this.#origin);
    });
  }

  /** Where the dock begins in the window, and hides what is behind it. */
  get top() {
    return this.#ui.card.hidden ? innerHeight : this.#ui.card.getBoundingClientRect().top;
  }

  /** Scrolls the window until an element is neither behind the dock nor above the top. */
  uncover(element) {
    const { top, bottom } = element.getBoundingClientRect();
    scrollBy(0, Math.max(0, bottom + MARGIN_PX - this.top) + Math.min(0, top - MARGIN_PX));
  }

  #leave() {
    this.#mover.undo();
    this.#origin.focus({ preventScroll: true });
  }

  #close() {
    this.#leave();
    this.#id = null;
    this.#draw();
  }

  /** A move that is being tried holds the dock until it is kept or undone. */
  #draw() {
    const [{ card, about, verdict, tools }, mover] = [this.#ui, this.#mover];
    const id = mover.id ?? this.#id;
    card.hidden = id === null;
    if (id === null) return;
    const isMoving = mover.id !== null;
    const heading = (words) => html("p", {}, html("strong", { class: "id" }, id), " ", words);
    const { plan, edits } = this.#desk;
    fill(about, !isMoving && heading(this.#standing(id)));
    fill(
      verdict,
      isMoving && heading(`if it runs ${placeOf(mover.place, plan)}`),
      isMoving && verdictOn(mover, edits),
    );
    refill(tools, isMoving ? this.#trialTools(id) : this.#orderTools(id));
  }

  #standing(id) {
    const { plan, edits } = this.#desk;
    const own = edits.list.filter((edit) => edit.id === id).map((edit) => describeEdit(edit, edits)[0]);
    const row = plan.rows.get(id);
    const state =
      edits.hasStarted(id) &&
      (edits.endOfStarted(id) <= edits.time
        ? "is done"
        : `is running, and ends ${plan.moment(edits.endOfStarted(id))}`);
    const edited =
      own.length > 0 && muted(` · In your edits: ${[...new Set(own)].join("; ")}`, { tag: "span" });
    return html("span", {}, state || (row ? `ends ${plan.ending(row)}` : "is skipped"), edited);
  }

  #moveTools(id) {
    const [mover, { plan, edits }] = [this.#mover, this.#desk];
    const place = mover.placeOf(id);
    const andShow = (move) => (event) => {
      move(event);
      this.#actions.showMove();
    };
    const step = (label, by, keys) =>
      button(
        label,
        andShow(() => mover.step(id, by)),
        { title: `One place ${label.toLowerCase()} (${keys})` },
      );
    if (!place && !plan.hasSeveralLines)
      return [
        button(
          "Try running it",
          andShow(() => mover.toLine(id, plan.lines[0])),
        ),
      ];
    const lines = plan.lines
      .filter((line) => line === place?.line || mayRunOn(edits.order(id), line))
      .sort(naturally);
    const options = [...(place ? [] : [["", "Skipped"]]), ...lines.map((line) => [line, line])];
    const onchange = andShow(({ target }) => mover.toLine(id, target.value));
    return [
      place && html("span", { class: "joined" }, step("Earlier", -1, "Shift+←"), step("Later", 1, "Shift+→")),
      options.length > 1 && select({ "aria-label": "Line", onchange }, options, place?.line),
    ];
  }

  #trialTools(id) {
    const mover = this.#mover;
    return [
      ...this.#moveTools(id),
      button("Keep it there", () => mover.keep(), {
        class: "primary",
        "aria-disabled": !mover.canKeep && "true",
      }),
      button("Undo the move", () => mover.undo()),
    ];
  }

  #orderTools(id) {
    const [desk, actions] = [this.#desk, this.#actions];
    const { edits, plan } = desk;
    const [order, row, removal] = [edits.order(id), plan.rows.get(id), edits.find("remove", id)];
    const missesItsDate = order?.window_end != null && (!row || row.end > order.window_end);
    const waiting = edits.stays(id) && [
      button("Change", () => actions.changeOrder(id)),
      edits.isPinned(id)
        ? button("Unpin", () => desk.set(edits.withoutPin(id)))
        : row &&
          !edits.find("move", id) &&
          button("Pin", () => desk.set(edits.withPin(id)), { title: "Hold it to this start and line" }),
      button("Remove", () => desk.set(edits.withoutOrder(id))),
    ];
    return [
      ...(waiting || []),
      removal
        ? button("Put it back", () => desk.set(edits.without(removal)))
        : button("Progress", () => actions.setProgress(id)),
      ...(waiting ? this.#moveTools(id) : []),
      waiting && missesItsDate && button("What would it take to be on time?", () => actions.askOnTime(id)),
      edits.list.length > 0 &&
        button(`See ${count(edits.list.length, "edit")}`, actions.showEdits, { class: "link" }),
      button("✕", () => this.#close(), { class: "quiet close", "aria-label": "Close" }),
    ];
  }
}
