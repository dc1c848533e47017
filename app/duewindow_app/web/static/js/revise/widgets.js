// Buttons and dialogs, and redrawing without losing the keyboard's place.

import { fill, html } from "../dom.js";

export const button = (label, onclick, attributes = {}) =>
  html("button", { type: "button", onclick, ...attributes }, label);

export const bullets = (lines) =>
  html(
    "ul",
    {},
    lines.map((line) => html("li", {}, line)),
  );

/** Such as "a, b, c and 4 more". */
export function some(ids, most = 6) {
  const rest = ids.length - most;
  return rest > 1 ? `${ids.slice(0, most).join(", ")} and ${rest} more` : ids.join(", ");
}

const CONTROLS = ":is(button, input, select):enabled";
const nameOf = (control) => control.dataset.key ?? control.ariaLabel ?? control.textContent;

/** As `fill`. The focus goes to the control of the same name or `data-key`, or else to the one in its place. */
export function refill(parent, ...children) {
  const focused = document.activeElement;
  const place = [...parent.querySelectorAll(CONTROLS)].indexOf(focused);
  fill(parent, ...children);
  if (place < 0) return;
  const controls = [...parent.querySelectorAll(CONTROLS)];
  const heir = controls.find((control) => nameOf(control) === nameOf(focused));
  (heir ?? controls[place] ?? controls.at(-1))?.focus({ preventScroll: true });
}

/** A controller that also ends with `signal`. */
export function within(signal) {
  const controller = new AbortController();
  if (signal.aborted) controller.abort();
  signal.addEventListener("abort", () => controller.abort(), { signal: controller.signal });
  return controller;
}

/** Opens an empty modal dialog. The `signal` that comes back ends when it closes, as it does with the view. */
export function openDialog(title, viewSignal, size = "") {
  const life = within(viewSignal);
  const body = html("div", { class: "stack" });
  const close = () => life.abort();
  const dialog = html(
    "dialog",
    { class: `revise-dialog ${size}`, "aria-label": title, onclose: close },
    html("h2", {}, title),
    body,
  );
  life.signal.addEventListener("abort", () => {
    dialog.close();
    dialog.remove();
  });
  document.body.append(dialog);
  dialog.showModal();
  return { body, close, signal: life.signal };
}

/** A form in a dialog. `actions` maps each button's label to what it does once the form is valid; the first is Enter's.
 * The signal that comes back ends when the dialog closes. */
export function openForm(title, viewSignal, content, actions, size) {
  const { body, close, signal } = openDialog(title, viewSignal, size);
  const buttons = Object.keys(actions).map((label, place) =>
    html("button", { class: !place && "primary" }, label),
  );
  const onsubmit = (event) => {
    event.preventDefault();
    close();
    actions[event.submitter.textContent]();
  };
  const footer = html("div", { class: "actions" }, buttons, button("Cancel", close, { class: "quiet" }));
  // The browser cannot point out a mistake in a field that is folded away.
  body.addEventListener("invalid", ({ target }) => target.closest("details")?.setAttribute("open", ""), true);
  fill(body, html("form", { class: "stack", onsubmit }, content, footer));
  body.querySelector(CONTROLS).focus();
  return signal;
}
