// What each of the planner's files is for. A role is named as its part of the API's form.

export const ROLES = {
  file: "Orders",
  setups: "Setups",
  downtime: "Downtime",
  shifts: "Shifts",
  initial_sequence: "Starting order",
  lines: "Lines",
  campaigns: "Campaigns",
};

const NAMED_LIKE = {
  setups: /set.?up|changeover|matri|prepara|r[üu]e?st/i,
  downtime: /down.?time|stop|holiday|maintenance|parada|feriado|festivo|stillstand|feiertag|wartung/i,
  shifts: /shift|turno|schicht/i,
  lines: /^(lines|machines|linhas|m[aá]quinas|l[ií]neas|linien|maschinen)\./i,
  campaigns: /^(campaigns?|resets|campanhas|campa[ñn]as|kampagnen)\./i,
};
// Orders are often called a schedule too, so a file that may be the orders is left for the service to judge.
const NAMED_LIKE_AN_EXPORT = /schedule[^.]*\.\w+$/i;

/** JSON and the research formats hold a whole plan, so no table can be added to them. */
export const isWholePlan = (file) => /\.(json|dat|instance)$/i.test(file.name);

export const isSavedAnswers = (file) => /answers.*\.json$/i.test(file.name);

function roleByName(file, current) {
  const corrected = Object.keys(current).find((role) => current[role].name === file.name);
  return corrected ?? Object.keys(NAMED_LIKE).find((role) => NAMED_LIKE[role].test(file.name));
}

/** New orders keep the other files, unless they are a whole plan. */
export const withOrders = (current, file) => (isWholePlan(file) ? { file } : { ...current, file });

/** The role that each file's name suggests, if any. */
function rolesByName(given, current, bringsOrders) {
  const roles = given.map((file) => roleByName(file, current));
  const unnamed = given.filter((_, position) => !roles[position]);
  const schedule = unnamed.find((file) => NAMED_LIKE_AN_EXPORT.test(file.name));
  if (schedule && (!bringsOrders || unnamed.some((file) => !NAMED_LIKE_AN_EXPORT.test(file.name)))) {
    roles[given.indexOf(schedule)] = "initial_sequence";
  }
  if (bringsOrders && !current.file && !unnamed.length) {
    // Whatever their names say, one of the first files holds the orders, and a workbook is the likeliest.
    const workbook = given.findIndex((file) => !/\.(csv|tsv|txt)$/i.test(file.name));
    roles[Math.max(workbook, 0)] = "file";
  }
  return roles;
}

/** Gives each file the role that its name suggests, or else the first one that is still to be had. */
export function withFiles(current, given, { bringsOrders }) {
  const roles = rolesByName(given, current, bringsOrders);
  const vacant = Object.keys(ROLES).filter((role) => (role === "file" ? bringsOrders : !current[role]));
  const added = {};
  for (const [position, file] of given.entries()) {
    const named = roles[position];
    const role =
      named && !added[named] ? named : vacant.find((role) => !roles.includes(role) && !added[role]);
    if (!role) throw new Error(`There is no place for ${file.name}. Remove one of the other files first.`);
    added[role] = file;
  }
  return { ...(added.file ? withOrders(current, added.file) : current), ...added };
}

/** The two roles change files. Either may have none, and is then left out. */
export function swapped(files, one, other) {
  const all = { ...files, [one]: files[other], [other]: files[one] };
  return Object.fromEntries(Object.entries(all).filter(([, file]) => file));
}

/**
 * Where the service took the orders or the setups for an exported schedule, the files with it in its place.
 * What it had displaced comes back from `before`. Null if the files are right as they are.
 */
export function withScheduleInPlace(files, before, { initial_sequence, columns }) {
  const from = columns.length ? "setups" : "file";
  const isNew = (role) => files[role] && files[role] !== before[role];
  if (!initial_sequence || !isNew(from) || (from === "setups" && files.initial_sequence)) return null;
  const { [from]: schedule, ...others } = files;
  const moved = { ...before, ...others, initial_sequence: schedule };
  // Of two files that came together without telling names, the second was taken for setups.
  const hasOrdersAsSetups = from === "file" && isNew("setups") && !roleByName(others.setups, {});
  return hasOrdersAsSetups ? { ...before, file: others.setups, initial_sequence: schedule } : moved;
}
