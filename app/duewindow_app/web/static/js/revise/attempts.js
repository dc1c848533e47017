// Revisions that the page solves before the planner sees them. All but one that is kept are deleted again.

import { get, post, send } from "../api.js";
import { hasEnded } from "../outcome.js";

export class Attempts {
  #plan;
  #signal;
  #ids = new Set();

  /** The attempts end with `signal`, or when the page is closed. */
  constructor(plan, signal) {
    this.#plan = plan;
    this.#signal = signal;
    signal.addEventListener("abort", () => this.discard());
    addEventListener("pagehide", () => this.discard(), { signal });
  }

  /** The ended solve. `onQueued()` is called for as long as it waits for a worker. */
  async solve(revision, onQueued) {
    this.#signal.throwIfAborted();
    // Not under the signal: a request that is called off may have made a solve, whose id would be lost.
    let solve = await post(`v1/solves/${this.#plan.id}/revisions`, { json: revision });
    this.#ids.add(solve.id);
    if (this.#signal.aborted) this.discard();
    while (!hasEnded(solve)) {
      solve = await get(`v1/solves/${solve.id}?wait=2`, this.#signal);
      if (solve.state === "queued") onQueued();
    }
    if (solve.state === "failed") throw new Error(`The service could not finish: ${solve.error}`);
    return solve;
  }

  keep({ id }) {
    this.#ids.delete(id);
  }

  /** One that cannot be deleted stays in the list of solves until it expires, which is no reason to stop. */
  discard() {
    const ids = [...this.#ids];
    this.#ids.clear();
    return Promise.allSettled(
      ids.map((id) => send(`v1/solves/${id}`, { method: "DELETE", keepalive: true })),
    );
  }
}

export const WAITING = "Waiting for a worker that is busy with another solve…";
