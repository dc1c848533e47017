// The Gantt chart. The service draws it; this adds zoom, details and the keyboard.

import { fill, instantiate, svg } from "../dom.js";
import { takeApart } from "./parts.js";
import { announcePick } from "./pick.js";
import { showTip } from "./tip.js";
import { clamp, Viewport } from "./viewport.js";

const ZOOM_STEP = 1.6;

export class Gantt {
  #ui;
  #view;
  #current = null;
  /** Each named line's id and load, in the chart's words. */
  loads = [];
  /** For marks over the bars, with x as a percentage of the plot's width and y in pixels. */
  overlay = svg("g", { "aria-hidden": "true", "pointer-events": "none" });

  constructor(parent) {
    this.#ui = instantiate("gantt", parent);
    this.#view = new Viewport(this.#ui);
    this.#listenToToolbar();
    this.#listenToPointer();
    this.#listenToDrags();
    this.#listenToKeyboard();
  }

  /** Shows a gantt.svg. A later one keeps the zoom, the place and the focused job. */
  show(source) {
    const [ui, view] = [this.#ui, this.#view];
    const parts = takeApart(source);
    const isFirst = !view.jobs.length;
    const hadFocus = ui.plot.contains(document.activeElement);
    const { scrollLeft } = ui.plot;
    for (const name of ["defs", "caption", "legend", "labels", "lines", "overview", "axis", "plot"])
      fill(ui[name], parts[name]);
    parts.plot.append(this.overlay);
    for (const [name, width] of Object.entries(parts.labelsWidth))
      ui.scroller.style.setProperty(`--${name}`, `${width}px`);
    ui.tip.hidden = true;
    this.loads = parts.loads;
    for (const name of ["jobs", "runningRows", "rowCount", "lineCount"]) view[name] = parts[name];
    if (isFirst) return view.zoomTo(view.readableZoom, view.timeOfRowsInView);
    view.zoomTo(view.zoom);
    ui.plot.scrollLeft = scrollLeft;
    this.#mark(view.jobs.find((job) => job.id === this.#current?.id));
    if (hadFocus) this.#current?.element.focus({ preventScroll: true });
  }

  /** Goes to the job at a position of the schedule, after which the skipped jobs follow, and shows its details. */
  focus(position) {
    this.#view.reveal(this.#view.jobs[position], { centre: true });
    this.#ui.scroller.scrollIntoView({ block: "nearest" });
    this.#view.jobs[position].element.focus({ preventScroll: true });
  }

  /** Marks the job at a position and brings it into view, but leaves the focus where it is. */
  point(position) {
    this.#mark(this.#view.jobs[position]);
    if (this.#current) this.#view.reveal(this.#current, { centre: true });
  }

  /** Points at the first of these positions from the current job's on, or with `skip` 1 after it. */
  pointAtNext(positions, skip) {
    const from = (this.#current?.position ?? 0) + skip;
    this.point(positions.find((position) => position >= from) ?? positions[0]);
  }

  get searchField() {
    return this.#ui.find;
  }

  /** The element that holds the strips, the axis and the rows. */
  get frame() {
    return this.#ui.scroller;
  }

  /** The jobs as `takeApart` gives them, and the means to bring one into view. */
  get view() {
    return this.#view;
  }

  /** What lies under a point: a share of the plot's width, and either a line's strip or a row with its fraction. */
  placeAt({ clientX, clientY }) {
    const { left, top, bottom, width } = this.#ui.strip.getBoundingClientRect();
    if (clientY > bottom) return { time: this.#view.timeAt(clientX), row: this.#rowAt(clientY) };
    return { time: (clientX - left) / width, line: this.#lineAt((clientY - top) / (bottom - top)) };
  }

  #lineAt(share) {
    return clamp(Math.floor(share * this.#view.lineCount), 0, this.#view.lineCount - 1);
  }

  #rowAt(clientY) {
    return (clientY - this.#ui.rows.getBoundingClientRect().top) / this.#view.rowHeight;
  }

  #mark(job) {
    this.#current?.element.classList.remove("current");
    this.#current = job;
    if (!job) return;
    this.#ui.plot.querySelector(".job[tabindex='0']").setAttribute("tabindex", -1);
    job.element.setAttribute("tabindex", 0);
    job.element.classList.add("current");
  }

  #describeFocused() {
    const job = this.#view.jobs.find(({ element }) => element === document.activeElement);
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
    const isInView = job && row > -1 && row < view.rowsInView;
    view.zoomTo(view.zoom * factor, isInView ? (job.start + job.end) / 2 : view.timeOfRowsInView);
    this.#describeFocused();
  }

  #listenToToolbar() {
    const { zoomIn, zoomOut, fit } = this.#ui;
    zoomIn.addEventListener("click", () => this.#zoomBy(ZOOM_STEP));
    zoomOut.addEventListener("click", () => this.#zoomBy(1 / ZOOM_STEP));
    fit.addEventListener("click", () => this.#zoomBy(0));
  }

  #jobAt(clientY) {
    return this.#view.jobAtRow(this.#rowAt(clientY));
  }

  #listenToPointer() {
    const { rows, labels, plot, scroller, tip } = this.#ui;
    const hover = (element) => {
      plot.querySelector(".hovered")?.classList.remove("hovered");
      element?.classList.add("hovered");
      tip.hidden = !element;
    };
    rows.addEventListener("pointermove", ({ target, clientX, clientY, buttons }) => {
      const row = Math.floor((clientY - rows.getBoundingClientRect().top) / this.#view.rowHeight);
      const job = this.#view.runningRows.get(row) ?? this.#jobAt(clientY).element;
      const subject = target.matches(".downtime") ? target.parentNode : job;
      if (buttons) return hover(null);
      hover(subject);
      showTip(tip, subject, clientX, clientY);
    });
    rows.addEventListener("pointerleave", () => hover(null));
    rows.addEventListener("click", ({ target, clientY }) => {
      const job = this.#jobAt(clientY);
      if (labels.contains(target)) this.#view.reveal(job);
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

  #listenToKeyboard() {
    const { plot, tip } = this.#ui;
    plot.addEventListener("focusin", ({ target }) => {
      this.#mark(this.#view.jobs.find((job) => job.element === target) ?? this.#current);
      this.#describeFocused();
      if (target === this.#current?.element) announcePick(target, this.#current.id);
    });
    plot.addEventListener("focusout", () => (tip.hidden = true));
    plot.addEventListener("keydown", (event) => {
      if (event.ctrlKey || event.metaKey || event.altKey) return;
      const { jobs, rowsInView } = this.#view;
      const page = Math.floor(rowsInView);
      const move = {
        ArrowDown: 1,
        ArrowUp: -1,
        PageDown: page,
        PageUp: -page,
        End: Infinity,
        Home: -Infinity,
      }[event.key];
      const zoom = { "+": ZOOM_STEP, "=": ZOOM_STEP, "-": 1 / ZOOM_STEP, 0: 0 }[event.key];
      if (move) {
        const job = jobs[clamp((this.#current?.position ?? 0) + move, 0, jobs.length - 1)];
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
