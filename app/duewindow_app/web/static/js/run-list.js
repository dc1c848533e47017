// The run list of a solve or of the plan in force: for a screen at the line, for a phone and for paper.

import { download, get, pause, whileVisible } from "./api.js";
import { actionButton, fill, html, link, problemNotice, select } from "./dom.js";
import { hasEnded } from "./outcome.js";
import { localTime } from "./words.js";

const STRESSED = ["Job", "Start"];
const [WHOLE_LETTERS, WIDEST_LETTERS] = [12, 28]; // Longer text may wrap, and the longest must.
const RETRY_MS = 5000;

const dayName = (day) => new Date(day).toLocaleDateString("en-GB", { dateStyle: "full", timeZone: "UTC" });

/** The places of the columns to show, with the carried ones together after the job and its family. */
function chosenColumns(columns, isTicked) {
  const places = [...columns.keys()];
  const carried = places.filter((place) => columns[place].carried && isTicked(columns[place]));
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
  // Digits and capitals are wider than the usual letter.
  const whole = columns[place].numeric ? longest : Math.min(longest, WHOLE_LETTERS);
  return 2.5 + 1.3 * whole + 0.5 * Math.max(Math.min(longest, WIDEST_LETTERS) - whole, 0);
}

/** A day is a table of its own, so that its heading is repeated where it runs over a page. */
function dayTable(columns, { heading, rows, marks }, letters, source) {
  const places = [...letters.keys()];
  const total = [...letters.values()].reduce((sum, width) => sum + width);
  const look = (place) => {
    const { name, numeric, carried } = columns[place];
    const kinds = [numeric && "numeric", carried ? "carried" : STRESSED.includes(name) && "stressed"];
    return { class: kinds.filter(Boolean).join(" "), "data-name": name };
  };
  const band = html(
    "th",
    { colspan: places.length, scope: "colgroup" },
    html("span", { class: "day" }, heading),
    html("small", {}, source),
  );
  const widths = places.map((place) => html("col", { width: `${(letters.get(place) / total) * 100}%` }));
  const names = places.map((place) => html("th", { scope: "col", ...look(place) }, columns[place].name));
  const cells = (row) => places.map((place) => html("td", look(place), row[place]));
  const table = html(
    "table",
    {},
    html("colgroup", {}, widths),
    html("thead", {}, html("tr", { class: "band" }, band), html("tr", { class: "names" }, names)),
    html(
      "tbody",
      {},
      rows.map((row, index) => html("tr", { "data-marks": marks[index].join(" ") }, cells(row))),
    ),
  );
  table.style.setProperty("--letters", total);
  return table;
}

class RunList {
  trouble = html("div", { role: "status" });
  #subject;
  #list;
  #source;
  /** What the reader has chosen. It outlasts a new version. */
  #choice = { line: "", day: "", dayPages: false, columns: new Map() };
  #heading = html("div");
  #notices = html("div", { class: "stack notices" });
  #choices = html("form", { class: "card choices" });
  #days = html("div", { class: "card days", "data-part": "days" });

  /** The subject is the address of a plan or a solve, such as plans/bar-mill. */
  constructor(subject, line) {
    this.#subject = subject;
    this.#choice.line = line;
  }

