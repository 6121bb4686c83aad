// A text or file goes in, and downloads come out.

import { byId, counted, element, health, post, say } from "./common.js";
import { showDoubts } from "./doubts.js";
import { Draft } from "./draft.js";
import { showDraft } from "./sentences.js";
import * as shelf from "./shelf.js";

const EXAMPLE =
  "Jch gieng bey der Thuͤr hinaus vnd ſahe / daß der Himmel roth war. " +
  "Der Wirth zu Quakenbruͤgge ſagte: Was haſtu mit dem Schluͤſſel gethan? " +
  "Ein Theil der Gaͤſte kam erſt gegen Mitternacht wider zum Thor herein.";

const OTHER_TEXT = 409;

let chosenFile, shown, running;

const workFile = (work) => new File([work], "the corrections");
const workOf = ({ draft, source }) => draft.savedWork(source.file.name, source.profile);

function normalize() {
  const isPasted = !chosenFile;
  if (isPasted && !byId("text").value.trim()) return say(byId("status"), "Paste a text or open a file first.", true);
  const file = chosenFile ?? new File([byId("text").value], "text");
  const source = { file, isPasted, profile: byId("profile").value, encoding: !isPasted && byId("encoding").value.trim() };
  // The work so far carries over to another period, or to a revised text.
  const work = shown?.draft.corrections.size && workFile(shown.draft.savedWork(file.name, source.profile));
  return show(source, work, { mayDropWork: true });
}

async function show(source, work, { record, mayDropWork = false, status = byId("status") } = {}) {
  const { isPasted, profile, encoding } = source;
  const name = isPasted ? "the text" : source.file.name;
  running?.abort();
  running = new AbortController();
  const { signal } = running;
  say(status, `Normalizing ${name} …`);
  // A decision made now would not be among those that were sent.
  byId("doubts").inert = byId("result").inert = true;
  try {
    const limit = (await health()).most_bytes;
    if (source.file.size > limit) throw new Error(`${name} is larger than the server's limit of ${limit / 1e6} MB.`);
    // A copy, since the file on disk may change while it is worked on.
    const file = new File([await source.file.arrayBuffer()], source.file.name);
    const fields = { file, profile, encoding, pasted: isPasted, corrections: work };
    const preview = await (await post("page/preview", fields, signal)).json();
    const draft = new Draft(preview);
    await draft.plan();
    if (signal.aborted) return;
    // Work that has been carried over stays one entry on the shelf, unless some of it found no place.
    if (mayDropWork && work) record = shown.record;
    if (preview.note) record = undefined;
    source = { ...source, file, profile: preview.profile ?? "" };
    present({ draft, source, record: record ?? shelf.newRecord(), from: preview.format }, preview);
    say(status, "");
    const read = !isPasted || preview.format !== "text" ? `Read ${isPasted ? "it" : name} as ${preview.format}.` : "";
    say(byId("status"), preview.note || read, Boolean(preview.note));
  } catch (error) {
    if (signal.aborted) return;
    if (error.status === OTHER_TEXT && mayDropWork) {
      if (shown.isKept || confirm("Discard your corrections?")) return await show(source);
      return say(status, "");
    }
    say(status, error.message, true);
    if (error.message.includes("encoding")) byId("encoding-field").hidden = false;
  } finally {
    if (!signal.aborted) byId("doubts").inert = byId("result").inert = false;
  }
}

function present(next, preview) {
  if (shown && !shown.draft.corrections.size && shown.record !== next.record) shelf.forget(shown.record.id);
  shown = { ...next, outputs: new Map(preview.outputs) };
  byId("profile").value = shown.source.profile;
  byId("format").replaceChildren(...[...shown.outputs.keys()].map((name) => element("option", {}, name)));
  byId("format").value = preview.usualOutput;
  byId("result").hidden = byId("doubts").inert = false;
  showDraft(shown.draft);
  showDoubts(shown.draft);
  say(byId("download-status"), "");
  shown.draft.addEventListener("change", keep);
  keep().then(showShelf);
}

async function keep() {
  const kept = shown;
  const { size } = kept.draft.corrections;
  byId("save-work").disabled = byId("download-exceptions").disabled = !size;
  const turn = (kept.turn = {});
  kept.isKept = false;
  try {
    await shelf.keep(kept.record, kept.source, { title: kept.draft.title(kept.source), size, work: workOf(kept) });
    kept.isKept = kept.turn === turn;
  } catch {
    if (size) say(byId("download-status"), "This browser cannot keep your work. Save the corrections before you leave.", true);
  }
}

async function resume(record) {
  const source = await shelf.source(record);
  chosenFile = source.isPasted ? undefined : source.file;
  byId("text").value = source.isPasted ? await source.file.text() : "";
  byId("encoding").value = source.encoding || "";
  await show(source, workFile(record.work), { record });
}

