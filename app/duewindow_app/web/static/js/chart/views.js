// The choice between the chart's views, and fetching the one that is chosen, for the screen and for paper.

import { download, send } from "../api.js";
import { fill, html, instantiate, problemNotice } from "../dom.js";
import { loadMemory, storeMemory } from "../memory.js";
import { Gantt } from "./gantt.js";
import { pagesOf, sheetsOf } from "./pages.js";

const STORE = "duewindow-chart";

/** Where the planner was looking in the chart before, and whose that was. */
let left = { ids: [], place: undefined };

function offer(select, names, chosen, isShown) {
  fill(
    select,
    names.map((name) => html("option", { selected: name === chosen && "" }, name)),
  );
  select.closest("label").hidden = !isShown || !names.length;
}

export class ChartViews {
  #ui;
  #place;
  #signal;
  #path;
  #earlier;
  /** The `view`, and the attributes for the `colour` and the `profile`. */
  #choice = loadMemory(STORE);
  #wanted;
  #source;
  #paper;

  /** `place` has the elements for the `chart`, the `result` that holds it, its printed `pages` and any `trouble`. */
  constructor(place, id, signal) {
    const ui = (this.#ui = instantiate("gantt", place.chart));
    [this.#path, this.#signal] = [`v1/solves/${id}/gantt.svg`, signal];
    this.#place = place;
    this.gantt = new Gantt(ui);
    this.searchField = ui.find;
    const choose = (name, value) => {
      if (value === "profile") this.#choice.set("profile", ui.profile.value);
      storeMemory(STORE, this.#choice.set(name, value));
      this.redraw();
    };
    for (const button of ui.views.children)
      button.addEventListener("click", () => choose("view", button.value));
    for (const name of ["colour", "profile"])
      ui[name].addEventListener("change", () => choose(name, ui[name].value));
    addEventListener("beforeprint", () => fill(place.pages, this.#pages()), { signal });
    const afterPrint = () => {
      fill(place.pages);
      requestAnimationFrame(() => this.gantt.view.restore());
    };
    addEventListener("afterprint", afterPrint, { signal });
    signal.addEventListener("abort", () => (left = { ids: [id, this.#earlier], place: this.gantt.place }));
  }

  /** `earlier` is the solve whose places are drawn behind the bars. */
  async draw(earlier) {
    const [ui, choice] = [this.#ui, this.#choice];
    this.#earlier = earlier;
    const wanted = (this.#wanted = this.#address({ wrap: false }));
    // What was chosen for another plan may be no attribute of this one.
    const source = await this.#fetch(wanted).catch((problem) => {
      if (problem.status !== 422 || !(choice.delete("profile") || choice.delete("colour"))) throw problem;
    });
    if (!source) return this.draw(earlier);
    if (wanted !== this.#wanted) return;
    [this.#source, this.#paper] = [source, null];
    this.#place.result.hidden = false; // The chart must have its size to choose a zoom.
    const isSequel = left.ids.some((id) => id && (id === earlier || this.#path.includes(id)));
    this.gantt.show(source, this.gantt.place ?? (isSequel ? left.place : null));
    const { colour, colours, profiles } = this.gantt.view.chart;
    for (const button of ui.views.children) button.ariaPressed = button.value === this.#view;
    ui.views.lastElementChild.hidden = !profiles.length;
    offer(ui.colour, colours, colour, this.#view !== "jobs");
    offer(ui.profile, profiles, choice.get("profile"), this.#view === "profile");
  }

  /** For another choice, or because the titles now name another standing. */
  redraw() {
    if (!this.#source) return;
    this.draw(this.#earlier)
      .then(() => this.preparePaper())
      .catch((problem) => fill(this.#place.trouble, problemNotice(problem)));
  }

  /** A browser does not wait for a request when it prints, so the board's sheets are fetched beforehand. */
  async preparePaper() {
    const source = this.#source;
    const paper = this.#paper ?? (this.#view === "jobs" ? source : await this.#fetch(this.#address()));
    if (source === this.#source) this.#paper = paper;
  }

  download() {
    return download(this.#address());
  }

  #pages() {
    if (this.gantt.view.chart?.isBoard === false) return pagesOf(this.#source);
    return this.#paper && sheetsOf(this.#paper);
  }

  get #view() {
    const view = this.#choice.get("view") ?? "board";
    return view === "profile" && !this.#choice.has("profile") ? "board" : view;
  }

  #address(options = {}) {
    const [view, choice] = [this.#view, this.#choice];
    const profile = view === "profile" ? choice.get("profile") : undefined;
    const board = view !== "jobs" && { view: "board", colour: choice.get("colour"), profile, ...options };
    const query = Object.entries({ ...board, from: this.#earlier }).filter(([, value]) => value != null);
    return `${this.#path}?${new URLSearchParams(query)}`;
  }

  async #fetch(address) {
    return (await send(address, { signal: this.#signal })).text();
  }
}
