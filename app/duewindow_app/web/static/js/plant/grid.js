// A table to type in, which takes rows that are pasted from a spreadsheet. It knows only text.
//
// A column has a `name` and a `label`, and may have the `type` of its <input>, a `width`, a `placeholder`, and
// `offers(row)` with values to suggest. A row has its `texts` by column, and may have `faults` by column.

import { fill, html } from "../dom.js";
import { suggestions } from "../revise/forms/inputs.js";
import { button } from "../revise/widgets.js";
import { number } from "../words.js";

const ROWS_AT_ONCE = 100;
/** What an <input> of a type can hold. Any other text stays text. */
const HOLDS = { checkbox: /^(yes)?$/, "datetime-local": /^(\d{4}-\d\d-\d\dT\d\d:\d\d)?$/ };
const CELL = /("(?:[^"]|"")*"|[^\t\n]*)(\t|\n)/gy;

export const isBlank = ({ texts }) => Object.values(texts).every((text) => !text.trim());

export const hasFaults = ({ faults = {} }) => Object.keys(faults).length > 0;

/** The rows of cells that a spreadsheet has put on the clipboard. */
function cellsIn(clipboard) {
  const rows = [[]];
  for (const [, cell, end] of `${clipboard.replace(/\r\n?/g, "\n").replace(/\n+$/, "")}\n`.matchAll(CELL)) {
    const isQuoted = /^"(?:[^"]|"")*"$/.test(cell);
    rows
      .at(-1)
      .push((isQuoted ? cell.slice(1, -1).replaceAll('""', '"') : cell).replaceAll("\n", " ").trim());
    if (end === "\n") rows.push([]);
  }
  return rows.slice(0, -1);
}

export class Grid {
  element = html("div", { class: "grid" });
  #options;
  #filter = "";
  #most = ROWS_AT_ONCE;
  #body = html("tbody");
  #more = html("div");
  #drawn = new Map();
  #offered = html("div");

