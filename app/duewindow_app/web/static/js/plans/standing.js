// Where a solve stands in a named plan, and how that changes when somebody releases.

import { get, itemsOf, pause, send, whileVisible } from "../api.js";

const RETRY_MS = 2000;

/** Goes to an address, or starts its view afresh if it is the one that is open. */
export function goTo(address) {
  if (location.hash === address) dispatchEvent(new Event("hashchange"));
  else location.hash = address;
}

/** The version in force, with the `etag` that a release must match. */
export async function inForce(name, signal, query = "") {
  const response = await send(`v1/plans/${name}${query}`, { signal });
  return { ...(await response.json()), etag: response.headers.get("ETag") };
}

export async function findVersion(name, version, signal) {
  for await (const item of itemsOf(`v1/plans/${name}/versions`, signal))
    if (item.version <= version) return item.version === version ? item : undefined;
}

export class Standing {
  /** The plan's name, if the solve is one of its versions or descends from one. */
  plan;
  /** The solve's own version, or for a revision the one that it was made from. */
  version;
  isReleased = false;
  /** The version in force. */
  current;
  /** The version to compare with: the one before, or the one that a revision was made from. */
  earlier;

  static async load(id, signal) {
    const [standing, found] = [new Standing(id), await get(`v1/solves/${id}/standing`, signal)];
    if (!found) return standing;
    const { plan, version, state } = found;
    const isReleased = state !== "unreleased";
    const [current, earlier] = await Promise.all([
      inForce(plan, signal),
      findVersion(plan, isReleased ? version - 1 : version, signal),
    ]);
    return Object.assign(standing, { plan, version, isReleased, current, earlier });
  }

  constructor(id) {
    this.id = id;
  }

  /** @returns {"loose" | "in-force" | "replaced" | "revision" | "overtaken"} */
  get state() {
    if (!this.plan) return "loose";
    if (this.current.solve === this.id) return "in-force";
    if (this.isReleased) return "replaced";
    return this.current.version === this.version ? "revision" : "overtaken";
  }

  get label() {
    const revision = `Revision of version ${this.version}, not released`;
    return {
      loose: "Not released",
      "in-force": `Version ${this.current?.version}, in force`,
      replaced: `Version ${this.version}, replaced`,
      revision,
      overtaken: revision,
    }[this.state];
  }

  /** Takes note of another version in force, which may be this very solve. */
  learn(current) {
    this.current = current;
    if (current.solve === this.id) [this.version, this.isReleased] = [current.version, true];
  }

  /** Yields each time that another version has come into force. */
  async *releases(signal) {
    while (this.plan && !signal.aborted) {
      try {
        const query = `?after=${this.current.version}&wait=60`;
        const latest = await whileVisible((looking) => inForce(this.plan, looking, query), signal);
        if (latest.serial === this.current.serial) continue;
        this.learn(latest);
        yield;
      } catch (problem) {
        if (problem.mayPass) await pause(RETRY_MS);
        else if (problem.name !== "AbortError") throw problem;
      }
    }
  }
}
