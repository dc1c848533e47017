// The API key: asked for when the service wants one, and kept for this tab or, on request, this browser.

const NAME = "duewindow-key";
const dialog = /** @type {HTMLDialogElement} */ (document.getElementById("key-dialog"));
const input = (name) => /** @type {HTMLInputElement} */ (dialog.querySelector(`[name=${name}]`));
const forget = document.getElementById("forget-key");
let asking = null;

export const currentKey = () => sessionStorage.getItem(NAME) ?? localStorage.getItem(NAME);

function keep(key, storage) {
  sessionStorage.removeItem(NAME);
  localStorage.removeItem(NAME);
  if (key) storage.setItem(NAME, key);
  forget.hidden = !key;
}

/** Resolves to whether a key was given. Requests that are refused together share one prompt. */
export function askForKey() {
  asking ??= new Promise((resolve) => {
    dialog.querySelector("[data-part=refused]").toggleAttribute("hidden", !currentKey());
    input("key").value = dialog.returnValue = "";
    dialog.showModal();
    dialog.onclose = () => {
      const key = dialog.returnValue === "use" && input("key").value.trim();
      keep(key, input("remember").checked ? localStorage : sessionStorage);
      asking = null;
      resolve(Boolean(key));
    };
  });
  return asking;
}

forget.hidden = !currentKey();
forget.addEventListener("click", () => {
  keep(null);
  location.reload();
});
