// The card of details for a job or a stop.

import { facts, fill, html } from "../dom.js";
import { clamp } from "./viewport.js";

const GAP = 14;

/** Shows an element's label, a heading and then lines of "name: value", beside a point of the window. */
export function showTip(tip, element, x, y) {
  const [heading, ...lines] = element.getAttribute("aria-label").split("\n");
  fill(tip, html("strong", {}, heading), facts(lines.map((line) => line.split(/: (.*)/))));
  tip.hidden = false;
  const { clientWidth, clientHeight } = document.documentElement;
  const floor = document.querySelector(".dock > :not([hidden])")?.getBoundingClientRect().top ?? clientHeight;
  const beside = (at, size, room) =>
    clamp(at + GAP + size < room ? at + GAP : at - GAP - size, 4, room - size - 4);
  tip.style.left = `${beside(x, tip.offsetWidth, clientWidth)}px`;
  tip.style.top = `${beside(y, tip.offsetHeight, Math.min(floor, clientHeight))}px`;
}
