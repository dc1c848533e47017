// A carried column becomes an attribute once a rule or a limit names it, and is then no longer carried.

import { numberIn } from "./cells.js";
import { linesOf, ownersIn } from "./patch.js";

function namesIn(instance) {
  const rules = ownersIn(instance).flatMap(({ setup_rules }) => setup_rules ?? []);
  const limits = linesOf(instance).flatMap(({ campaign }) => campaign?.limits ?? []);
  const names = [
    ...rules.map(({ attribute }) => attribute),
    ...limits.flatMap(({ of, while_same }) => [of, while_same]),
  ];
  return [...new Set(names)].filter((name) => name && !["jobs", "processing_time", "family"].includes(name));
}

/** The orders with the attributes that the plant needs. A column has numbers if each of its values clearly is one. */
export function withAttributes(orders, plant) {
  return namesIn(plant).reduce((orders, name) => {
    const lacksIt = ({ attributes, metadata }) => attributes?.[name] == null && metadata?.[name] != null;
    const textOf = ({ metadata }) => String(metadata[name]).trim();
    const hasNumbers = orders.filter(lacksIt).every((order) => numberIn(textOf(order)) !== null);
    const valueOf = (order) => (hasNumbers ? numberIn(textOf(order)) : textOf(order));
    return orders.map((order) => {
      if (!lacksIt(order)) return order;
      const { [name]: moved, ...carried } = order.metadata;
      const metadata = Object.keys(carried).length ? carried : undefined;
      return { ...order, metadata, attributes: { ...order.attributes, [name]: valueOf(order) } };
    });
  }, orders);
}
