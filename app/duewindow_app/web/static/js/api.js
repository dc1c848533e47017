// Calls to the public API. Addresses are relative, so the page also works under a proxy's path.

import { html } from "./dom.js";
import { askForKey, currentKey } from "./key.js";

/** A refusal. `status` is 0 where no answer came, and `reading` says how far a table was understood. */
class Problem extends Error {
  constructor(status, message, faults = [], reading = undefined) {
    super(message);
    this.status = status;
    this.faults = faults;
    this.reading = reading;
  }

  get mayPass() {
    return this.status === 0 || this.status >= 502;
  }
}

let serverAhead = 0;

/** Milliseconds on the service's clock, which a planner's computer need not agree with. */
export const serverNow = () => Date.now() + serverAhead;

function noteClock(response) {
  const ahead = Date.parse(response.headers.get("Date")) - Date.now();
  serverAhead = Math.abs(ahead) > 3000 ? ahead : 0; // The header is too coarse to correct less.
}

async function refusal(response) {
  const body = await response.json().catch(() => ({}));
  const message = body.detail ?? body.title ?? `The service answered with status ${response.status}.`;
  return new Problem(response.status, message, body.errors, body.reading);
}

/**
 * @param {string} path
 * @param {{method?: string, json?: object, body?: BodyInit, signal?: AbortSignal, keepalive?: boolean}} [request]
 */
export async function send(path, { method, json, body, signal, keepalive } = {}) {
  const key = currentKey();
  const headers = {
    ...(key && { Authorization: `Bearer ${key}` }),
    ...(json && { "Content-Type": "application/json" }),
  };
  /** @type {RequestInit} */
  const options = {
    method,
    headers,
    signal,
    keepalive,
    body: json ? JSON.stringify(json) : body,
    cache: "no-store",
  };
  const response = await fetch(path, options).catch((error) => {
    throw signal?.aborted ? error : new Problem(0, "The service cannot be reached.");
  });
  if (response.status === 401) {
    if (key !== currentKey() || (await askForKey())) return send(path, { method, json, body, signal });
    throw new Problem(401, "This service needs a key. Reload the page to enter one.");
  }
  if (!response.ok) throw await refusal(response);
  noteClock(response);
  return response;
}

export const get = async (path, signal) => (await send(path, { signal })).json();

export const post = async (path, options) => (await send(path, { method: "POST", ...options })).json();

export function save(blob, name) {
  const href = URL.createObjectURL(blob);
  html("a", { href, download: name }).click();
  setTimeout(() => URL.revokeObjectURL(href), 60_000);
}

/** A plain link could not carry the key. */
export const download = async (path, name) => save(await (await send(path)).blob(), name);
