// The chart for paper: its rows in pages, each zoomed to the time in which they are made.

import { html, svg } from "../dom.js";
import { takeApart } from "./parts.js";

// A page in the chart's own pixels. It has the shape of what a landscape A4 or Letter leaves for it.
const [WIDTH, HEIGHT] = [1300, 830];
const MARGIN = 0.12; // of a page's time, on each side, for the windows

/** Each line begins a page, as time starts again with it. A chart that fits on one stays whole. */
function paginate({ jobs, rowCount }, most) {
  if (rowCount <= most) return [{ first: 0, last: rowCount, from: 0, to: 1 }];
  const pages = [];
  for (const group of new Set(jobs.map((job) => job.group))) {
    const own = jobs.filter((job) => job.group === group);
    const size = Math.ceil(own.length / Math.ceil(own.length / (most - 1)));
    for (let start = 0; start < own.length; start += size) {
      const part = own.slice(start, start + size);
      const from = Math.min(...part.map((job) => job.start));
      const to = Math.max(...part.map((job) => job.end));
      const margin = (to - from) * MARGIN || 0.01;
      pages.push({
        group,
        first: pages.at(-1)?.last ?? 0,
        last: part.at(-1).row + 1,
        from: Math.max(from - margin, 0),
        to: Math.min(to + margin, 1),
      });
    }
  }
  pages.at(-1).last = rowCount;
  return pages;
}

/** Copies only what a page shows, or a long chart would be laid out whole on every page. */
function copyOf(part, isShown, attributes) {
  const marks = [...part.firstChild.children].filter(isShown).map((mark) => mark.cloneNode(true));
  for (const mark of marks) mark.removeAttribute("display");
  return svg(
    "svg",
    { fill: part.firstChild.getAttribute("fill"), overflow: "visible", ...attributes },
    marks,
  );
}

function reaches(mark, { top, bottom, from, to }) {
  const shape = mark.querySelector("rect") ?? mark;
  const [x, y, width, height] = ["x", "y", "width", "height"].map((name) =>
    parseFloat(shape.getAttribute(name) ?? 0),
  );
  const isInTime = !shape.matches(".downtime") || (x / 100 < to && (x + width) / 100 > from);
  return isInTime && y < bottom && y + height > top;
}

/** A label that begins before the page would be cut in two. */
function withoutLabelsBefore(from, axis) {
  for (const label of axis.querySelectorAll("text"))
    if (parseFloat(label.getAttribute("x")) < from * 100) label.remove();
  return axis;
}

function drawPage(parts, { group, first, last, from, to }, sizes) {
  const { labels, strips, axis, row } = sizes;
  const [top, bottom, room] = [first * row, last * row, WIDTH - labels];
  const time = { x: (-from * room) / (to - from), width: room / (to - from) };
  const scaleOf = (part) => {
    const scales = [...part.querySelectorAll(".scale")];
    return scales.find((scale) => scale.dataset.minWidth <= time.width) ?? scales.at(-1);
  };
  const [ticks, grid] = [parts.axis, parts.plot].map(scaleOf);
  const isOnPage = (mark) =>
    mark.matches(".scale") ? mark === grid : reaches(mark, { top, bottom, from, to });
  const frame = (x, y, width, height, content) => svg("svg", { x, y, width, height }, content);
  const strip = strips / parts.lineCount;
  const lens = {
    x: labels + from * room,
    y: group * strip + 1,
    width: (to - from) * room,
    height: strip - 2,
  };
  const rowsTop = strips + axis + 6;
  return svg(
    "svg",
    { viewBox: `0 0 ${WIDTH + 1} ${rowsTop + bottom - top}` },
    frame(0, 0, labels, strips, parts.lines.cloneNode(true)),
    frame(labels, 0, room, strips, svg("g", { class: "strips" }, parts.overview.cloneNode(true))),
    group < parts.lineCount && svg("rect", { class: "shown", rx: 3, ...lens }),
    svg("text", { class: "caption", x: 14, y: rowsTop - 6 }, parts.caption),
    frame(
      labels,
      strips + 6,
      room,
      axis,
      withoutLabelsBefore(
        from,
        copyOf(parts.axis, (scale) => scale === ticks, time),
      ),
    ),
    frame(0, rowsTop, labels, bottom - top, copyOf(parts.labels, isOnPage, { y: -top })),
    frame(labels, rowsTop, room, bottom - top, copyOf(parts.plot, isOnPage, { y: -top, ...time })),
  );
}

/** From a gantt.svg. The pages use the patterns and signs of the chart on the screen. */
export function pagesOf(source) {
  const parts = takeApart(source);
  const heightOf = (part) => Number(part.getAttribute("height"));
  const sizes = {
    labels: Math.min(parts.labelsWidth.wide, WIDTH / 2),
    strips: heightOf(parts.overview),
    axis: heightOf(parts.axis),
    row: heightOf(parts.plot) / parts.rowCount,
  };
  // On paper these are no jobs to pick or to count.
  for (const { element } of parts.jobs) element.setAttribute("class", "printed-job");
  const pages = paginate(parts, Math.floor((HEIGHT - sizes.strips - sizes.axis) / sizes.row));
  return pages.map((page, index) =>
    html(
      "figure",
      {},
      html(
        "figcaption",
        {},
        html("strong", {}, parts.title, pages.length > 1 && ` (${index + 1} of ${pages.length})`),
        html(
          "span",
          { class: "legend" },
          parts.legend.map((entry) => entry.cloneNode(true)),
        ),
      ),
      drawPage(parts, page, sizes),
    ),
  );
}
