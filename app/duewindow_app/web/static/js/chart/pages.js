// The chart for paper. Rows of jobs go in pages, each zoomed to the time in which they are made.

import { html, svg } from "../dom.js";
import { parse, takeApart } from "./parts.js";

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

const sizeOf = (shape, name) => parseFloat(shape.getAttribute(name) ?? 0);

/** A part's marks with where they lie. Each page copies only its own, or a long chart would take minutes. */
function marksOf(group) {
  return [...group.querySelectorAll(":scope > :not(.scale, .line), .line > *")].map((element) => {
    const shape = element.querySelector("rect") ?? element;
    const [x, y, width, height] = ["x", "y", "width", "height"].map((name) => sizeOf(shape, name));
    const [from, to] = shape.matches(".downtime") ? [x / 100, (x + width) / 100] : [0, 1];
    return { element, top: y, bottom: y + height, from, to };
  });
}

/** The ticks of the finest scale that has room. A label that begins before the page would be cut in two. */
function ticksOf(part, width, from, to) {
  const scales = [...part.firstChild.querySelectorAll(":scope > .scale")];
  const scale = scales.find(({ dataset }) => dataset.minWidth <= width) ?? scales.at(-1);
  return [...scale.children].filter((tick) => {
    const time = sizeOf(tick, tick.hasAttribute("x") ? "x" : "x1") / 100;
    return time >= from && time < to;
  });
}

/** Every page has the strips, so their thousands of boxes become one path of each kind. */
function plainStrips(overview) {
  const outlines = new Map();
  for (const box of overview.querySelectorAll("rect")) {
    const [x, y, width, height] = ["x", "y", "width", "height"].map((name) => sizeOf(box, name));
    const kind = box.getAttribute("class");
    outlines.set(kind, `${outlines.get(kind) ?? ""}M${x} ${y}h${width}v${height}h${-width}z`);
  }
  const viewBox = `0 0 100 ${sizeOf(overview, "height")}`;
  const paths = [...outlines].map(([kind, d]) => svg("path", { class: kind, d }));
  return svg("svg", { class: "strips", viewBox, preserveAspectRatio: "none" }, paths);
}

function drawPage({ parts, lineCount }, { group, first, last, from, to }, { sizes, marks, overview }) {
  const { labels, strips, axis, row } = sizes;
  const [top, bottom, room] = [first * row, last * row, WIDTH - labels];
  const time = { x: (-from * room) / (to - from), width: room / (to - from) };
  const onPage = (all) =>
    all
      .filter((mark) => mark.top < bottom && mark.bottom > top && mark.from < to && mark.to > from)
      .map(({ element }) => element);
  const [ticks, grid] = [parts.axis, parts.plot].map((part) => ticksOf(part, time.width, from, to));
  const copies = (elements) => elements.map((element) => element.cloneNode(true));
  const frame = (x, y, width, height, elements, shift = {}) =>
    svg("svg", { x, y, width, height }, svg("svg", { overflow: "visible", ...shift }, copies(elements)));
  const strip = strips / lineCount;
  const lens = {
    x: labels + from * room,
    y: group * strip + 1,
    width: (to - from) * room,
    height: strip - 2,
  };
  const rowsTop = strips + axis + 6;
  const plot = onPage(marks.plot);
  plot.splice(
    plot.findIndex((mark) => mark.matches(".printed-job")),
    0,
    ...grid,
  );
  return svg(
    "svg",
    { viewBox: `0 0 ${WIDTH + 1} ${rowsTop + bottom - top}` },
    frame(0, 0, labels, strips, [parts.lines]),
    frame(labels, 0, room, strips, [overview]),
    group < lineCount && svg("rect", { class: "shown", rx: 3, ...lens }),
    svg("text", { class: "caption", x: 14, y: rowsTop - 6 }, parts.caption),
    frame(labels, strips + 6, room, axis, ticks, time),
    frame(0, rowsTop, labels, bottom - top, onPage(marks.labels), { y: -top }),
    frame(labels, rowsTop, room, bottom - top, plot, { y: -top, ...time }),
  );
}

/** The service lays the board out for paper itself. */
export const sheetsOf = (source) =>
  [...parse(source).querySelectorAll("svg.sheet")].map((sheet) => {
    for (const name of ["y", "width", "height"]) sheet.removeAttribute(name);
    return html("figure", {}, sheet);
  });

/** From the chart with a row for each job. The pages use the patterns and signs of the chart on the screen. */
export function pagesOf(source) {
  const chart = takeApart(source);
  const { parts } = chart;
  const heightOf = (part) => sizeOf(part, "height");
  const sizes = {
    labels: Math.min(chart.labelsWidth.wide, WIDTH / 2),
    strips: heightOf(parts.overview),
    axis: heightOf(parts.axis),
    row: heightOf(parts.plot) / chart.rowCount,
  };
  // On paper these are no jobs to pick or to count.
  for (const { element } of chart.jobs) element.setAttribute("class", "printed-job");
  const marks = { labels: marksOf(parts.labels.firstChild), plot: marksOf(parts.plot.firstChild) };
  const overview = plainStrips(parts.overview);
  const pages = paginate(chart, Math.floor((HEIGHT - sizes.strips - sizes.axis) / sizes.row));
  return pages.map((page, index) =>
    html(
      "figure",
      {},
      html(
        "figcaption",
        {},
        html("strong", {}, chart.title, pages.length > 1 && ` (${index + 1} of ${pages.length})`),
        html(
          "span",
          { class: "legend" },
          parts.legend.map((entry) => entry.cloneNode(true)),
        ),
      ),
      drawPage(chart, page, { sizes, marks, overview }),
    ),
  );
}
