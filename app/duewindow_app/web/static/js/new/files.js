// The planner's files: dropped or chosen, and listed with what each is for.

import { fill, html, problemNotice, select } from "../dom.js";
import {
  isSavedAnswers,
  isWholePlan,
  ROLES,
  swapped,
  withFiles,
  withOrders,
  withScheduleInPlace,
} from "./roles.js";

/** A browser refuses to send a file that was saved again after it was chosen, as open workbooks are. */
async function inMemory(file) {
  const content = await file.arrayBuffer().catch(() => {
    throw new Error(`${file.name} cannot be read. Is it a folder, or locked by another program?`);
  });
  return new File([content], file.name);
}

export function acceptDrops(zone, signal, onFiles) {
  // Anywhere on the page: a near miss would make the browser leave the page for the file.
  for (const type of ["dragover", "dragleave", "drop"]) {
    addEventListener(
      type,
      (/** @type {DragEvent} */ event) => {
        if (!event.dataTransfer.types.includes("Files")) return;
        event.preventDefault();
        zone.classList.toggle("dragged-over", type === "dragover");
        if (type === "drop") onFiles([...event.dataTransfer.files]);
      },
      { signal },
    );
  }
}

export class Files {
  /** The files by their role. */
  current = {};
  #before = {};
  #ui;
  #listeners;

  /** `onChange()` follows every change of the files, and `onAnswers(file)` a file of saved answers. */
  constructor(ui, signal, listeners) {
    this.#ui = ui;
    this.#listeners = listeners;
    acceptDrops(ui.dropZone, signal, (files) => this.drop(files));
    this.#onPick(ui.picker, (given) =>
      given.length > 1 ? this.#withAny(given) : withOrders(this.current, given[0]),
    );
    this.#onPick(ui.morePicker, (given) => withFiles(this.current, given, { bringsOrders: false }));
    ui.choose.addEventListener("click", () => ui.picker.click());
  }

  drop(files) {
    this.#take(files, (given) => this.#withAny(given));
  }

  #withAny(given) {
    return withFiles(this.current, given, { bringsOrders: true });
  }

  /** Starts afresh with these orders. */
  open(file) {
    this.#use({ file });
  }

  /** Moves a file in which the service recognised an exported schedule, and says whether it did. */
  sortOut(reading) {
    const sorted = this.#before && withScheduleInPlace(this.current, this.#before, reading);
    if (sorted) this.#use(sorted);
    return Boolean(sorted);
  }

  /** `before` is given where the roles are a guess, which the service may then correct once. */
  #use(files, before = null) {
    const ui = this.#ui;
    [this.current, this.#before] = [files, before];
    ui.invitation.hidden = true;
    ui.chosen.hidden = false;
    const others = Object.keys(ROLES).filter((role) => role !== "file" && files[role]);
    fill(
      ui.chosen,
      this.#orders(),
      others.map((role) => this.#other(role)),
    );
    this.#listeners.onChange();
  }

  #orders() {
    const { file } = this.current;
    const button = (name, picker) => html("button", { onclick: () => picker.click() }, name);
    return html(
      "div",
      { class: "title-row" },
      html("h1", {}, file?.name ?? "Now add the orders"),
      html(
        "div",
        { class: "actions" },
        file && !isWholePlan(file) && button("Add setups, shifts or downtime", this.#ui.morePicker),
        button(file ? "Replace the orders" : "Choose a file", this.#ui.picker),
      ),
    );
  }

  #other(role) {
    const { [role]: file, ...without } = this.current;
    const onchange = ({ target }) => this.#use(swapped(this.current, role, target.value));
    return html(
      "div",
      { class: "other-file" },
      select({ "aria-label": `What ${file.name} holds`, onchange }, Object.entries(ROLES), role),
      html("p", {}, file.name),
      html(
        "button",
        { class: "quiet", "aria-label": `Remove ${file.name}`, onclick: () => this.#use(without) },
        "Remove",
      ),
    );
  }

  async #take(files, assign) {
    try {
      const given = await Promise.all(files.map(inMemory));
      const tables = given.filter((file) => !isSavedAnswers(file));
      const answers = given.find(isSavedAnswers);
      if (answers) await this.#listeners.onAnswers(answers);
      if (tables.length) this.#use(assign(tables), this.current);
      else if (answers) this.#use(this.current);
    } catch (problem) {
      fill(this.#ui.findings, problemNotice(problem));
    }
  }

  #onPick(picker, assign) {
    picker.addEventListener("change", async () => {
      await this.#take([...picker.files], assign);
      picker.value = ""; // Or else choosing the corrected file again would be no change.
    });
  }
}
