// Builds elements. Strings always become text, so nothing from a user's file is ever read as markup.

const present = (children) => children.flat().filter((child) => child || child === 0);

function build(element, attributes, children) {
  for (const [name, value] of Object.entries(attributes)) {
    if (typeof value === "function") element.addEventListener(name.replace(/^on/, ""), value);
    else if (value !== false && value != null) element.setAttribute(name, value);
  }
  element.append(...present(children));
  return element;
}

export const html = (tag, attributes = {}, ...children) =>
  build(document.createElement(tag), attributes, children);

export const svg = (tag, attributes = {}, ...children) =>
  build(document.createElementNS("http://www.w3.org/2000/svg", tag), attributes, children);

/**
 * Text that matters less. It is a paragraph unless `tag` says otherwise, and `kind` is a further class.
 * @param {unknown} content
 * @param {{tag?: string, kind?: string, role?: string}} [options]
 */
export const muted = (content, { tag = "p", kind = "", role } = {}) =>
  html(tag, { class: `muted ${kind}`.trim(), role }, content);

export const link = (href, words, kind) => html("a", { href, class: kind }, words);

export const fill = (element, ...children) => element.replaceChildren(...present(children));

/** Changes text only where it differs, so that a selection survives and a screen reader does not repeat it. */
export function say(element, text) {
  if (element.textContent !== text) element.textContent = text;
}

/** Puts a copy of a <template> in `parent`, and returns its elements by their data-part. */
export function instantiate(templateId, parent) {
  const template = /** @type {HTMLTemplateElement} */ (document.getElementById(templateId));
  parent.replaceChildren(template.content.cloneNode(true));
  return Object.fromEntries(
    [...parent.querySelectorAll("[data-part]")].map((part) => [part.dataset.part, part]),
  );
}

/** A <select> of [value, label] pairs. */
export const select = (attributes, options, chosen) =>
  html(
    "select",
    attributes,
    options.map(([value, label]) => html("option", { value, selected: value === chosen && "" }, label)),
  );

/** Columns are {name, numeric}; rows are <tr> elements. */
export function table(columns, rows) {
  const heads = columns.map(({ name, numeric }) =>
    html("th", { scope: "col", class: numeric && "numeric" }, name),
  );
  return html("table", {}, html("thead", {}, html("tr", {}, heads)), html("tbody", {}, rows));
}

/** A <dl> of [name, value] pairs. */
export const facts = (pairs) =>
  html(
    "dl",
    { class: "facts" },
    pairs.flatMap(([name, value]) => [html("dt", {}, name), html("dd", {}, value)]),
  );

/** What went wrong with a request; nothing, if the page itself called it off. */
export function problemNotice(problem) {
  if (problem.name === "AbortError") return null;
  const details = (problem.faults ?? []).map((fault) => fault.detail);
  const lines = details.length ? details : [problem.message];
  return html(
    "div",
    { class: "notice error", role: "alert" },
    lines.map((line) => html("p", {}, line)),
  );
}

/** Runs a button's action once at a time, and shows in `trouble` why it failed. */
export function onPress(button, trouble, action) {
  button.addEventListener("click", async (event) => {
    event.preventDefault();
    button.disabled = true;
    try {
      await action();
    } catch (problem) {
      fill(trouble, problemNotice(problem));
    } finally {
      button.disabled = false;
    }
  });
}

/** A button that works as `onPress` says. */
export function actionButton(label, trouble, action, kind) {
  const button = html("button", { class: kind }, label);
  onPress(button, trouble, action);
  return button;
}
