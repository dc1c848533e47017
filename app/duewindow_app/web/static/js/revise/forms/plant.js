// The plant's editor in a revision.

import { withAttributes } from "../../plant/attributes.js";
import { openPlantEditor } from "../../plant/editor.js";
import { patched } from "../../plant/patch.js";
import { editAt } from "../revision.js";

export async function openPlant(desk, signal) {
  const { plan, edits } = desk;

  function wanted(plant) {
    const bare = edits.without(edits.find("plant"));
    const orders = [...plan.orders.keys(), ...bare.all("add").map(({ id }) => id)]
      .filter((id) => bare.stays(id))
      .map((id) => bare.order(id));
    const changed = withAttributes(orders, patched(plan.instance, plant)).filter(
      (order, k) => order !== orders[k],
    );
    return changed
      .reduce((edits, order) => edits.withOrder(order), bare.withPlant(plant))
      .withPlant(plant, bare);
  }

  /** What is wrong with the planner's other edits stands under those. */
  async function check(plant) {
    const next = wanted(plant);
    await next.check().catch((problem) => {
      if (!problem.faults?.length) throw problem;
      problem.faults = problem.faults.filter((fault) => !edits.list.includes(editAt(fault, next)));
      if (problem.faults.length) throw problem;
    });
  }

  // The lines are shown as they will stand after their started work.
  const base = await edits
    .only("now", "progress")
    .instance()
    .catch(() => plan.instance);
  if (signal.aborted || document.querySelector("dialog[open]")) return;
  const onDone = (plant) => desk.set(wanted(plant));
  openPlantEditor({ base, plant: edits.plant, verb: "Add to the edits", check, onDone }, signal);
}