async function showShelf() {
  const records = (await shelf.list()).filter(({ id, size }) => size && id !== shown?.record.id);
  const button = (label, action) => Object.assign(element("button", { type: "button" }, label), { onclick: action });
  const rows = records.map((record) => {
    const details = `${counted(record.size, "place")} decided, ${new Date(record.time).toLocaleString()}`;
    const forget = () => confirm(`Delete your work on ${record.title}?`) && shelf.forget(record.id).then(showShelf);
    return element("li", { class: "row" }, [
      element("span", {}, record.title),
      element("span", { class: "quiet end" }, details),
      button("Continue", () => resume(record)),
      button("Save", () => save(new Blob([record.work]), workName(JSON.parse(record.work).text))),
      button("Delete", forget),
    ]);
  });
  byId("shelved").replaceChildren(...rows);
  byId("shelf").hidden = !rows.length;
}

async function take(files) {
  const isWork = await Promise.all(files.map(async (file) => (await file.slice(0, 100).text()).includes(Draft.FORMAT)));
  const [file, work] = [files[isWork.indexOf(false)], files[isWork.indexOf(true)]];
  if (!file) return work && load(work, byId("status"));
  chosenFile = file;
  byId("text").value = "";
  return work ? show({ file, isPasted: false, encoding: byId("encoding").value.trim() }, work) : normalize();
}

// The work so far stays on the shelf, as an entry of its own.
function load(work, status) {
  if (!shown) return say(status, "Open the text first, and then its corrections.", true);
  return show({ ...shown.source, profile: "" }, work, { status });
}

function save(content, name) {
  const link = element("a", { href: URL.createObjectURL(content), download: name });
  link.click();
  setTimeout(() => URL.revokeObjectURL(link.href), 60_000);
}

const stem = (name) => name.replace(/\.gz$/, "").replace(/(?<=.)\.[^.]*$/, "");

const workName = (name) => `${stem(name)}.corrections.json`;

async function download() {
  const { source, from, outputs } = shown;
  const { file, profile, encoding } = source;
  const to = byId("format").value;
  const corrections = shown.draft.corrections.size && workFile(workOf(shown));
  say(byId("download-status"), "Preparing the file …");
  try {
    const response = await post("api/convert", { file, profile, encoding, from, to, corrections });
    save(await response.blob(), `${stem(file.name)}.modern.${outputs.get(to)}`);
    say(byId("download-status"), "");
  } catch (error) {
    say(byId("download-status"), error.message, true);
  }
}

byId("input").addEventListener("submit", (event) => {
  event.preventDefault();
  normalize();
});
byId("text").addEventListener("input", () => (chosenFile = undefined));
byId("text").addEventListener("keydown", (event) => {
  if (event.key === "Enter" && (event.ctrlKey || event.metaKey)) normalize();
});
byId("example").addEventListener("click", () => {
  chosenFile = undefined;
  byId("text").value = EXAMPLE;
  normalize();
});
byId("profile").addEventListener("change", () => shown && normalize());
byId("open").addEventListener("click", () => byId("file").click());
byId("file").addEventListener("change", ({ target }) => {
  take([...target.files]);
  target.value = "";
});
byId("load-work").addEventListener("click", () => byId("work-file").click());
byId("work-file").addEventListener("change", ({ target }) => {
  if (target.files[0]) load(target.files[0], byId("download-status"));
  target.value = "";
});
for (const name of ["dragover", "dragleave", "drop"]) {
  addEventListener(name, (event) => {
    if (!event.dataTransfer.types.includes("Files")) return;
    event.preventDefault();
    byId("input").classList.toggle("dropping", name === "dragover");
    if (name === "drop") take([...event.dataTransfer.files]);
  });
}
byId("download").addEventListener("click", download);
byId("save-work").addEventListener("click", () => {
  save(new Blob([workOf(shown)]), workName(shown.source.file.name));
  shown.isKept = true;
  say(byId("download-status"), "Load the file here to go on, or pass it to canon-fst with --corrections.");
});
byId("download-exceptions").addEventListener("click", () => {
  save(new Blob([shown.draft.exceptionList()]), "exceptions.tsv");
  say(byId("download-status"), "Pass the list to canon-fst with --exceptions, for any text.");
});
addEventListener("beforeunload", (event) => shown?.draft.corrections.size && !shown.isKept && event.preventDefault());

try {
  byId("profile").append(...(await health()).profiles.map((name) => element("option", {}, name)));
  const record = await shelf.ofThisTab();
  if (record && !running) await resume(record);
} catch (error) {
  say(byId("status"), error.message, true);
}
showShelf();
