// Releasing a solve: as a plan's next version, or under a name that the planner gives.

import { send } from "../api.js";
import { actionButton, fill, html, muted, problemNotice } from "../dom.js";
import { button, openDialog } from "../revise/widgets.js";
import { localTime } from "../words.js";
import { goTo, inForce } from "./standing.js";
import { keepWork } from "./work.js";

/** `seen` is the version that it is to follow. With `force`, it need not descend from that one. */
export async function release(id, name, { seen = undefined, force = false } = {}) {
  await send(`v1/plans/${name}`, { method: "PUT", json: { solve: id, force }, ifMatch: seen?.etag });
  keepWork(id, { held: [] });
  goTo(`#/plans/${name}`);
}

const proposedName = (title) =>
  (title ?? "")
    .normalize("NFKD")
    .replace(/\p{M}/gu, "")
    .match(/[A-Za-z0-9_]+/g)
    ?.join("-")
    .slice(0, 64);

/** A name that is taken is never replaced unasked. */
export function askForName({ id, name: title }, signal) {
  const { body, close } = openDialog("Name this plan", signal);
  const trouble = html("div");
  const field = html("input", {
    required: true,
    pattern: "[A-Za-z0-9_\\-]{1,64}",
    title: "Up to 64 letters without accents, digits, - and _",
    value: proposedName(title),
    oninput: () => fill(trouble),
  });

  function offerToReplace(seen) {
    const { name, version, released_at } = seen;
    const replace = () => release(id, name, { seen, force: true });
    const words =
      `${name} exists, and is at version ${version} of ${localTime(released_at)}. This schedule was not made ` +
      "from it, so it has none of that plan’s progress and changes. Choose another name, or start that plan afresh.";
    const offer = actionButton(`Replace it, as version ${version + 1}`, trouble, replace);
    fill(trouble, html("div", { class: "notice standing", role: "alert" }, html("p", {}, words), offer));
  }

  async function onsubmit(event) {
    event.preventDefault();
    try {
      await release(id, field.value);
    } catch (problem) {
      const seen = problem.status === 409 && (await inForce(field.value, signal).catch(() => null));
      if (seen) offerToReplace(seen);
      else fill(trouble, problemNotice(problem));
    }
  }

  const about = "The name stays from version to version, so name the plant or the area, and not the week.";
  const buttons = [
    html("button", { class: "primary" }, "Release"),
    button("Cancel", close, { class: "quiet" }),
  ];
  fill(
    body,
    html(
      "form",
      { class: "stack", onsubmit },
      html("label", { class: "field" }, "Name", field),
      muted(`${about} Colleagues, screens and other systems find the plan by it.`),
      trouble,
      html("div", { class: "actions" }, buttons),
    ),
  );
  field.select();
}
