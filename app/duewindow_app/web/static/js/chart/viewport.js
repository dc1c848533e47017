// Which part of the chart is in view. Points in time are shares of the whole plot's width, from 0 to 1.

const READABLE_BAR_PX = 24;
export const GRIP_PX = 6;

export const clamp = (value, low, high) => Math.min(Math.max(value, low), high);

/** For a heading, the job below it. */
const jobAtRow = (row, jobs) => jobs.find((job) => job.row + 1 > row) ?? jobs.at(-1);

function timeAtRow(row, jobs) {
  const job = jobAtRow(row, jobs);
  const next = jobs[jobs.indexOf(job) + 1]?.start ?? job.end;
  return job.start + (next - job.start) * clamp(row - job.row, 0, 1);
}

export class Viewport {
  zoom = 1;
  /** What `takeApart` has found in the chart that is shown. */
  chart = null;
  #ui;
  #followedTop = 0;
  #seen;

  constructor(ui) {
    this.#ui = ui;
    ui.plot.addEventListener("scroll", () => ui.plot.clientWidth === this.#seen?.frame && this.#align());
    ui.scroller.addEventListener("scroll", () => this.#follow());
    new ResizeObserver(() => this.restore()).observe(ui.strip);
  }

  /** After the frame has changed its width or been hidden, keeps the time at the left edge and the bars' size. */
  restore() {
    const { plot } = this.#ui;
    if (!this.#seen || !plot.clientWidth) return;
    const { left, width } = this.#seen;
    this.zoomTo(this.zoom > 1 ? width / plot.clientWidth : 1, left, plot.getBoundingClientRect().left);
  }

  get #width() {
    return this.#ui.plot.clientWidth * this.zoom;
  }

  get rowHeight() {
    return this.#ui.rows.offsetHeight / this.chart.rowCount;
  }

  get rowsInView() {
    return (this.#ui.scroller.clientHeight - this.#ui.head.offsetHeight) / this.rowHeight;
  }

  /** Zoomed in far enough to read a usual bar, but not so far that the rows in view run off the sides. */
  get readableZoom() {
    const { jobs, isBoard, readableWidth, rowCount, lineCount } = this.chart;
    const { clientWidth } = this.#ui.plot;
    const lengths = jobs.map((job) => job.end - job.start).sort((a, b) => a - b);
    const usual = lengths[lengths.length >> 1] * clientWidth;
    const zoom = isBoard
      ? readableWidth / clientWidth
      : Math.min(READABLE_BAR_PX / usual, (0.7 * rowCount) / lineCount / this.rowsInView);
    return zoom >= 1.5 ? zoom : 1;
  }

  /** The time to keep in the middle: where each job has a row, that at which the rows in view are made. */
  get middle() {
    const { jobs, isBoard } = this.chart;
    const { plot, scroller } = this.#ui;
    if (isBoard || !jobs.length) return (plot.scrollLeft + plot.clientWidth / 2) / this.#width;
    const first = scroller.scrollTop / this.rowHeight;
    const last = first + this.rowsInView;
    // Where two lines are in view, time starts again between them, so the one in the middle decides.
    const { group } = jobAtRow((first + last) / 2, jobs);
    const own = jobs.filter((job) => job.group === group);
    const [from, to] = [first, last].map((row) => timeAtRow(clamp(row, own[0].row, own.at(-1).row + 1), own));
    return (from + to) / 2;
  }

  /** The time at which the planned work begins. */
  get #beginning() {
    const planned = this.chart.jobs.filter((job) => !job.isRunning && job.line !== null);
    return Math.min(1, ...planned.map((job) => job.start));
  }

  /** Where the planner is looking. One who sees the work that comes next wants to see that in a later plan too. */
  get place() {
    const { chart, zoom } = this;
    const isElsewhere = chart.isBoard && Math.abs(this.#beginning - this.middle) > 0.5 / zoom;
    return { isBoard: chart.isBoard, zoom, time: isElsewhere ? chart.timeAt(this.middle) : null };
  }

  /** Goes to a `place` of an earlier chart, or else to the work that comes next. */
  open({ zoom = this.readableZoom, time = null } = {}) {
    const { isBoard, shareOf } = this.chart;
    this.zoomTo(zoom, !isBoard ? this.middle : time === null ? this.#beginning + 0.4 / zoom : shareOf(time));
  }

  /** The job under a point. On the board that is the nearest bar, as a short job's is too thin to hit. */
  jobAt({ clientX, clientY }) {
    const { orders, isBoard } = this.chart;
    const [row, time] = [Math.floor(this.rowAt(clientY)), this.timeAt(clientX)];
    const away = (job) => (isBoard ? Math.max(job.start - time, time - job.end) * this.#width : 0);
    const near = orders.filter((job) => job.row === row && away(job) <= GRIP_PX);
    return near.sort((a, b) => away(a) - away(b))[0];
  }

  rowAt(clientY) {
    return (clientY - this.#ui.rows.getBoundingClientRect().top) / this.rowHeight;
  }

  timeAt(clientX) {
    const { plot } = this.#ui;
    return (plot.scrollLeft + clientX - plot.getBoundingClientRect().left) / this.#width;
  }

  /** Zooms, and puts `time` at `clientX`, or else in the middle. */
  zoomTo(zoom, time, clientX) {
    const { axis, plot, zoomIn, zoomOut, fit } = this.#ui;
    const scales = [...axis.querySelectorAll(".scale")].map((scale) => Number(scale.dataset.minWidth));
    const deepest = Math.max(4, Math.max(3 * scales[0], 6 * this.chart.readableWidth) / plot.clientWidth);
    this.zoom = clamp(zoom, 1, deepest);
    const width = this.#width;
    for (const { element, least, most } of this.chart.fitted)
      element.setAttribute("display", least <= width && width < most ? "inline" : "none");
    for (const pane of [axis, plot]) {
      pane.firstChild.style.width = `${this.zoom * 100}%`;
      const shown = scales.findIndex((minWidth) => minWidth <= width);
      pane.querySelectorAll(".scale").forEach((scale, index) => {
        scale.setAttribute("display", index === shown ? "inline" : "none");
      });
    }
    zoomOut.ariaDisabled = fit.ariaDisabled = this.zoom === 1;
    zoomIn.ariaDisabled = this.zoom === deepest;
    this.#panTo(time, clientX);
  }

  /** Centres a time, and the jobs that a line makes then. */
  goTo(time, line) {
    const own = this.chart.jobs.filter((job) => job.group === line);
    const next = own.find((job) => job.end >= time) ?? own.at(-1);
    if (next) this.#scrollToRow(next.row + 0.5 - this.rowsInView / 2);
    this.#panTo(time);
  }

  /** Brings a job into view; to the middle if asked, or else by as little as it takes. */
  reveal({ row, start, end }, { centre = false } = {}) {
    const { scroller, plot } = this.#ui;
    const first = scroller.scrollTop / this.rowHeight;
    const [lowest, highest] = [row + 1 - this.rowsInView, row];
    this.#scrollToRow(centre ? (lowest + highest) / 2 : clamp(first, lowest, highest));
    const left = plot.scrollLeft / this.#width;
    if (centre || start < left || end > left + 1 / this.zoom) this.#panTo((start + end) / 2);
  }

  #scrollToRow(row) {
    this.#ui.scroller.scrollTop = row * this.rowHeight;
    this.#followedTop = this.#ui.scroller.scrollTop;
  }

  #panTo(time, clientX) {
    const { plot } = this.#ui;
    const offset = clientX === undefined ? plot.clientWidth / 2 : clientX - plot.getBoundingClientRect().left;
    plot.scrollLeft = time * this.#width - offset;
    this.#align();
  }

  /** The bars form a staircase, so scrolling down alone would soon show only empty rows. */
  #follow() {
    if (this.chart.isBoard || this.#ui.scroller.scrollTop === this.#followedTop) return;
    this.#followedTop = this.#ui.scroller.scrollTop;
    this.#panTo(this.middle);
  }

  #align() {
    const { axis, plot, lens } = this.#ui;
    this.#seen = { left: plot.scrollLeft / this.#width, width: this.#width, frame: plot.clientWidth };
    axis.scrollLeft = plot.scrollLeft;
    lens.hidden = this.zoom === 1;
    lens.style.left = `${(plot.scrollLeft / this.#width) * 100}%`;
    lens.style.width = `${100 / this.zoom}%`;
  }
}