  /**
   * `rows` is changed in place, and `onChange()` follows. A row for which `isFixed(row)` keeps its first cell, and can be
   * removed only if `canRemove(row)`. `onPaste(cells)` may change what is pasted.
   */
  constructor(options) {
    this.#options = {
      canAdd: true,
      isFixed: () => false,
      canRemove: () => true,
      onPaste: (cells) => cells,
      ...options,
    };
    this.draw();
  }

  /** Pastes rows of cells, with the first at this place. What does not fit is kept in the last cell, to be seen. */
  #paste(cells, row, first) {
    const { rows, columns, canAdd, isFixed } = this.#options;
    const shown = [...this.#drawn.keys()].filter((each) => rows.includes(each));
    const targets = (this.#filter ? shown : rows).slice((this.#filter ? shown : rows).indexOf(row));
    for (const [k, texts] of cells.entries()) {
      if (!targets[k] && !canAdd) break;
      const target = targets[k] ?? rows[rows.push({ texts: {} }) - 1];
      for (const [place, { name }] of columns.slice(first, first + texts.length).entries()) {
        const isLast = first + place === columns.length - 1;
        if (first + place > 0 || !isFixed(target))
          target.texts[name] = isLast ? texts.slice(place).join(" ").trim() : texts[place];
      }
    }
  }

  /** A pasted block arrives at the document, as a date or a tick takes no paste itself. */
  takePaste(event) {
    const [input, text] = [document.activeElement, event.clipboardData.getData("text")];
    const [row, { inputs } = { inputs: [] }] =
      [...this.#drawn].find(([, { inputs }]) => inputs.includes(input)) ?? [];
    if (!row || (!/[\t\n]/.test(text.trim()) && input.matches("[type=text]"))) return;
    event.preventDefault();
    const cells = this.#options.onPaste(cellsIn(text));
    if (cells) this.#paste(cells, row, inputs.indexOf(input));
    this.#changed(row, inputs.indexOf(input));
  }

  draw() {
    const { label, columns, rows } = this.#options;
    const oninput = ({ target }) => {
      this.#filter = target.value.trim().toLowerCase();
      this.#drawRows();
    };
    const find = {
      type: "search",
      placeholder: "Find a row",
      "aria-label": `Find in ${label}`,
      value: this.#filter,
      oninput,
    };
    const heads = columns.map(({ label, width }) => html("th", { scope: "col", class: width }, label));
    const table = html(
      "table",
      { "aria-label": label },
      html("thead", {}, html("tr", {}, heads, html("td"))),
      this.#body,
    );
    fill(
      this.element,
      (rows.length > 20 || this.#filter) && html("input", find),
      html("div", { class: "pane" }, table),
      this.#more,
      this.#offered,
    );
    this.#drawRows();
  }

  #drawRows() {
    const { rows, canAdd } = this.#options;
    if (canAdd && !(rows.length && isBlank(rows.at(-1)) && !this.#options.isFixed(rows.at(-1))))
      rows.push({ texts: {} });
    const matches = ({ texts }) => Object.values(texts).join(" ").toLowerCase().includes(this.#filter);
    const found = rows.filter(matches);
    const first = new Set(found.slice(0, this.#most));
    const shown = rows.filter((row) => first.has(row) || hasFaults(row) || row === rows.at(-1));
    const hidden = found.filter((row) => !shown.includes(row)).length;
    this.#drawn.clear();
    fill(
      this.#body,
      shown.map((row) => this.#row(row)),
    );
    const showMore = () => {
      this.#most *= 4;
      this.#drawRows();
    };
    fill(
      this.#more,
      hidden > 0 && button(`Show more of the ${number(hidden)} other rows`, showMore, { class: "link" }),
    );
  }

  #changed(row, place) {
    this.draw();
    (this.#drawn.get(row) ?? [...this.#drawn.values()][0])?.inputs[place]?.focus();
    this.#options.onChange();
  }

  #row(row) {
    const { rows, columns, isOrdered, canRemove } = this.#options;
    const position = rows.indexOf(row);
    const cells = columns.map((column, place) =>
      this.#cell(row, column, place, `${column.label}, row ${position + 1}`),
    );
    const remove = () => {
      rows.splice(rows.indexOf(row), 1);
      this.#changed(rows[position], 0);
    };
    const raise = () => {
      rows.splice(position - 1, 2, row, rows[position - 1]);
      this.#changed(row, 0);
      this.#drawn.get(row)?.element.querySelector(".raise")?.focus();
    };
    const tool = (sign, words, action, kind) =>
      button(sign, action, {
        class: `quiet ${kind}`,
        title: words,
        "aria-label": `${words}: row ${position + 1}`,
      });
    const tools = html(
      "td",
      { class: "tools" },
      isOrdered && position > 0 && tool("↑", "Move up", raise, "raise"),
      canRemove(row) && tool("✕", "Remove", remove, ""),
    );
    const element = html(
      "tr",
      { class: this.#options.canAdd && position === rows.length - 1 && "spare" },
      cells,
      tools,
    );
    this.#drawn.set(row, { element, inputs: cells.map((cell) => cell.querySelector("input")) });
    return element;
  }

  #cell(row, { name, label, type, width, placeholder, offers }, place, title) {
    const [text, fault] = [row.texts[name] ?? "", row.faults?.[name]];
    type = HOLDS[type]?.test(text) ? type : "text";
    const input = html("input", {
      type,
      placeholder,
      autocomplete: "off",
      value: text,
      checked: type === "checkbox" && Boolean(text) && "",
      readonly: place === 0 && this.#options.isFixed(row) && Boolean(text) && "",
      "aria-label": title,
      "aria-invalid": Boolean(fault) && "true",
      "aria-description": fault,
      onfocus: () => offers && fill(this.#offered, suggestions(input, offers(row))),
      oninput: () => this.#typed(row, name, input),
      onkeydown: (event) => event.key === "Enter" && this.#step(event, row, place),
    });
    return html(
      "td",
      { class: width, "data-label": label },
      input,
      fault && html("small", { class: "fault" }, fault),
    );
  }

  #typed(row, name, input) {
    const { rows, canAdd, onChange } = this.#options;
    row.texts[name] = input.type === "checkbox" ? (input.checked ? "yes" : "") : input.value;
    delete row.faults?.[name];
    input.ariaInvalid = null;
    input.removeAttribute("aria-description");
    input.nextSibling?.remove();
    if (canAdd && row === rows.at(-1)) {
      this.#drawn.get(row).element.classList.remove("spare");
      this.#body.append(this.#row(rows[rows.push({ texts: {} }) - 1]));
    }
    onChange();
  }

  /** Enter goes down a row, and with Shift up, as in a spreadsheet. A new row begins at its first cell. */
  #step(event, row, place) {
    event.preventDefault();
    const shown = [...this.#drawn.keys()];
    const next = shown[shown.indexOf(row) + (event.shiftKey ? -1 : 1)];
    this.#drawn.get(next)?.inputs[isBlank(next) ? 0 : place].focus();
  }
}
