// The dialog in which a plant is seen and changed, for a new plan or in a revision.

import { fill, html, muted, problemNotice } from "../dom.js";
import { clockNote } from "../revise/forms/inputs.js";
import { button, openDialog } from "../revise/widgets.js";
import { onThePage } from "../revise/wording.js";
import { naturally } from "../words.js";
import { kindOf } from "./cells.js";
import { Grid, hasFaults, isBlank } from "./grid.js";
import { changesBetween, linesOf, patched } from "./patch.js";
import { plantOf, rowsOf } from "./rows.js";
import { LINES, SHEETS, TABS } from "./sheets.js";

const HOW = "Type in the empty row, or paste rows from a spreadsheet.";

const MOST_FAULTS = 3;

function notice(details) {
  const rest = details.length - MOST_FAULTS;
  const shown = rest > 1 ? [...details.slice(0, MOST_FAULTS), `There are ${rest} more like these.`] : details;
  return problemNotice({ faults: shown.map((detail) => ({ detail })) });
}

/** The values that a column may suggest for a row. */
function offersIn({ jobs }) {
  const all = (valuesOf) =>
    [...new Set(jobs.flatMap(valuesOf))]
      .filter((value) => value != null)
      .map(String)
      .sort(naturally);
  const columnsOf = ({ attributes, metadata }) => ({ ...metadata, ...attributes });
  return {
    days: () => ["Mon–Fri", "Mon–Sat", "Mon–Sun", "Sat, Sun"],
    families: () => all(({ family }) => family),
    attributes: () => all((job) => Object.keys(columnsOf(job))),
    values: ({ texts }) => all((job) => columnsOf(job)[texts.attribute]),
  };
}

class Editor {
  #options;
  #sheets;
  #grids = [];
  #tab = Object.keys(TABS)[0];
  /** The service's faults that belong to a sheet and to none of its cells. */
  #sheetFaults = new Map();
  #isChanged = false;
  #ui = {
    tabs: html("div", { class: "tabs", role: "tablist", onkeydown: (event) => this.#stepTab(event) }),
    panel: html("div", { class: "stack sheets", role: "tabpanel" }),
    trouble: html("div"),
  };

  constructor(options, { body, close, signal }) {
    const { base, plant, verb } = (this.#options = { ...options, close, signal });
    const { tabs, panel, trouble } = this.#ui;
    this.#sheets = rowsOf(patched(base, plant));
    const known = linesOf(base).map(({ id = "" }) => id);
    for (const row of this.#sheets.get(LINES)) row.isKnown = known.includes(row.texts.line);
    const accept = html("button", { class: "primary" }, verb);
    const onsubmit = async (event) => {
      event.preventDefault();
      accept.disabled = true;
      await this.#accept().finally(() => (accept.disabled = false));
    };
    const footer = html(
      "div",
      { class: "actions" },
      accept,
      button("Cancel", close, { class: "quiet" }),
      muted(HOW),
    );
    fill(body, html("form", { class: "stack", onsubmit }, tabs, trouble, panel, clockNote(base), footer));
    // Esc also closes a list of suggestions, and must not take the typing with it.
    body.parentNode.addEventListener(
      "keydown",
      (event) => event.key === "Escape" && this.#isChanged && event.preventDefault(),
    );
    document.addEventListener("paste", (event) => this.#grids.forEach((grid) => grid.takePaste(event)), {
      signal,
    });
    this.#open(this.#tab);
  }

  #open(tab) {
    this.#tab = tab;
    this.#grids = [];
    this.#ui.panel.ariaLabel = tab;
    fill(
      this.#ui.panel,
      TABS[tab].map((sheet) => this.#section(sheet)),
    );
    this.#drawTabs();
    this.#ui.tabs.querySelector("[aria-selected=true]").focus();
  }

  #stepTab({ key }) {
    const [names, step] = [Object.keys(TABS), { ArrowLeft: -1, ArrowRight: 1 }[key]];
    if (step) this.#open(names.at((names.indexOf(this.#tab) + step) % names.length));
  }

  #isFaulty(sheet) {
    return this.#sheetFaults.has(sheet) || this.#sheets.get(sheet).some(hasFaults);
  }

  #drawTabs() {
    const tab = ([name, sheets]) => {
      const rows = this.#sheets.get(sheets[0]).filter((row) => row.isKnown || !isBlank(row)).length;
      const [isOpen, isFaulty] = [name === this.#tab, sheets.some((sheet) => this.#isFaulty(sheet))];
      const state = {
        role: "tab",
        "aria-selected": String(isOpen),
        tabindex: isOpen ? 0 : -1,
        class: isFaulty && "faulty",
      };
      return button(
        [name, " ", html("small", {}, isFaulty ? "!" : rows || "")],
        () => this.#open(name),
        state,
      );
    };
    fill(this.#ui.tabs, Object.entries(TABS).map(tab));
  }

  get #lineNames() {
    return this.#sheets
      .get(LINES)
      .map(({ texts }) => texts.line?.trim())
      .filter(Boolean);
  }

