// Takes the service's gantt.svg apart, so that its axis and labels can stay in view while its plot is zoomed.

import { svg } from "../dom.js";

/** With x as a share of the width, a wider element stretches time but not text or patterns. */
function stretchable(group) {
  const width = Number(group.dataset.width);
  for (const name of ["x", "x1", "x2", "width"]) {
    for (const element of group.querySelectorAll(`[${name}]`)) {
      element.setAttribute(name, `${(element.getAttribute(name) / width) * 100}%`);
    }
  }
  return lift(group, { width: "100%", height: group.dataset.height });
}

function lift(group, size) {
  group.removeAttribute("transform");
  return svg("svg", size, group);
}

/** The page shows details itself, also on focus; a <title> would bring up the browser's own as well. */
function moveTitlesToLabels(drawing) {
  for (const title of drawing.querySelectorAll("g > title")) {
    title.parentNode.setAttribute("aria-label", title.textContent);
    title.remove();
  }
}

const share = (shape, name) => parseFloat(shape.getAttribute(name) ?? 0) / 100;

function readOrder(element, shareOf) {
  const { id, row, group, start, end, timing } = element.dataset;
  // A skipped job may have no bar, so its window stands in for one, or else its whole row.
  const bar = [timing, "window", "row"].map((kind) => element.querySelector(`rect.${kind}`)).find(Boolean);
  const isSkipped = start === undefined;
  return {
    element,
    bar,
    id,
    row: Number(row),
    group: Number(group),
    line: isSkipped ? null : (element.dataset.line ?? ""),
    isRunning: element.matches(".running"),
    start: isSkipped ? share(bar, "x") : shareOf(start),
    end: isSkipped ? share(bar, "x") + share(bar, "width") : shareOf(end),
  };
}

const readLine = (/** @type {SVGElement} */ { dataset }) => ({
  id: dataset.line ?? "",
  row: Number(dataset.row),
  rows: Number(dataset.rows),
});

// The style is for printing the file by itself, and the page's security policy would report it.
export const parse = (source) =>
  new DOMParser().parseFromString(source.replace(/<style>.*?<\/style>/, ""), "image/svg+xml");

/**
 * The `parts` as <svg> elements, and the `orders` with their start and end as shares of the plot's width.
 * `jobs` are those that are not done. A row also counts the headings above it, and a group is a line or the skipped jobs.
 */
export function takeApart(source) {
  const drawing = parse(source);
  const part = (name) => drawing.getElementById(`gantt-${name}`);
  moveTitlesToLabels(drawing);
  const { view, colour, colours = "[]", profiles = "[]" } = drawing.documentElement.dataset;
  const [labels, names, plot] = ["labels", "lines", "plot"].map(part);
  const { width, height, narrow, rows } = labels.dataset;
  const [from, to] = [Number(plot.dataset.from), Number(plot.dataset.to)];
  const shareOf = (time) => (time - from) / (to - from);
  const parts = {
    defs: drawing.querySelector("defs"),
    caption: part("caption").textContent,
    legend: [...part("legend").children].map((/** @type {SVGElement} */ entry) =>
      lift(entry, { width: entry.dataset.width, height: 20 }),
    ),
    labels: lift(labels, { width, height }),
    lines: lift(names, { width, height: names.dataset.height }),
    overview: stretchable(part("overview")),
    axis: stretchable(part("axis")),
    plot: stretchable(plot),
  };
  const orders = [...plot.querySelectorAll(".job, .running, .done")].map((each) => readOrder(each, shareOf));
  const jobs = orders.filter(({ element }) => !element.matches(".done"));
  parts.plot.setAttribute("role", "list");
  parts.plot.setAttribute("aria-label", "Orders. The arrow keys move between them.");
  for (const [place, { element }] of jobs.entries()) {
    element.setAttribute("role", "listitem");
    element.setAttribute("tabindex", place ? -1 : 0);
  }
  return {
    parts,
    orders,
    jobs,
    byId: new Map(jobs.map((job) => [job.id, job])),
    title: drawing.querySelector("title").textContent,
    isBoard: view === "board",
    colour,
    colours: JSON.parse(colours),
    profiles: JSON.parse(profiles),
    labelsWidth: { wide: Number(width), narrow: Number(narrow) },
    lines: [...labels.querySelectorAll("g.line:not([data-skipped])")].map(readLine),
    lineCount: Number(names.dataset.count),
    rowCount: Number(rows),
    readableWidth: Number(plot.dataset.width),
    bars: { top: Number(plot.dataset.barTop), height: Number(plot.dataset.barHeight) },
    fitted: [...plot.querySelectorAll(".fits")].map((/** @type {SVGElement} */ element) => ({
      element,
      least: Number(element.dataset.minWidth),
      most: Number(element.dataset.maxWidth ?? Infinity),
    })),
    shareOf,
    timeAt: (part) => from + part * (to - from),
  };
}
