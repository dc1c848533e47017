// Revisions that the page solves before the planner sees them. All but one that is kept are deleted again.

import { get, post, send } from "../api.js";
import { hasEnded, hasSchedule } from "../outcome.js";
import { goOnTo } from "../plans/work.js";
import { keeping, revisionOf } from "./revision.js";

const GLANCE = { time_limit: 1, stall_limit: 0.2 };

export class Attempts {
  #plan;
  #standing;
  #signal;
  #onQueued;
  #ids = new Set();

  /** The attempts end with `signal`, or when the page is closed. `onQueued()` is called while one waits for a worker. */
  constructor({ plan, standing }, signal, onQueued) {
    this.#onQueued = onQueued;
    this.#plan = plan;
    this.#standing = standing;
    this.#signal = signal;
    signal.addEventListener("abort", () => this.discard());
    addEventListener("pagehide", () => this.discard(), { signal });
  }

  /**
   * Solves the edits. Where orders lack a place, they are first fitted in among the others as those stand,
   * so that a short search with more freedom cannot end worse than that.
   * @param {import("./edits.js").Edits} edits
   * @param {string} freedom
   */
  async search(edits, freedom) {
    let from;
    if (freedom !== "fit" && edits.all("add").length) {
      const fitted = await this.solve({ ...keeping(edits, freedom, this.#plan.result), ...GLANCE });
      if (hasSchedule(fitted)) from = this.#plan.sequence(fitted.result);
    }
    return this.solve(revisionOf(edits, freedom, { from }));
  }

  /** The ended solve of a revision, or with the route "questions" of a question. */
  async solve(body, route = "revisions") {
    this.#signal.throwIfAborted();
    const { id, plan, state } = this.#standing;
    // At the plan's address it does not wait out a long solve, but may meet a version that was released just now.
    let solve =
      state === "in-force" && (await this.#submit(`v1/plans/${plan}/${route}`, body).catch(() => null));
    if (solve?.parent !== id) solve = await this.#submit(`v1/solves/${id}/${route}`, body);
    while (!hasEnded(solve)) {
      solve = await get(`v1/solves/${solve.id}?wait=2`, this.#signal);
      if (solve.state === "queued") this.#onQueued();
    }
    if (solve.state === "failed") throw new Error(`The service could not finish: ${solve.error}`);
    return solve;
  }

  /** Not under the signal: a request that is called off may have made a solve, whose id would be lost. */
  async #submit(path, json) {
    const solve = await post(path, { json });
    this.#ids.add(solve.id);
    if (this.#signal.aborted) this.discard();
    return solve;
  }

  /** Keeps one solve as a revision that holds `edits`, and goes to it, once the others are gone. */
  async handOver({ id }, edits) {
    await this.discard(id);
    this.#signal.throwIfAborted();
    this.#ids.delete(id);
    goOnTo(id, this.#standing, edits);
  }

  /** One that cannot be deleted stays in the list of solves until it expires, which is no reason to stop. */
  discard(spared) {
    const ids = [...this.#ids].filter((id) => id !== spared);
    for (const id of ids) this.#ids.delete(id);
    return Promise.allSettled(
      ids.map((id) => send(`v1/solves/${id}`, { method: "DELETE", keepalive: true })),
    );
  }
}

export const WAITING = "Waiting for a worker that is busy with another solve…";
