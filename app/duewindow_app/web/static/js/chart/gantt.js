// The chart on the screen. The service draws it; this adds zoom, details and the keyboard.

import { fill, svg } from "../dom.js";
import { takeApart } from "./parts.js";
import { announcePick } from "./pick.js";
import { showTip } from "./tip.js";
import { clamp, Viewport } from "./viewport.js";

const ZOOM_STEP = 1.6;

/** The job of another row of the board that runs nearest in time. */
function across({ row, start, end }, jobs, step) {
  const away = (job) => Math.abs(job.row - row) + Math.abs(job.start + job.end - start - end) / 2;
  return jobs.filter((job) => Math.sign(job.row - row) === step).sort((a, b) => away(a) - away(b))[0];
}

/** Sends a "change" event after each drawing. */
export class Gantt extends EventTarget {
  #ui;
  #view;
  #current = null;
  /** For marks over the bars, with x as a percentage of the plot's width and y in pixels. */
  overlay = svg("g", { "aria-hidden": "true", "pointer-events": "none" });

  constructor(ui) {
    super();
    this.#ui = ui;
    this.#view = new Viewport(ui);
    this.#listenToToolbar();
    this.#listenToPointer();
    this.#listenToDrags();
    this.#listenToKeyboard();
  }

  /** Shows a gantt.svg. A later one of the same kind keeps the zoom, the place and the focused job. */
  show(source, place) {
    const [ui, view, chart] = [this.#ui, this.#view, takeApart(source)];
    const hadFocus = ui.plot.contains(document.activeElement);
    for (const [name, part] of Object.entries(chart.parts)) fill(ui[name], part);
    chart.parts.plot.append(this.overlay);
    for (const [name, width] of Object.entries(chart.labelsWidth))
      ui.scroller.style.setProperty(`--${name}`, `${width}px`);
    ui.scroller.classList.toggle("board", chart.isBoard);
    ui.tip.hidden = true;
    view.chart = chart;
    this.#mark(chart.byId.get(this.#current?.id));
    const isAlike = place?.isBoard === chart.isBoard;
    view.open(isAlike ? place : undefined);
    if (!isAlike) this.point(this.#current?.id);
    if (hadFocus) this.#current?.element.focus({ preventScroll: true });
    this.dispatchEvent(new Event("change"));
  }

  get place() {
    return this.#view.chart && this.#view.place;
  }

  /** Goes to a job, and shows its details. */
  focus(id) {
    this.point(id);
    this.#ui.scroller.scrollIntoView({ block: "nearest" });
    this.#current?.element.focus({ preventScroll: true });
  }

  /** Marks a job and brings it into view, but leaves the focus where it is. */
  point(id) {
    this.#mark(this.#view.chart.byId.get(id));
    if (this.#current) this.#view.reveal(this.#current, { centre: true });
  }

  /** Points at the first of these jobs from the current one on, or with `skip` 1 after it. */
  pointAtNext(ids, skip) {
    const { jobs } = this.#view.chart;
    const from = Math.max(jobs.indexOf(this.#current), 0) + skip;
    this.point([...jobs.slice(from), ...jobs].find(({ id }) => ids.has(id))?.id);
  }

  /** The element that holds the strips, the axis and the rows. */
  get frame() {
    return this.#ui.scroller;
  }

  get view() {
    return this.#view;
  }

  /** What lies under a point: a share of the plot's width, and either a line's strip or a row with its fraction. */
  placeAt({ clientX, clientY }) {
    const { left, top, bottom, width } = this.#ui.strip.getBoundingClientRect();
    if (clientY > bottom) return { time: this.#view.timeAt(clientX), row: this.#view.rowAt(clientY) };
    return { time: (clientX - left) / width, line: this.#lineAt((clientY - top) / (bottom - top)) };
  }

  #lineAt(share) {
    const { lineCount } = this.#view.chart;
    return clamp(Math.floor(share * lineCount), 0, lineCount - 1);
  }

  #mark(job) {
    this.#current?.element.classList.remove("current");
    this.#current = job;
    if (!job) return;
    this.#ui.plot.querySelector("[tabindex='0']").setAttribute("tabindex", -1);
    job.element.setAttribute("tabindex", 0);
    job.element.classList.add("current");
  }

  #describeFocused() {
    const job = this.#view.chart.jobs.find(({ element }) => element === document.activeElement);
    const [pane, frame] = [this.#ui.plot, this.#ui.scroller].map((element) =>
      element.getBoundingClientRect(),
    );
    const bar = job?.bar.getBoundingClientRect();
    if (!bar || bar.top < frame.top + this.#ui.head.offsetHeight || bar.top > frame.bottom)
      this.#ui.tip.hidden = true;
    else
      showTip(this.#ui.tip, job.element, clamp(bar.right, pane.left, pane.right), (bar.top + bar.bottom) / 2);
  }

  #zoomBy(factor) {
    const [job, view] = [this.#current, this.#view];
    const row = job && job.row - this.#ui.scroller.scrollTop / view.rowHeight;
    const isInView =
      job && row > -1 && row < view.rowsInView && Math.abs(job.start - view.middle) < 1 / view.zoom;
    view.zoomTo(view.zoom * factor, isInView ? (job.start + job.end) / 2 : view.middle);
    this.#describeFocused();
  }

  #listenToToolbar() {
    const { zoomIn, zoomOut, fit } = this.#ui;
    zoomIn.addEventListener("click", () => this.#zoomBy(ZOOM_STEP));
    zoomOut.addEventListener("click", () => this.#zoomBy(1 / ZOOM_STEP));
    fit.addEventListener("click", () => this.#zoomBy(0));
  }

  #listenToPointer() {
    const { rows, labels, plot, scroller, tip } = this.#ui;
    const hover = (element) => {
      plot.querySelector(".hovered")?.classList.remove("hovered");
      element?.classList.add("hovered");
      tip.hidden = !element;
    };
    rows.addEventListener("pointermove", ({ target, clientX, clientY, buttons }) => {
      const job = this.#view.jobAt({ clientX, clientY })?.element;
      const subject = target.matches(".downtime") ? target.parentNode : job;
      if (buttons || !subject) return hover(null);
      hover(subject);
      showTip(tip, subject, clientX, clientY);
    });
    rows.addEventListener("pointerleave", () => hover(null));
    rows.addEventListener("click", (event) => {
      const job = this.#view.jobAt(event);
      if (!job?.element.hasAttribute("tabindex")) return;
      if (labels.contains(event.target)) this.#view.reveal(job);
      job.element.focus({ preventScroll: true });
      this.#describeFocused();
    });
    scroller.addEventListener("scroll", () => this.#describeFocused());
    plot.addEventListener(
      "wheel",
      (event) => {
        if (!event.ctrlKey && !event.metaKey) return;
        event.preventDefault();
        const factor = Math.exp(-clamp(event.deltaY, -40, 40) / 120);
        this.#view.zoomTo(this.#view.zoom * factor, this.#view.timeAt(event.clientX), event.clientX);
      },
      { passive: false },
    );
  }

  #listenToDrags() {
    const { strip, plot } = this.#ui;
    const goToPointer = ({ clientX, clientY }) => {
      const { left, top, width, height } = strip.getBoundingClientRect();
      this.#view.goTo((clientX - left) / width, this.#lineAt((clientY - top) / height));
    };
    strip.addEventListener("pointerdown", (event) => {
      strip.setPointerCapture(event.pointerId);
      goToPointer(event);
    });
    strip.addEventListener(
      "pointermove",
      (event) => strip.hasPointerCapture(event.pointerId) && goToPointer(event),
    );
    plot.addEventListener("pointermove", ({ pointerType, buttons, movementX }) => {
      if (pointerType === "mouse" && buttons === 1) plot.scrollLeft -= movementX;
    });
  }

  /** The job that a key goes to. */
  #jobAfter(key) {
    const { chart, rowsInView } = this.#view;
    const [{ jobs, isBoard }, page] = [chart, Math.floor(rowsInView)];
    const current = this.#current ?? jobs[0];
    const down = { ArrowDown: 1, ArrowUp: -1 }[key];
    if (down && isBoard && current) return across(current, jobs, down) ?? current;
    const along = isBoard ? { ArrowRight: 1, ArrowLeft: -1 } : { PageDown: page, PageUp: -page };
    const step = down ?? { ...along, End: Infinity, Home: -Infinity }[key];
    return step && jobs[clamp(jobs.indexOf(current) + step, 0, jobs.length - 1)];
  }

  #listenToKeyboard() {
    const { plot, tip } = this.#ui;
    plot.addEventListener("focusin", ({ target }) => {
      this.#mark(this.#view.chart.jobs.find((job) => job.element === target) ?? this.#current);
      if (target === this.#current?.element) announcePick(target, this.#current.id);
      this.#describeFocused();
    });
    plot.addEventListener("focusout", () => (tip.hidden = true));
    plot.addEventListener("keydown", (event) => {
      if (event.ctrlKey || event.metaKey || event.altKey || event.defaultPrevented) return;
      const job = this.#jobAfter(event.key);
      const zoom = { "+": ZOOM_STEP, "=": ZOOM_STEP, "-": 1 / ZOOM_STEP, 0: 0 }[event.key];
      if (job) {
        this.#view.reveal(job);
        job.element.focus({ preventScroll: true });
      } else if (zoom !== undefined) this.#zoomBy(zoom);
      else if (event.key === "Enter" && this.#current) announcePick(plot, this.#current.id, { toAct: true });
      else if (event.key === "Escape") tip.hidden = true;
      else return;
      event.preventDefault();
    });
  }
}
