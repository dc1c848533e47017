// Shows the view that the address names. A view's requests end when another takes its place.

import { showList } from "./list.js";
import { showNew } from "./new/view.js";
import { showSolve } from "./solve/view.js";

let leaving = new AbortController();

function route() {
  leaving.abort();
  leaving = new AbortController();
  const main = document.querySelector("main");
  const address = location.hash || "#/";
  const solveId = address.match(/^#\/solves\/([\w-]+)$/)?.[1];
  for (const link of document.querySelectorAll("nav a")) {
    link.ariaCurrent = link.hash === address ? "page" : null;
  }
  document.title = "duewindow";
  scrollTo(0, 0);
  if (solveId) showSolve(main, solveId, leaving.signal);
  else if (address === "#/solves") showList(main, leaving.signal);
  else showNew(main, leaving.signal);
}

addEventListener("hashchange", route);
// A link to the view that is open starts it afresh, though the address stays the same.
document.querySelector(".masthead").addEventListener("click", ({ target }) => {
  if (target.closest("a")?.hash === location.hash && location.hash) route();
});
route();
