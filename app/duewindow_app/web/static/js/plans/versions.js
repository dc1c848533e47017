// A plan's versions, newest first.

import { get, send } from "../api.js";
import { actionButton, fill, html, link, table } from "../dom.js";
import { showSolve } from "../solve/view.js";
import { localTime } from "../words.js";
import { findVersion, goTo, inForce } from "./standing.js";

const COLUMNS = [{ name: "Version" }, { name: "Released" }, { name: "State" }];

function row({ name, version, released_at }, current) {
  const isInForce = version === current.version;
  return html(
    "tr",
    {},
    html("td", {}, link(`#/plans/${name}${isInForce ? "" : `/versions/${version}`}`, `Version ${version}`)),
    html("td", {}, localTime(released_at)),
    html(
      "td",
      {},
      isInForce ? html("span", { class: "badge", "data-state": "in-force" }, "In force") : "Replaced",
    ),
  );
}

export async function showVersions(main, { name }, signal) {
  const path = `v1/plans/${name}`;
  const current = await inForce(name, signal);
  const [listing, trouble] = [table(COLUMNS, []), html("div")];
  let query = "";

  async function showMore() {
    const { items, next_cursor } = await get(`${path}/versions${query}`, signal);
    listing.tBodies[0].append(...items.map((item) => row(item, current)));
    query = `?cursor=${encodeURIComponent(next_cursor)}`;
    older.hidden = !next_cursor;
  }

  async function remove() {
    const question = `Delete the plan ${name} and its list of versions? Screens and systems that follow it will find nothing.`;
    if (!confirm(question)) return;
    await send(path, { method: "DELETE", ifMatch: current.etag });
    goTo("#/");
  }

  const older = actionButton("Show older", trouble, showMore);
  await showMore();
  document.title = `Versions of ${name} · duewindow`;
  fill(
    main,
    html(
      "div",
      { class: "column stack" },
      html("h1", {}, `Versions of ${name}`),
      html("div", { class: "card flush versions" }, listing),
      trouble,
      html("div", { class: "actions" }, older, actionButton("Delete this plan", trouble, remove, "quiet")),
    ),
  );
}

export async function showVersion(main, { name, version }, signal) {
  const found = await findVersion(name, Number(version), signal);
  if (!found) throw Object.assign(new Error("The plan has no such version."), { status: 404 });
  return showSolve(main, { id: found.solve }, signal);
}
