// The run list of a solve, laid out for the browser to print.

import { download, get } from "./api.js";
import { fill, html, instantiate, onPress, say } from "./dom.js";
import { hasEnded } from "./outcome.js";
import { localTime } from "./words.js";

const STRESSED = ["Job", "Start"];
const WIDEST_LETTERS = 28; // longer text wraps

const distinct = (sections, field) => [...new Set(sections.map((section) => section[field]))].filter(Boolean);

const dayName = (day) => new Date(day).toLocaleDateString("en-GB", { dateStyle: "full", timeZone: "UTC" });

function offer(select, values, label) {
  select.append(...values.map((value) => html("option", { value }, label(value))));
  select.closest("label").hidden = values.length < 2;
}

/** The places of the columns to show, with the carried ones together after the job and its family. */
function chosenColumns(columns, ticked) {
  const places = [...columns.keys()];
  const carried = places.filter((place) => ticked.includes(String(place)));
  const own = places.filter((place) => !columns[place].carried);
  const times = own.findIndex((place) => place > 0 && columns[place].numeric);
  return [...own.slice(0, times), ...carried, ...own.slice(times)];
}

/** The same for every day, so that the columns line up from one table to the next. */
function lettersOf({ columns, sections }, place) {
  const texts = sections.flatMap(({ rows }) => rows.map((row) => row[place]));
  const longest = [...texts, ...columns[place].name.split(" ")].reduce(
    (most, { length }) => Math.max(most, length),
    0,
  );
  return Math.min(longest, WIDEST_LETTERS) + 3;
}

/** A day is a table of its own, so that its heading is repeated where it runs over a page. */
function dayTable({ source, columns }, { heading, rows }, letters) {
  const places = [...letters.keys()];
  const total = [...letters.values()].reduce((sum, width) => sum + width);
  const look = (place) => {
    const { name, numeric, carried } = columns[place];
    return [numeric && "numeric", !carried && STRESSED.includes(name) && "stressed"]
      .filter(Boolean)
      .join(" ");
  };
  const band = html(
    "th",
    { colspan: places.length, scope: "colgroup" },
    html("span", { class: "day" }, heading),
    html("small", {}, source),
  );
  const widths = places.map((place) => html("col", { width: `${(letters.get(place) / total) * 100}%` }));
  const names = places.map((place) => html("th", { scope: "col", class: look(place) }, columns[place].name));
  const cells = (row) => places.map((place) => html("td", { class: look(place) }, row[place]));
  const table = html(
    "table",
    {},
    html("colgroup", {}, widths),
    html("thead", {}, html("tr", { class: "band" }, band), html("tr", {}, names)),
    html(
      "tbody",
      {},
      rows.map((row) => html("tr", {}, cells(row))),
    ),
  );
  table.style.setProperty("--letters", total);
  return table;
}

function draw(ui, list) {
  const choice = new FormData(ui.choices);
  const places = chosenColumns(list.columns, choice.getAll("column"));
  const letters = new Map(places.map((place) => [place, lettersOf(list, place)]));
  const sections = list.sections.filter((section) =>
    ["line", "day"].every((field) => !choice.get(field) || choice.get(field) === section[field]),
  );
  const tables = sections.map((section, index) => {
    const table = dayTable(list, section, letters);
    const opensPage = index > 0 && (choice.has("dayPages") || section.line !== sections[index - 1].line);
    table.classList.toggle("opens-page", opensPage);
    return table;
  });
  fill(
    ui.days,
    tables.length ? tables : html("p", {}, "No job runs here."),
    list.skipped.length > 0 &&
      html("p", {}, html("strong", {}, "Skipped, not to be made: "), list.skipped.join(", ")),
  );
}

export async function showRunList(main, { kind, id }, signal) {
  const path = `v1/solves/${kind === "plans" ? (await get(`v1/plans/${id}`, signal)).solve : id}`;
  const solve = await get(path, signal);
  const list = await get(`${path}/run-list.json`, signal);
  // Paper outlives a revision, so each day says which plan it is from.
  list.source = [list.title, `plan of ${localTime(solve.created_at)}`, list.caption]
    .filter(Boolean)
    .join(" · ");
  const ui = instantiate("run-list-view", main);
  const { line, day, dayPages } = ui.choices.elements;
  document.title = `Run list · ${list.title}`;
  ui.back.href = `#/${kind}/${id}`;
  say(ui.back, list.title);
  say(ui.about, ` · submitted ${localTime(solve.created_at)}`);
  ui.unfinished.hidden = hasEnded(solve);
  offer(line, distinct(list.sections, "line"), String);
  offer(day, distinct(list.sections, "day").sort(), dayName);
  dayPages.closest("label").hidden = day.closest("label").hidden;
  const boxes = list.columns.map(({ name, carried, printed }, place) => {
    const box = html("input", { type: "checkbox", name: "column", value: place, checked: printed && "" });
    return carried && html("label", {}, box, ` ${name}`);
  });
  ui.carried.append(...boxes.filter(Boolean));
  ui.carried.hidden = !boxes.some(Boolean);
  ui.choices.hidden = [...ui.choices.children].every((choice) => choice.hidden);
  ui.choices.addEventListener("change", () => draw(ui, list));
  ui.print.addEventListener("click", () => print());
  onPress(ui.workbook, ui.trouble, () => download(`${path}/run-list.xlsx`));
  draw(ui, list);
}
