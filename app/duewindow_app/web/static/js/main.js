// Shows the view that the address names. A view's requests end when another takes its place.

import { fill, html, problemNotice } from "./dom.js";
import { showList } from "./list.js";
import { showNew } from "./new/view.js";
import { showRunList } from "./run-list.js";
import { showSolve } from "./solve/view.js";

let leaving = new AbortController();

function showWhyNot(main, problem) {
  const gone = "It may have been deleted or have expired, or it belongs to another key.";
  fill(
    main,
    html(
      "div",
      { class: "column stack" },
      html("h1", {}, problem.status === 404 ? "There is no such solve" : "This solve cannot be shown"),
      problem.status === 404 ? html("p", {}, gone) : problemNotice(problem),
      html("a", { href: "#/solves" }, "See all solves"),
    ),
  );
}

function route() {
  leaving.abort();
  leaving = new AbortController();
  const { signal } = leaving;
  const main = document.querySelector("main");
  const address = location.hash || "#/";
  const [, solveId, isRunList] = address.match(/^#\/solves\/([\w-]+)(\/run-list)?$/) ?? [];
  for (const link of document.querySelector("nav").querySelectorAll("a")) {
    link.ariaCurrent = link.hash === address ? "page" : null;
  }
  document.title = "duewindow";
  scrollTo(0, 0);
  if (solveId) {
    const show = isRunList ? showRunList : showSolve;
    show(main, solveId, signal).catch((problem) => signal.aborted || showWhyNot(main, problem));
  } else if (address === "#/solves") showList(main, signal);
  else showNew(main, signal);
}

addEventListener("hashchange", route);
// A link to the view that is open starts it afresh, though the address stays the same.
document.querySelector(".masthead").addEventListener("click", ({ target }) => {
  if (target instanceof Element && target.closest("a")?.hash === location.hash && location.hash) route();
});
route();
