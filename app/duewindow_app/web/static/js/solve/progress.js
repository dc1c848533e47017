// The best cost and the lower bound closing in on each other.

import { fill, html, svg } from "../dom.js";
import { elapsed, money } from "../words.js";

/** A first schedule can be many times dearer than the last, and would flatten all that follows it. */
function costRange(points) {
  const { objective, lower_bound: bound } = points.at(-1);
  const reach = Math.max(3 * (objective - bound), objective / 5);
  const top = Math.min(points[0].objective, objective + reach);
  const bottom = Math.max(points[0].lower_bound, bound - reach);
  const margin = (top - bottom) / 12 || 1;
  return [bottom - margin, top + margin];
}

function plot(points, seconds) {
  const [bottom, top] = costRange(points);
  const x = (time) => (time / seconds) * 100;
  const y = (cost) => Math.min(Math.max(((top - cost) / (top - bottom)) * 100, -10), 110);
  const corners = (field) =>
    points.flatMap((point, index) => {
      const until = points[index + 1]?.seconds ?? seconds;
      return [`${x(point.seconds)},${y(point[field])}`, `${x(until)},${y(point[field])}`];
    });
  const [cost, bound] = [corners("objective"), corners("lower_bound")];
  return svg(
    "svg",
    { viewBox: "0 0 100 100", preserveAspectRatio: "none", "aria-hidden": "true" },
    svg("polygon", { class: "gap", points: [...cost, ...[...bound].reverse()].join(" ") }),
    svg("polyline", { class: "cost", points: cost.join(" ") }),
    svg("polyline", { class: "bound", points: bound.join(" ") }),
  );
}

export function showProgress(figure, { progress, result }, seconds) {
  figure.hidden = result?.objective == null;
  if (figure.hidden) return;
  const { objective, lower_bound } = result;
  const points = progress.filter((point) => point.objective != null);
  const last = Math.max(result.solve_seconds, points.at(-1)?.seconds ?? 0);
  const until = Math.max(seconds, last, 0.01);
  const reading = (kind, name, value) =>
    html("p", { class: kind }, html("span", {}, name), html("strong", {}, money(value)));
  fill(
    figure,
    plot([...points, { seconds: last, objective, lower_bound }], until * 1.02),
    html(
      "figcaption",
      {},
      reading("cost", "Best cost", objective),
      reading("bound", "Lower bound", lower_bound),
    ),
    html("div", { class: "ends" }, html("span", {}, "0 s"), html("span", {}, elapsed(until))),
  );
}
