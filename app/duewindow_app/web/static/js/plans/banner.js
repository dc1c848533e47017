// Says plainly how the schedule shown stands to the plan in force, and offers the next step.

import { get } from "../api.js";
import { actionButton, fill, html, link, problemNotice, say } from "../dom.js";
import { replay } from "../revise/replay.js";
import { some } from "../revise/widgets.js";
import { count, localTime } from "../words.js";
import { askForName, release } from "./release.js";
import { goTo, inForce } from "./standing.js";
import { closeWork, editsOf, keepWork, openWork, stepsOf, workOn } from "./work.js";

/** The serial of the version that the page is moving on to by itself. */
let arrived = null;

const notice = (kind, lead, words, ...buttons) =>
  html(
    "div",
    { class: `notice standing ${kind}` },
    html("p", {}, html("strong", {}, lead), " ", words.filter(Boolean).join(" ")),
    html("div", { class: "actions" }, ...buttons),
  );

/** Such as "It adds R-1, makes 17 late, and moves 12 orders." */
function gist({ added, removed, newly_late, moved, slipped }) {
  const parts = [
    added.length > 0 && `adds ${some(added, 3)}`,
    removed.length > 0 && `counts ${count(removed.length, "order")} as started or removed`,
    newly_late.length > 0 && `makes ${some(newly_late, 3)} late`,
    moved.length + slipped.length > 0 && `moves ${count(moved.length + slipped.length, "order")}`,
  ].filter(Boolean);
  return parts.length > 0 && `It ${new Intl.ListFormat("en").format(parts)}.`;
}

export class Banner {
  #ui;
  #standing;
  #signal;
  /** The solve, once it has a schedule. */
  #solve;
  /** Its desk, once it can be revised. */
  #desk;
  #news;
  #message;