  #columns(sheet) {
    const { base, isNew } = this.#options;
    const offers = offersIn(base);
    const columns = sheet.columns.map((column) => {
      const { type, width, unit } = kindOf(column, base);
      const label = column.label + (unit?.(base) ? ` (${unit(base)})` : "");
      return {
        width,
        ...column,
        type,
        label,
        offers:
          column.offers && ((row) => [...Object.values(column.words ?? {}), ...offers[column.offers](row)]),
      };
    });
    const line = { name: "line", label: "Line", width: "wide line" };
    if (sheet === LINES) return isNew || base.machines ? [line, ...columns] : columns;
    const isAsked = this.#lineNames.length > 1 || this.#sheets.get(sheet).some(({ texts }) => texts.line);
    const placeholder = sheet.isShared ? "Shared" : "All lines";
    return isAsked ? [{ ...line, placeholder, offers: () => this.#lineNames }, ...columns] : columns;
  }

  #section(sheet) {
    const [{ base, isNew }, rows] = [this.#options, this.#sheets.get(sheet)];
    const obstacle = rows.every(isBlank) && sheet.obstacle?.(base);
    if (obstacle) return sheet === TABS[this.#tab][0] && muted(obstacle);
    const columns = this.#columns(sheet);
    const headings = columns.map(({ label }) => label.replace(/ \(.*/, "").toLowerCase());
    const grid = new Grid({
      label: sheet.title,
      columns,
      rows,
      isOrdered: sheet.isOrdered,
      canAdd: sheet !== LINES || isNew || Boolean(base.machines),
      isFixed: (row) => row.isKnown && columns[0].name === "line" && (Boolean(base.machines) || isBlank(row)),
      canRemove: (row) => !row.isKnown || (isNew && rows.filter(({ isKnown }) => isKnown).length > 1),
      onPaste: (cells) =>
        cells[0].filter((cell) => headings.includes(cell.toLowerCase())).length > 1 ? cells.slice(1) : cells,
      onChange: () => {
        this.#isChanged = true;
        fill(this.#ui.trouble);
        this.#drawTabs();
      },
    });
    this.#grids.push(grid);
    const faults = this.#sheetFaults.get(sheet);
    const notes = [sheet.note, this.#lineNames.length > 1 && sheet.noteOnLines].filter(Boolean);
    return html(
      "section",
      { class: "stack" },
      html("div", {}, sheet.title !== this.#tab && html("h3", {}, sheet.title), muted(notes.join(" "))),
      faults && notice(faults),
      grid.element,
    );
  }

  async #accept() {
    const { base, check, onDone, close, signal } = this.#options;
    const { plant, cells } = plantOf(this.#sheets, base);
    this.#sheetFaults.clear();
    fill(this.#ui.trouble);
    try {
      if (!SHEETS.some((sheet) => this.#isFaulty(sheet))) {
        const changes = changesBetween(plantOf(rowsOf(base), base).plant, plant);
        if (changes) await check(changes);
        if (signal.aborted) return;
        close();
        return onDone(changes);
      }
    } catch (problem) {
      const others = problem.faults
        ?.filter((fault) => !this.#place(fault, cells))
        .map((fault) => this.#inWords(fault));
      if (!problem.faults?.length) fill(this.#ui.trouble, problemNotice(problem));
      else if (others.length) fill(this.#ui.trouble, notice(others));
    }
    const isFaulty = (tab) => TABS[tab].some((sheet) => this.#isFaulty(sheet));
    this.#open([this.#tab, ...Object.keys(TABS)].find(isFaulty) ?? this.#tab);
    this.#ui.panel.querySelector("[aria-invalid=true]")?.focus();
  }

  #inWords({ detail }) {
    return onThePage(detail, { instance: this.#options.base });
  }

  /** Puts a fault at its cell, at the first cell of its row, or at its sheet. False if it belongs to none. */
  #place(fault, cells) {
    const pointer = fault.pointer.replace(/^\/(plant|instance)\b/, "");
    const [holder, name] = pointer.split("/").slice(-2);
    const first = (isIt) => [...cells].find(isIt)?.[1];
    const own = cells.get(pointer);
    const cell =
      own ??
      (holder === "attributes"
        ? first(([, { row, name: column }]) => row.texts[column]?.trim() === name)
        : /^\d+$/.test(name) && first(([its]) => its.startsWith(`${pointer}/`)));
    if (cell) {
      // The cell takes the place of the sentence's subject, which ends in the field's name and perhaps its value.
      const rest =
        own &&
        fault.detail.match(new RegExp(`(?:^|[ .])${name.replace(/\W/g, ".")}"?(?: \\(.*?\\))? (.*)`))?.[1];
      cell.row.faults[cell.name] ??= this.#inWords(rest ? { detail: `This ${rest}` } : fault);
      return true;
    }
    const sheet = SHEETS.findLast(({ path }) => path.length && pointer.endsWith(`/${path.join("/")}`));
    if (sheet) this.#sheetFaults.set(sheet, [...(this.#sheetFaults.get(sheet) ?? []), this.#inWords(fault)]);
    return Boolean(sheet);
  }
}

/**
 * `base` is an instance, and `plant` holds the changes that were made to it before. `check(changes)` has the
 * service judge them all, and `onDone(changes)` takes them. A plan that `isNew` may also lose lines.
 * @param {{base: any, plant?: object, isNew?: boolean, verb: string, check: Function, onDone: Function}} options
 * @param {AbortSignal} signal
 */
export function openPlantEditor(options, signal) {
  new Editor(options, openDialog("The plant", signal, "plant"));
}
