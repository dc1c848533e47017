// The file of orders and the optional file of setups: dropped, chosen, or taken from the examples.

import { download, send } from "../api.js";
import { fill, html, onPress, problemNotice } from "../dom.js";

const NAMES_SETUPS = /set.?up|changeover|matri|prepara/i;

/** A browser refuses to send a file that was saved again after it was chosen, as open workbooks are. */
async function inMemory(file) {
  const content = await file.arrayBuffer().catch(() => {
    throw new Error(`${file.name} cannot be read. Is it a folder, or locked by another program?`);
  });
  return new File([content], file.name);
}

function assignRoles(given, current) {
  if (given.length > 2) throw new Error("Give one file of orders, and at most one of setups.");
  const isSetups = (file) => NAMES_SETUPS.test(file.name);
  const [file, setups] = given.sort((a, b) => isSetups(a) - isSetups(b));
  const joinsCurrent = !setups && current.file && current.file.name !== file.name && isSetups(file);
  if (joinsCurrent) return { file: current.file, setups: file };
  const isCorrection = current.file?.name === file.name;
  return { file, setups: setups ?? (isCorrection ? current.setups : undefined) };
}

function acceptDrops(zone, signal, onFiles) {
  // Anywhere on the page: a near miss would make the browser leave the page for the file.
  for (const type of ["dragover", "dragleave", "drop"]) {
    addEventListener(
      type,
      (event) => {
        if (!event.dataTransfer.types.includes("Files")) return;
        event.preventDefault();
        zone.classList.toggle("dragged-over", type === "dragover");
        if (type === "drop") onFiles([...event.dataTransfer.files]);
      },
      { signal },
    );
  }
}

/** Calls `onChange({file, setups})` whenever either changes. */
export function wireFiles(ui, signal, onChange) {
  let current = {};

  function use(files) {
    current = files;
    const { file, setups } = files;
    const button = (name, onclick) => html("button", { onclick }, name);
    const line = (words, ...buttons) =>
      html("div", { class: "title-row" }, words, html("div", { class: "actions" }, buttons));
    ui.welcome.hidden = ui.invitation.hidden = ui.examples.hidden = ui.recent.hidden = true;
    ui.chosen.hidden = false;
    fill(
      ui.chosen,
      line(
        html("h1", {}, file.name),
        !setups &&
          /\.(csv|tsv|txt)$/i.test(file.name) &&
          button("Add a file of setups", () => ui.setupsPicker.click()),
        button("Replace file", () => ui.picker.click()),
      ),
      setups &&
        line(
          html("p", {}, `with the setups in ${setups.name}`),
          button("Swap the two", () => use({ file: setups, setups: file })),
          button("Remove setups", () => use({ file })),
        ),
    );
    onChange(files);
  }

  async function take(files, assign = (given) => assignRoles(given, current)) {
    try {
      if (files.length) use(assign(await Promise.all(files.map(inMemory))));
    } catch (problem) {
      fill(ui.findings, problemNotice(problem));
    }
  }

  function onPick(picker, assign) {
    picker.addEventListener("change", async () => {
      await take([...picker.files], assign);
      picker.value = ""; // Or else choosing the corrected file again would be no change.
    });
  }

  acceptDrops(ui.dropZone, signal, take);
  onPick(ui.picker);
  onPick(ui.setupsPicker, ([setups]) => ({ ...current, setups }));
  ui.choose.addEventListener("click", () => ui.picker.click());
  onPress(ui.template, ui.findings, () => download("v1/template.xlsx", "duewindow template.xlsx"));
  for (const button of ui.examples.querySelectorAll("[data-example]")) {
    const name = `${button.dataset.example}.json`;
    onPress(button, ui.findings, async () =>
      use({ file: new File([await (await send(`examples/${name}`)).blob()], name) }),
    );
  }
}
