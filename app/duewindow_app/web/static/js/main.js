// Shows the view that the address names. A view's requests end when another takes its place.

import { fill, html, link, problemNotice } from "./dom.js";
import { showList } from "./list.js";
import { showNew } from "./new/view.js";
import { showPlans } from "./plans/home.js";
import { showVersion, showVersions } from "./plans/versions.js";
import { showRunList } from "./run-list.js";
import { showPlan, showSolve } from "./solve/view.js";

/** @type {[RegExp, (main: Element, parts: any, signal: AbortSignal) => unknown][]} */
const VIEWS = [
  [/^new$/, (main, _, signal) => showNew(main, signal)],
  [/^solves$/, (main, _, signal) => showList(main, signal)],
  [/^solves\/(?<id>[\w-]+)$/, showSolve],
  [/^plans\/(?<name>[\w-]+)$/, showPlan],
  [/^plans\/(?<name>[\w-]+)\/versions$/, showVersions],
  [/^plans\/(?<name>[\w-]+)\/versions\/(?<version>\d+)$/, showVersion],
  [/^(?<kind>plans|solves)\/(?<id>[\w-]+)\/run-list(\/(?<line>.+))?$/, showRunList],
  [/^/, (main, _, signal) => showPlans(main, signal)],
];

let leaving = new AbortController();
let shown;

function showWhyNot(main, problem, address) {
  const subject = address.includes("/versions/")
    ? "version"
    : address.startsWith("solves")
      ? "solve"
      : "plan";
  const isGone = problem.status === 404;
  const gone = "It may have been deleted or have expired, or it belongs to another key.";
  fill(
    main,
    html(
      "div",
      { class: "column stack" },
      html("h1", {}, isGone ? `There is no such ${subject}` : "This cannot be shown"),
      isGone ? html("p", {}, gone) : problemNotice(problem),
      link("#/", "See the plans in force"),
    ),
  );
}

async function route() {
  leaving.abort();
  leaving = new AbortController();
  const { signal } = leaving;
  const main = document.querySelector("main");
  const address = location.hash.slice(2);
  for (const entry of document.querySelector("nav").querySelectorAll("a"))
    entry.ariaCurrent = entry.hash === `#/${address}` ? "page" : null;
  document.title = "duewindow";
  // A plan that moves on to its next version stays where the planner was reading.
  const isAgain = address === shown && address.startsWith("plans/");
  main.style.minHeight = isAgain ? `${scrollY + innerHeight - main.offsetTop}px` : "";
  if (!isAgain) scrollTo(0, 0);
  shown = address;
  try {
    const [pattern, show] = VIEWS.find(([pattern]) => pattern.test(address));
    const parts = Object.entries(address.match(pattern).groups ?? {}).filter(([, text]) => text);
    await show(
      main,
      Object.fromEntries(parts.map(([name, text]) => [name, decodeURIComponent(text)])),
      signal,
    );
  } catch (problem) {
    if (signal.aborted) return;
    showWhyNot(main, problem, address);
    if (problem.status === undefined) throw problem; // no refusal, but a fault of the page
  }
}

addEventListener("hashchange", route);
// A link to the view that is open starts it afresh, though the address stays the same.
addEventListener("click", ({ target }) => {
  if (target instanceof Element && target.closest("a")?.href === location.href) route();
});
route();