  attachTo(main) {
    const save = () => {
      const { line } = this.#choice;
      return download(`v1/${this.#subject}/run-list.xlsx${line && `?line=${encodeURIComponent(line)}`}`);
    };
    const workbook = actionButton("Excel to print", this.trouble, save, "download");
    const printer = html("button", { class: "primary", onclick: () => print() }, "Print");
    const actions = html("div", { class: "actions" }, printer, workbook);
    const titleRow = html("div", { class: "title-row" }, this.#heading, actions);
    const parts = [titleRow, this.trouble, this.#notices, this.#choices, this.#days];
    fill(main, html("div", { class: "stack run-list" }, parts));
  }

  /** `when` says how old the plan is, and `caution` why it may not hold. */
  show(list, when, caution) {
    this.#list = list;
    // Paper outlives a release, so each day says which plan it is from.
    this.#source = [list.title, when, list.caption].filter(Boolean).join(" · ");
    document.title = `Run list · ${list.title}`;
    const back = link(`#/${this.#subject}`, list.title);
    fill(this.#heading, html("h1", {}, "Run list"), html("p", { class: "muted" }, back, ` · ${when}`));
    fill(this.#notices, caution && html("p", { class: "notice" }, caution), this.#notInForce());
    this.#offerChoices();
    this.#draw();
  }

  #notInForce() {
    const { standing } = this.#list;
    if (!standing || standing.state === "in_force") return null;
    const inForce = link(this.#address(`plans/${standing.plan}`), "Open the list in force");
    return html("p", { class: "notice error" }, `Do not work to this list (${standing.text}). `, inForce);
  }

  #address(subject) {
    const { line } = this.#choice;
    return `#/${subject}/run-list${line && `/${encodeURIComponent(line)}`}`;
  }

  #offerChoices() {
    const [{ lines, sections, columns }, choice] = [this.#list, this.#choice];
    const days = [...new Set(sections.map(({ day }) => day))].filter(Boolean).sort();
    if (!days.includes(choice.day)) choice.day = "";
    const menu = (label, name, values, words) => {
      const options = [["", `All ${name}s`], ...values.map((value) => [value, words(value)])];
      const onchange = ({ target }) => this.#choose(() => (choice[name] = target.value));
      return html("label", {}, `${label} `, select({ onchange }, options, choice[name]));
    };
    const box = (label, isTicked, keep) => {
      const onchange = ({ target }) => this.#choose(() => keep(target.checked));
      const input = html("input", { type: "checkbox", checked: isTicked && "", onchange });
      return html("label", {}, input, ` ${label}`);
    };
    const carried = columns
      .filter((column) => column.carried)
      .map((column) => box(column.name, this.#isTicked(column), (on) => choice.columns.set(column.name, on)));
    const names = [...new Set([...lines, choice.line])].filter(Boolean);
    const caption = html("span", { class: "muted" }, "Columns:");
    fill(
      this.#choices,
      names.length > 1 && menu("Line", "line", names, String),
      days.length > 1 && menu("Day", "day", days, dayName),
      days.length > 1 && box("A page for each day", choice.dayPages, (on) => (choice.dayPages = on)),
      carried.length > 0 &&
        html("div", { class: "ticks", role: "group", "aria-label": "Columns" }, caption, carried),
    );
  }

  #isTicked({ name, printed }) {
    return this.#choice.columns.get(name) ?? printed;
  }

  /** The address follows the line, so that it can be kept as a bookmark. */
  #choose(change) {
    change();
    history.replaceState(null, "", this.#address(this.#subject));
    this.#draw();
  }

  #draw() {
    const [list, { line, day, dayPages }] = [this.#list, this.#choice];
    const places = chosenColumns(list.columns, (column) => this.#isTicked(column));
    const letters = new Map(places.map((place) => [place, lettersOf(list, place)]));
    const isChosen = (section) => (!line || section.line === line) && (!day || section.day === day);
    const sections = list.sections.filter(isChosen);
    const tables = sections.map((section, index) => {
      const table = dayTable(list.columns, section, letters, this.#source);
      const opensPage = index > 0 && (dayPages || section.line !== sections[index - 1].line);
      table.classList.toggle("opens-page", opensPage);
      return table;
    });
    const isKnown = !line || list.lines.includes(line);
    fill(
      this.#days,
      tables.length ? tables : html("p", {}, isKnown ? "No job runs here." : `The plan has no line ${line}.`),
      list.skipped.length > 0 &&
        html("p", {}, html("strong", {}, "Skipped, not to be made: "), list.skipped.join(", ")),
    );
  }
}

async function showVersion(view, path, version, signal) {
  view.show(await get(`${path}/run-list.json`, signal), `released ${localTime(version.released_at)}`);
  return version;
}

/** A screen at the line is left alone for weeks, so no failure ends this. */
async function followReleases(view, path, shown, signal) {
  for (let query = ""; !signal.aborted;) {
    try {
      const version = await whileVisible((looking) => get(path + query, looking), signal);
      if (version.serial !== shown.serial) shown = await showVersion(view, path, version, signal);
      query = `?after=${shown.version}&wait=30`;
      fill(view.trouble);
    } catch (problem) {
      const notice = problemNotice(problem);
      notice?.prepend(html("strong", {}, "This list may be out of date."));
      fill(view.trouble, notice);
      if (problem.status === 401) return; // The reader was asked for a key, and gave none.
      query = "";
      await pause(RETRY_MS);
    }
  }
}

export async function showRunList(main, { kind, id, line = "" }, signal) {
  const [path, view] = [`v1/${kind}/${id}`, new RunList(`${kind}/${id}`, line)];
  const subject = await get(path, signal);
  if (kind === "plans") followReleases(view, path, await showVersion(view, path, subject, signal), signal);
  else {
    const caution = !hasEnded(subject) && "The search is still running, so this list may change.";
    const list = await get(`${path}/run-list.json`, signal);
    view.show(list, `submitted ${localTime(subject.created_at)}`, caution);
  }
  view.attachTo(main);
}
