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
 * @param {{method?: string, json?: object, body?: BodyInit, signal?: AbortSignal, keepalive?: boolean,
 *   ifMatch?: string}} [request]
 */
export async function send(path, request = {}) {
  const { method, json, body, signal, keepalive, ifMatch } = request;
  const key = currentKey();
  const headers = {
    ...(key && { Authorization: `Bearer ${key}` }),
    ...(json && { "Content-Type": "application/json" }),
    ...(ifMatch && { "If-Match": ifMatch }),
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
    if (key !== currentKey() || (await askForKey())) return send(path, request);
    throw new Problem(401, "This service needs a key. Reload the page to enter one.");
  }
  if (!response.ok) throw await refusal(response);
  noteClock(response);
  return response;
}

export const get = async (path, signal) => (await send(path, { signal })).json();

/** For a request that waits. A browser has few connections, so a hidden tab must not hold one. */
export async function whileVisible(request, signal) {
  for (;;) {
    const looking = new AbortController();
    document.addEventListener("visibilitychange", () => looking.abort(), { signal: looking.signal });
    try {
      if (document.hidden) await new Promise((resolve) => (looking.signal.onabort = resolve));
      else return await request(AbortSignal.any([signal, looking.signal]));
    } catch (problem) {
      if (signal.aborted || !looking.signal.aborted) throw problem;
    } finally {
      looking.abort();
    }
  }
}

export const post = async (path, options) => (await send(path, { method: "POST", ...options })).json();

export function save(blob, name) {
  const href = URL.createObjectURL(blob);
  html("a", { href, download: name }).click();
  setTimeout(() => URL.revokeObjectURL(href), 60_000);
}

/** A plain link could not carry the key. The service names the file, unless `name` does. */
export async function download(path, name) {
  const response = await send(path);
  save(
    await response.blob(),
    name ?? response.headers.get("Content-Disposition").match(/filename="(.*?)"/)[1],
  );
}

/** Every item of a list, page by page, for as long as the caller goes on. */
export async function* itemsOf(path, signal) {
  for (let query = ""; query !== null;) {
    const { items, next_cursor } = await get(path + query, signal);
    yield* items;
    query = next_cursor && `?cursor=${encodeURIComponent(next_cursor)}`;
  }
}

export const pause = (milliseconds) => new Promise((resolve) => setTimeout(resolve, milliseconds));
