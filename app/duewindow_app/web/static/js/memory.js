// What this browser keeps between visits: named maps, of which the oldest entries are dropped.

const MOST_ENTRIES = 50;

export function loadMemory(name) {
  try {
    return new Map(JSON.parse(localStorage.getItem(name)));
  } catch {
    return new Map();
  }
}

/** False where the storage is full or switched off. */
export function storeMemory(name, memory) {
  try {
    localStorage.setItem(name, JSON.stringify([...memory].slice(-MOST_ENTRIES)));
    return true;
  } catch {
    return false;
  }
}
