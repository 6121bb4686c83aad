// Search in the server's index, if it has one.

import { chart } from "./chart.js";
import { byId, counted, element, get, health, say } from "./common.js";

const LINES_AT_ONCE = 20;
let asked, running;

const year = (id, name) => element("label", {}, `${name} `, element("input", { id, type: "number", min: 1, max: 9999, placeholder: "year" }));
const filters = element(
  "div",
  { class: "row" },
  year("since", "From"),
  year("until", "to"),
  element("label", {}, "In files ", element("input", { id: "in-files", type: "text", placeholder: "name or *part*", autocapitalize: "off" })),
  element("label", {}, element("input", { id: "compounds", type: "checkbox" }), " Inside compounds too"),
);
filters.style.marginTop = "0.6rem";
byId("search-form").append(filters);
byId("by").querySelector('[value="canonical"]').textContent = "modern form or print";
byId("by").append(element("option", { value: "modern" }, "modern form only"), element("option", { value: "printed" }, "print only"));

async function search(offset) {
  running?.abort();
  running = new AbortController();
  const { signal } = running;
  let found = { total: 0, lines: [], timeline: [] };
  try {
    found = await get("api/search", { ...asked, offset, limit: LINES_AT_ONCE }, signal);
    say(byId("search-status"), counted(found.total, "match", "matches"));
    if (found.nearest.length) byId("search-status").append(". Nearest: ", ...found.nearest.flatMap(offer));
  } catch (error) {
    if (signal.aborted) return;
    say(byId("search-status"), error.message, true);
  }
  byId("lines")[offset ? "append" : "replaceChildren"](...found.lines.map(line));
  byId("more").hidden = byId("lines").children.length >= found.total;
  byId("chart").hidden = !found.timeline.length;
  if (found.timeline.length) byId("chart").replaceChildren(...chart(found.timeline));
}

function offer({ query, total }) {
  const button = element("button", { type: "button", lang: "de" }, `${query} (${total.toLocaleString("en")})`);
  button.addEventListener("click", () => {
    byId("query").value = query;
    byId("search-form").requestSubmit();
  });
  return [button, " "];
}

function line({ file, page, year, start, end, left, match, right, modern }) {
  const place = [year, file, page && `p. ${page}`, `${start}–${end}`].filter(Boolean).join(" · ");
  return element(
    "li",
    {},
    element("span", { class: "left" }, element("span", {}, left)),
    element("mark", { title: modern }, match),
    element("span", { class: "right" }, right),
    element("span", { class: "place quiet", title: place }, place),
  );
}

byId("search-form").addEventListener("submit", (event) => {
  event.preventDefault();
  const given = { since: byId("since").value, until: byId("until").value, file: byId("in-files").value.trim(), compounds: byId("compounds").checked };
  asked = { query: byId("query").value, by: byId("by").value, ...Object.fromEntries(Object.entries(given).filter(([, value]) => value)) };
  search(0);
});
for (const control of [byId("by"), filters]) control.addEventListener("change", () => asked && byId("search-form").requestSubmit());
byId("more").addEventListener("click", () => search(byId("lines").children.length));

const { index } = await health().catch(() => ({}));
if (index) {
  byId("search").hidden = byId("search-link").hidden = false;
  byId("by").querySelector('[value="lemma"]').disabled = !index.has_lemmas;
  const stale = index.stale_files ? ` ${counted(index.stale_files, "file")} should be indexed again with this model.` : "";
  say(byId("search-status"), `${counted(index.words, "word")} in ${counted(index.files, "file")}.${stale}`);
}
