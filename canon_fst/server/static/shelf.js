// Texts and the work on them, kept in the browser. Each tab remembers which of them it shows.

const STORES = ["work", "sources"];
const SHOWN = "canon-fst shown";
// A text without decisions is kept only for the sake of a reload.
const IDLE_MILLISECONDS = 24 * 60 * 60 * 1000;

let database;
const storedSources = new WeakMap();

const result = (request) =>
  new Promise((resolve, reject) => {
    request.onsuccess = () => resolve(request.result);
    request.onerror = () => reject(request.error);
  });

async function transact(action) {
  database ??= result(
    Object.assign(indexedDB.open("canon-fst", 1), {
      onupgradeneeded: ({ target }) => STORES.forEach((name) => target.result.createObjectStore(name)),
    }),
  );
  const transaction = (await database).transaction(STORES, "readwrite");
  const done = new Promise((resolve, reject) => Object.assign(transaction, { oncomplete: resolve, onabort: reject }));
  const [value] = await Promise.all([action(...STORES.map((name) => transaction.objectStore(name))), done]);
  return value;
}

const newId = () => crypto.getRandomValues(new Uint32Array(2)).join("-");

export const newRecord = () => ({ id: newId() });

export const keep = (record, source, fields) =>
  transact(async (work, sources) => {
    const stored = await result(work.get(record.id));
    // If another tab has written to it meanwhile, both versions stay.
    const isForked = stored && stored.stamp !== record.stamp;
    Object.assign(record, fields, { id: isForked ? newId() : record.id, stamp: newId(), time: Date.now() });
    if (!stored || isForked || storedSources.get(record) !== source) sources.put(source, record.id);
    storedSources.set(record, source);
    work.put(record, record.id);
    sessionStorage.setItem(SHOWN, record.id);
  });

export const source = ({ id }) => transact((_, sources) => result(sources.get(id)));

export const forget = (id) => transact((...stores) => stores.forEach((store) => store.delete(id))).catch(() => {});

// The latest first. It is empty where the browser allows no storage.
export async function list() {
  const records = await transact((work) => result(work.getAll())).catch(() => []);
  for (const { id, size, time } of records) if (!size && Date.now() - time > IDLE_MILLISECONDS) forget(id);
  return records.sort((one, other) => other.time - one.time);
}

export const ofThisTab = () => transact((work) => result(work.get(sessionStorage.getItem(SHOWN) ?? ""))).catch(() => {});
