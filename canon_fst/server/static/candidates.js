// The dialog with a word's candidates and rules.

import { byId, counted, element, get, same, tidy } from "./common.js";

const NOTES = {
  unknown: "No candidate was convincing, so the word was only transliterated.",
  exception: "An exception list gives this form.",
  name: "Taken for a name, so it was only transliterated.",
  foreign: "Taken for a foreign word, so it was not modernized.",
  editorial: "The editor's own word, so it was left alone.",
};
const SOURCES = { lexicon: "in the lexicon", compound: "a compound", unknown: "not in the lexicon", memory: "seen in training" };

const dialog = byId("word");
let pick;

export function showCandidates(draft, token, everywhere, onPick) {
  const { word, modern, source, candidates, profile } = token.reading;
  const places = draft.byWord.get(word).length;
  pick = (form) => {
    dialog.close();
    onPick(form, byId("everywhere").checked);
  };
  byId("word-heading").textContent = word;
  byId("word-note").textContent = NOTES[source] ?? "Chances are for the word alone, out of context.";
  byId("everywhere").checked = everywhere;
  byId("everywhere-field").hidden = places === 1;
  byId("everywhere-text").textContent = `Apply to all ${counted(places, "place")}`;
  byId("own-form").value = "";

  // The context may have changed the capital of the chosen form.
  const shares = new Map(candidates.map(([text, share]) => [same(text, modern) ? modern : text, share]));
  const forms = new Set([...shares.keys(), modern, draft.modern(token), word]);
  const buttons = new Map([...forms].map((form) => [form, button(form, shares.get(form), form === draft.modern(token))]));
  buttons.get(word).lastChild.textContent = "as printed";
  byId("candidates").replaceChildren(...buttons.values());
  dialog.showModal();
  buttons.get(draft.modern(token)).focus();
  get("api/explain", { word, profile }).then(
    (explanation) => addRules(buttons, explanation),
    (error) => (byId("word-note").textContent = error.message),
  );
}

function button(form, share, isCurrent) {
  const percent = share === undefined ? "" : share < 0.01 ? "< 1 %" : `${Math.round(100 * share)} %`;
  const node = element(
    "button",
    { type: "button", class: "candidate", "aria-pressed": isCurrent },
    element("span", { class: "form", lang: "de" }, form),
    element("span", { class: "share" }, percent),
    element("span", { class: "rules" }),
  );
  node.addEventListener("click", () => pick(form));
  return node;
}

function addRules(buttons, { word, transliteration, candidates }) {
  for (const [form, node] of buttons) {
    const found = candidates.find(({ text }) => same(text, form));
    if (!found || (form === word && word !== transliteration)) continue;
    const rules = found.rules.map(({ rule, position, cost }) =>
      element("code", { title: `at letter ${position + 1}, cost ${cost}` }, rule.replace(/ \/ _$/, "")),
    );
    node.lastChild.replaceChildren(...(rules.length ? rules : [SOURCES[found.source] ?? found.source]));
  }
}

byId("close").addEventListener("click", () => dialog.close());
dialog.addEventListener("click", ({ target, clientX: x, clientY: y }) => {
  const { left, right, top, bottom } = dialog.getBoundingClientRect();
  if (target === dialog && (x < left || x > right || y < top || y > bottom)) dialog.close();
});
byId("candidates").addEventListener("keydown", (event) => {
  const neighbour = { ArrowDown: "nextSibling", ArrowUp: "previousSibling" }[event.key];
  if (!neighbour) return;
  event.preventDefault();
  event.target[neighbour]?.focus();
});
byId("own").addEventListener("submit", (event) => {
  event.preventDefault();
  pick(tidy(byId("own-form").value));
});
