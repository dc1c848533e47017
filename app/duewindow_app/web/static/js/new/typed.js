// Orders that are typed or pasted. They become a file, which the service reads like any other.

import { html, muted } from "../dom.js";
import { loadMemory, storeMemory } from "../memory.js";
import { Grid, isBlank } from "../plant/grid.js";
import { button, openForm } from "../revise/widgets.js";

export const TYPED_FILE = "Typed orders.tsv";

const STORE = "duewindow-typed";
const HEADINGS = ["Order", "Duration (min)", "Due", "Family", "Line", "Customer"];
const HOW =
  "Each order needs a name and a duration. Rows that you paste with their headings replace the whole table.";

const columnFor = (label, place) => ({
  name: String(place),
  label,
  ...(label === "Due" ? { type: "datetime-local", width: "date" } : { width: "wide" }),
});

function fileOf(columns, rows) {
  const used = columns.filter(({ name }) => rows.some(({ texts }) => texts[name]?.trim()));
  const lines = [
    used.map(({ label }) => label),
    ...rows.filter((row) => !isBlank(row)).map(({ texts }) => used.map(({ name }) => texts[name] ?? "")),
  ];
  const quoted = (cell) => (/["\t]/.test(cell) && used.length > 1 ? `"${cell.replaceAll('"', '""')}"` : cell);
  return new File([lines.map((cells) => `${cells.map(quoted).join("\t")}\n`).join("")], TYPED_FILE);
}

/** The browser keeps what was typed. */
export function openTypedOrders(viewSignal, onFile) {
  const { headings = HEADINGS, rows = [] } = Object.fromEntries(loadMemory(STORE));
  const columns = headings.map(columnFor);
  const remember = () =>
    storeMemory(STORE, new Map(Object.entries({ headings: columns.map(({ label }) => label), rows })));

  function replace([headings, ...cells]) {
    columns.splice(0, Infinity, ...headings.map(columnFor));
    rows.splice(0, Infinity, ...cells.map((texts) => ({ texts: { ...texts } })));
    remember();
  }

  // An order's row has a number in it, and headings seldom have one on its own.
  const hasHeadings = (cells) => cells.length > 1 && !cells[0].some((cell) => /(^|[;,])\s*\d/.test(cell));
  const onPaste = (cells) => (hasHeadings(cells) ? replace(cells) : cells);
  const grid = new Grid({ label: "Orders", columns, rows, onPaste, onChange: remember });
  const heading = html("input", {
    "aria-label": "Heading of another column",
    placeholder: "Such as Width",
    onkeydown: (event) => event.key === "Enter" && addColumn(event),
  });

  function addColumn(event) {
    event.preventDefault();
    if (!heading.value.trim()) return heading.focus();
    columns.push(columnFor(heading.value.trim(), columns.length));
    heading.value = "";
    grid.draw();
  }

  function clear() {
    replace([HEADINGS]);
    grid.draw();
  }

  const tools = html(
    "div",
    { class: "actions" },
    heading,
    button("Add a column", addColumn),
    button("Empty the table", clear, { class: "quiet" }),
  );
  const actions = {
    "Read these orders": () => rows.some((row) => !isBlank(row)) && onFile(fileOf(columns, rows)),
  };
  const signal = openForm(
    "Type or paste the orders",
    viewSignal,
    [muted(HOW), grid.element, tools],
    actions,
    "plant typed",
  );
  document.addEventListener("paste", (event) => grid.takePaste(event), { signal });
}
