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

function readJob(element, position) {
  const { timing, row, group } = element.dataset;
  // A skipped job has no bar, so its window stands in for one, or else its whole row.
  const bars = [timing, "window", "row"]
    .map((kind) => element.querySelectorAll(`rect.${kind}`))
    .find((found) => found.length);
  const share = (bar, name) => parseFloat(bar.getAttribute(name) ?? 0) / 100;
  const last = bars[bars.length - 1];
  element.setAttribute("role", "listitem");
  element.setAttribute("tabindex", position ? -1 : 0);
  const id = element.getAttribute("aria-label").split("\n")[0];
  const times = { start: share(bars[0], "x"), end: share(last, "x") + share(last, "width") };
  return { element, bar: bars[0], id, position, row: Number(row), group: Number(group), ...times };
}

/**
 * The parts as <svg> elements, and the jobs with their start and end as shares of the plot's width.
 * A job's row also counts the headings above it, and its group is its line, or that of the skipped jobs.
 */
export function takeApart(source) {
  // The style is for printing the file by itself, and the page's security policy would report it.
  const drawing = new DOMParser().parseFromString(source.replace(/<style>.*?<\/style>/, ""), "image/svg+xml");
  const part = (name) => drawing.getElementById(`gantt-${name}`);
  moveTitlesToLabels(drawing);
  const { width, height, narrow, rows } = part("labels").dataset;
  const lines = part("lines");
  const lineCount = Number(lines.dataset.count);
  const loads = [...part("labels").querySelectorAll(".load")].slice(0, lineCount);
  const plot = stretchable(part("plot"));
  plot.setAttribute("role", "list");
  plot.setAttribute("aria-label", "Jobs in order. The arrow keys move between them.");
  return {
    title: drawing.querySelector("title").textContent,
    defs: drawing.querySelector("defs"),
    caption: part("caption").textContent,
    legend: [...part("legend").children].map((/** @type {SVGElement} */ entry) =>
      lift(entry, { width: entry.dataset.width, height: 20 }),
    ),
    labels: lift(part("labels"), { width, height }),
    labelsWidth: { wide: Number(width), narrow: Number(narrow) },
    loads: loads.map((load) => [load.previousElementSibling.textContent, load.textContent]),
    lineCount,
    lines: lift(lines, { width, height: lines.dataset.height }),
    rowCount: Number(rows),
    overview: stretchable(part("overview")),
    axis: stretchable(part("axis")),
    plot,
    jobs: [...plot.querySelectorAll(".job")].map(readJob),
    runningRows: new Map(
      [...plot.querySelectorAll(".running")].map((job) => [Number(job.getAttribute("data-row")), job]),
    ),
  };
}
