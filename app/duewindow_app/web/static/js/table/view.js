// The schedule as a table, to sort and to search. It picks the same job as the chart.

import { announcePick, onPick } from "../chart/pick.js";
import { fill, html, instantiate, say } from "../dom.js";
import { matching } from "../solve/entries.js";
import { count, naturally, number } from "../words.js";
import { columnsOf } from "./columns.js";
import { RowsInView } from "./rows.js";

const WIDEST_LETTERS = 34;
const BESIDE_KEY = "duewindow.table-beside";
const ROWS_MEASURED = 300;

/** Jobs without a value come last, whichever way the column is sorted. */
function sorted(entries, { text, key = text }, isDescending) {
  const keyed = entries.map((entry) => [key(entry), entry]);
  const [blank, filled] = [true, false].map((is) => keyed.filter(([value]) => (value == null) === is));
  filled.sort(([a], [b]) => (typeof a === "string" ? naturally(a, b) : a - b));
  return [...(isDescending ? filled.reverse() : filled), ...blank].map(([, entry]) => entry);
}

/** Widths are fixed, or they would change with the rows in view. What is cut off has a tooltip. */
function lettersOf({ name, text }, entries) {
  const step = Math.ceil(entries.length / ROWS_MEASURED);
  const lengths = entries.filter((_, index) => index % step === 0).map((entry) => (text(entry) || "").length);
  return Math.min(Math.max(name.length, ...lengths), WIDEST_LETTERS);
}

export class ScheduleTable {
  #ui;
  #rows;
  #entries = new Map();
  #columns = [];
  #listed = [];
  #order = { column: 0, isDescending: false };
  #picked;

  /** `onChoose(id)` follows a press on a row. */
  constructor(parent, signal, onChoose) {
    const ui = (this.#ui = instantiate("schedule-table", parent));
    this.#rows = new RowsInView(ui.pane, ui.body, (entry, index) => this.#row(entry, index, onChoose));
    ui.beside.checked = localStorage.getItem(BESIDE_KEY) === "true";
    ui.beside.addEventListener("change", () => {
      localStorage.setItem(BESIDE_KEY, ui.beside.checked);
      parent.scrollIntoView({ block: "nearest" });
    });
    onPick(signal, ({ id }) => this.#mark(id));
  }

  get searchField() {
    return this.#ui.filter;
  }

  /** A later schedule keeps the order, the search and the place. */
  show(entries, instance, changes) {
    const all = [...entries.values()];
    const sortedBy = this.#columns[this.#order.column]?.name;
    [this.#entries, this.#columns] = [entries, columnsOf(all, instance, changes)];
    this.#order.column = Math.max(
      this.#columns.findIndex(({ name }) => name === sortedBy),
      0,
    );
    fill(
      this.#ui.headings,
      this.#columns.map((column, index) => this.#heading(column, index, all)),
    );
    this.#list();
  }

  /** Keeps the jobs that match the search field. */
  search() {
    this.#ui.pane.scrollTop = 0;
    this.#list();
  }

  #list() {
    const [ui, { column, isDescending }] = [this.#ui, this.#order];
    const found = matching(this.#entries, ui.filter.value);
    this.#listed = sorted(found, this.#columns[column], isDescending);
    for (const heading of ui.headings.children) heading.ariaSort = null;
    ui.headings.children[column].ariaSort = isDescending ? "descending" : "ascending";
    ui.grid.ariaRowCount = found.length + 1;
    const all = count(this.#entries.size, "order");
    say(ui.tally, found.length < this.#entries.size ? `${number(found.length)} of ${all}` : all);
    this.#rows.show(this.#listed);
  }

  #heading(column, index, entries) {
    const onclick = () => {
      this.#order = {
        column: index,
        isDescending: this.#order.column === index && !this.#order.isDescending,
      };
      this.search();
    };
    const heading = html(
      "th",
      { scope: "col", class: column.numeric && "numeric" },
      html("button", { title: `Sort by ${column.name}`, onclick }, column.name),
    );
    heading.style.setProperty("--letters", lettersOf(column, entries));
    return heading;
  }

  #row(entry, index, onChoose) {
    const { id } = entry;
    const cells = this.#columns.map(({ text, numeric, kind, isId }) => {
      const words = text(entry);
      const attributes = { class: numeric ? "numeric" : kind?.(entry), title: words };
      return html("td", attributes, isId ? html("button", {}, words) : words);
    });
    // A click without a count comes from the keyboard, which then goes on to what can be done with the job.
    const onclick = ({ currentTarget, detail }) => {
      onChoose(id);
      announcePick(currentTarget.querySelector("button"), id, { toAct: detail === 0 });
    };
    return html("tr", { "aria-rowindex": index + 2, class: id === this.#picked && "picked", onclick }, cells);
  }

  #mark(id) {
    this.#picked = id;
    this.#ui.body.querySelector(".picked")?.classList.remove("picked");
    const index = this.#listed.findIndex((entry) => entry.id === id);
    if (index >= 0) this.#rows.reveal(index)?.classList.add("picked");
  }
}