  /** `onChange()` follows a release that leaves this view open. */
  constructor(ui, standing, signal, onChange) {
    [this.#ui, this.#standing, this.#signal] = [ui, standing, signal];
    if (arrived && arrived === standing.current?.serial)
      this.#message = notice("", `Version ${standing.version} has just been released.`, [
        "It is shown here.",
      ]);
    arrived = null;
    this.#learnNews();
    this.#follow(onChange).catch((problem) => fill(ui.trouble, problemNotice(problem)));
  }

  offerRelease(solve) {
    if (this.#solve) return;
    this.#solve = solve;
    this.#draw();
  }

  watch(desk) {
    this.#desk = desk;
    desk.addEventListener("change", () => this.#draw());
    for (const work of this.#otherWork()) if (work.isWanted) this.#apply(work);
    this.#draw();
  }

  /** The plan's own address moves on by itself, but never from under a planner's hands. */
  async #follow(onChange) {
    const standing = this.#standing;
    const releases = standing.releases(this.#signal);
    while (!(await releases.next()).done) {
      const isBusy = workOn(standing.id).list.length || document.querySelector("dialog[open], .mark-slot");
      const isFollowing = location.hash === `#/plans/${standing.plan}`;
      if (isFollowing && !isBusy) {
        arrived = standing.current.serial;
        return goTo(location.hash);
      }
      this.#learnNews();
      onChange();
    }
  }

  /** What the releases in between have changed, where the two versions can still be compared. */
  async #learnNews() {
    const { id, state, current, earlier, isReleased } = this.#standing;
    this.#news = null;
    this.#draw();
    if (state !== "replaced" && state !== "overtaken") return;
    const path = `v1/solves/${current.solve}/changes?from=${isReleased ? id : earlier?.solve}`;
    const news = await get(path, this.#signal).then(gist, () => null);
    if (current === this.#standing.current) this.#news = news;
    this.#draw();
  }

  #draw() {
    const [ui, { id, state, label, isReleased }] = [this.#ui, this.#standing];
    say(ui.badge, label);
    if (!this.#signal.aborted) document.title = `${ui.name.textContent} · ${label} · duewindow`;
    ui.badge.dataset.state = state;
    ui.remove.hidden = isReleased;
    const notices = {
      loose: () => this.#solve && this.#loose(),
      revision: () => this.#solve && this.#revision(workOn(id)),
      "in-force": () => [this.#message, ...this.#otherWork().map((work) => this.#reminder(work))],
      replaced: () => this.#behind(workOn(id)),
      overtaken: () => this.#behind(workOn(id)),
    };
    fill(ui.standing, notices[state]());
  }

  #button(label, action, kind) {
    return actionButton(label, this.#ui.trouble, action, kind);
  }

  /** A refusal means that somebody has released in between, which is then shown in place of this offer. */
  async #release(force) {
    const standing = this.#standing;
    const { id, plan, current } = standing;
    try {
      await release(id, plan, { seen: current, force });
    } catch (problem) {
      if (problem.status !== 409 && problem.status !== 412) throw problem;
      standing.learn(await inForce(plan, this.#signal));
      if (standing.state === "in-force") goTo(`#/plans/${plan}`);
      else if (standing.current.serial === current.serial) throw problem;
      else this.#learnNews();
    }
  }

  #loose() {
    const words = ["Release it to make it the plan in force, for colleagues and the shop floor."];
    const ask = this.#button("Release", () => askForName(this.#solve, this.#signal), "primary");
    return notice("", "This schedule is not released.", words, ask);
  }

  #revision({ list }) {
    const { version } = this.#standing;
    const words = [
      `The plant still works to version ${version}.`,
      list.length > 0 && "The edits below are not in this revision until you press Revise.",
    ];
    const offer = this.#button(`Release as version ${version + 1}`, () => this.#release(false), "primary");
    return notice("", "This revision is not released.", words, offer);
  }

  /** An old version, or a revision of one. */
  #behind(work) {
    const { id, plan, version, current, isReleased } = this.#standing;
    const [address, latest] = [`#/plans/${plan}`, `version ${current.version}`];
    const hasEdits = isReleased ? work.list.length > 0 : editsOf(work).length > 0;
    const words = [
      `Version ${current.version} was released on ${localTime(current.released_at)}.`,
      this.#news,
      !isReleased && `This revision was made from version ${version}, so releasing it would undo that.`,
      !isReleased &&
        !work.isWhole &&
        "This browser does not know all its edits, so the others must be made again.",
    ];
    const apply = () => {
      keepWork(id, { plan, version, isWanted: true });
      goTo(address);
    };
    const question = `Put this schedule in force? All that was released after version ${version} is then undone.`;
    const force = () => confirm(question) && this.#release(true);
    return notice(
      "error",
      isReleased && !hasEdits ? "This is an old version." : "Somebody has released in between.",
      words,
      hasEdits && this.#button(`Apply my edits to ${latest}`, apply, "primary"),
      link(address, `Open ${latest}`, "button"),
      this.#solve && this.#button(isReleased ? "Put this one back" : "Release it anyway", force, "quiet"),
    );
  }

  #otherWork() {
    const { id, plan, state } = this.#standing;
    return state === "in-force" ? openWork(plan).filter((work) => work.id !== id) : [];
  }

  #reminder(work) {
    const { version } = this.#standing.current;
    const isCurrent = work.version === version;
    const discard = () => {
      if (confirm("Discard these edits?")) closeWork(work.id);
      this.#draw();
    };
    return notice(
      "",
      "You have work that is not released:",
      [`${count(editsOf(work).length, "edit")}, made on version ${work.version}.`],
      this.#desk &&
        !isCurrent &&
        this.#button(`Apply my edits to version ${version}`, () => this.#apply(work), "primary"),
      link(
        `#/solves/${work.id}`,
        work.held.length ? "Open the revision" : `Open version ${work.version}`,
        "button",
      ),
      this.#button("Discard", discard, "quiet"),
    );
  }

  #apply(work) {
    const desk = this.#desk;
    const { edits, leftOut } = replay(stepsOf(work), desk.edits);
    const words = [
      edits.list.length > 0 ? "Look them over, and press Revise." : "It needs none of them.",
      leftOut.length > 0 && `Those to ${some(leftOut)} were left out, as the plan has moved past them.`,
    ];
    this.#message = notice("", `Your edits now apply to version ${this.#standing.version}.`, words);
    desk.set(edits);
    if (desk.isSaved) closeWork(work.id);
    this.#draw();
  }
}
