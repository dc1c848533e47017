// The planner's own order of the jobs: the schedule that they gave, or else the order of their file.

const linesOf = ({ machines, frozen }) => machines ?? [{ frozen }];

/** Null unless it names every job that must run. Jobs that the instance no longer has are left out. */
function startingOrder({ instance, initial_sequence }) {
  if (!initial_sequence) return null;
  const jobs = new Map(instance.jobs.map((job) => [String(job.id), job]));
  const orders = linesOf(instance).map(({ id }) =>
    ((instance.machines ? initial_sequence[id] : initial_sequence) ?? [])
      .map(String)
      .filter((id) => jobs.has(id)),
  );
  const named = new Set(orders.flat());
  const isWhole = named.size > 0 && [...jobs].every(([id, job]) => named.has(id) || job.skip_cost != null);
  return isWhole ? orders : null;
}

/** Each line's frozen jobs, and then its others as they stand. Null if the file leaves a job's line open. */
function fileOrder(instance) {
  const orders = new Map(linesOf(instance).map(({ id, frozen = [] }) => [String(id), frozen.map(String)]));
  const frozen = new Set([...orders.values()].flat());
  for (const job of instance.jobs.filter(({ id }) => !frozen.has(String(id)))) {
    const lines = job.machines?.map((entry) => String(entry.id ?? entry)) ?? [...orders.keys()];
    if (lines.length > 1) return null;
    orders.get(lines[0]).push(String(job.id));
  }
  return [...orders.values()];
}

/** `sequence` is null where the planner has given no whole plan. */
export function ownOrder(request) {
  const { instance } = request;
  const given = startingOrder(request);
  const orders = given ?? fileOrder(instance);
  const byLine = () => Object.fromEntries(instance.machines.map(({ id }, line) => [id, orders[line]]));
  return {
    instance,
    sequence: orders && (instance.machines ? byLine() : orders[0]),
    isGiven: Boolean(given),
    lacksJobs: !given && Boolean(request.initial_sequence),
    followsFrozen: !given && linesOf(instance).some(({ frozen }) => frozen?.length),
  };
}
