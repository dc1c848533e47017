// The changes that the planner makes to a new plan's plant. They are laid over whatever the files say.

import { post } from "../api.js";
import { withAttributes } from "../plant/attributes.js";
import { openPlantEditor } from "../plant/editor.js";
import { fieldsIn, patched } from "../plant/patch.js";
import { SHEETS } from "../plant/sheets.js";
import { rounded } from "../revise/orders.js";
import { SECONDS_IN } from "../words.js";

const SECONDS = { ...SECONDS_IN, day: 86_400 };
const KIND_OF = Object.fromEntries(
  SHEETS.flatMap(({ columns }) => columns.map(({ name, kind }) => [name, kind])),
);

/** The reader chooses the units, and may choose others when an order or an answer changes. */
function converted(plant, from, to) {
  const ratio = (one, other) => SECONDS[one] / SECONDS[other] || 1;
  const duration = ratio(from.time_unit, to.time_unit);
  const factors = { duration, rate: ratio(to.cost_per ?? to.time_unit, from.cost_per ?? from.time_unit) };
  return JSON.parse(JSON.stringify(plant), function (name, value) {
    const factor = this.of === "processing_time" ? duration : factors[KIND_OF[name]];
    return factor && typeof value === "number" ? rounded(value * factor) : value;
  });
}

export class NewPlant {
  /** As a revision's `plant`, if there are any. */
  changes;
  /** The service's refusal of the files with the changes, if it refuses them. */
  refusal;
  #read;

  /** Checks the files, and then what the changes make of them. */
  async check(body, signal) {
    const read = await post("v1/checks", { body, signal });
    this.changes &&= converted(this.changes, this.#read.instance, read.instance);
    [this.#read, this.refusal] = [read, undefined];
    if (!this.changes) return read;
    const check = await this.#judge(this.changes, signal).catch((problem) => problem);
    signal.throwIfAborted();
    if (check instanceof Error) {
      this.refusal = check;
      return read;
    }
    // The files' warnings name their rows, but know nothing of the changes.
    const changed = fieldsIn(this.changes);
    const standing = read.warnings.filter(
      ({ pointer }) => !pointer.split("/").some((step) => changed.includes(step)),
    );
    const fresh = check.warnings.filter(({ pointer }) => !standing.some((old) => old.pointer === pointer));
    return { ...check, reading: read.reading, warnings: [...standing, ...fresh] };
  }

  /** A file of JSON may be a whole request, with more in it than the instance. */
  async request(file, { formulation = "auto", time_limit = undefined }) {
    const given = await new Response(file).json().catch(() => null);
    const instance = this.#instance(this.changes);
    return {
      initial_sequence: this.#read.reading?.initial_sequence,
      ...(given?.instance && given),
      instance: { ...instance, name: instance.name ?? file.name },
      formulation,
      time_limit: Number(time_limit),
    };
  }

  #instance(changes) {
    const instance = patched(this.#read.instance, changes);
    return { ...instance, jobs: withAttributes(instance.jobs, instance) };
  }

  #judge(changes, signal) {
    return post("v1/checks", { json: { instance: this.#instance(changes) }, signal });
  }

  edit(signal, onChange) {
    const onDone = (changes) => {
      this.changes = changes;
      onChange();
    };
    const check = (changes) => this.#judge(changes, signal);
    openPlantEditor(
      { base: this.#read.instance, plant: this.changes, isNew: true, verb: "Use this plant", check, onDone },
      signal,
    );
  }
}
