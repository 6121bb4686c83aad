// Original and modern text side by side, one part of a long document at a time.

import { showCandidates } from "./candidates.js";
import { byId, counted, element } from "./common.js";
import { levelled } from "./lines.js";

const view = byId("sentences");
const column = document.querySelector(".labels > div");
const ruler = document.createElement("canvas").getContext("2d");
const STEPS = { ArrowRight: 1, ArrowLeft: -1, ArrowDown: 1, ArrowUp: -1 };
const KINDS = {
  changed: ["changed", "changed"],
  doubtful: ["doubtful", "doubtful"],
  name: ["name", "names"],
  foreign: ["foreign", "foreign"],
  accepted: ["accepted", "accepted"],
  corrected: ["corrected", "corrected"],
};
let draft, part, current, width;

export function showDraft(shown) {
  draft = shown;
  current = undefined;
  byId("pager").hidden = draft.parts.length === 1;
  byId("parts").textContent = byId("part").max = draft.parts.length;
  draft.addEventListener("change", refresh);
  draft.addEventListener("agenda", refresh);
  showCounts();
  showPart(0);
}

const stateOf = (tokens) => tokens.map((token) => draft.kind(token) + draft.modern(token)).join(" ");

// A decision touches few sentences, and only those are set again.
function refresh() {
  const hadFocus = view.contains(document.activeElement);
  showCounts();
  for (const [at, node] of [...view.children].entries()) {
    const tokens = draft.parts[part][at];
    if (node.state !== stateOf(tokens)) node.replaceWith(row(tokens));
  }
  if (current?.part === part) (hadFocus ? focus : makeEntry)(current);
  else if (!view.querySelector('[tabindex="0"]')) view.querySelector(".modern .word")?.setAttribute("tabindex", 0);
}

function breakLinesAgain() {
  measureColumn();
  for (const node of view.children) node.state = undefined;
  refresh();
}

function measureColumn() {
  width = column.clientWidth;
  ruler.font = getComputedStyle(view).font;
}

function showCounts() {
  const counts = Object.fromEntries(["", ...Object.keys(KINDS)].map((kind) => [kind, 0]));
  let words = 0;
  for (const token of draft.tokens) {
    counts[draft.kind(token)] += 1;
    words += token.reading.isWord;
  }
  const kinds = Object.keys(KINDS).filter((kind) => counts[kind] || kind === "doubtful");
  const marks = kinds.map((kind) => element("span", { class: kind }, counted(counts[kind], ...KINDS[kind])));
  byId("counts").replaceChildren(element("strong", {}, counted(words, "word")), ...marks);
  byId("next-doubtful").disabled = !counts.doubtful;
}

function showPart(number) {
  part = Math.max(0, Math.min(draft.parts.length - 1, number || 0));
  byId("part").value = part + 1;
  byId("earlier").disabled = part === 0;
  byId("later").disabled = part === draft.parts.length - 1;
  measureColumn();
  view.replaceChildren(...draft.parts[part].map(row));
  // The words are one stop for the Tab key, and the arrow keys move among them.
  const entry = view.querySelector(".modern :is(.changed, .doubtful)") ?? view.querySelector(".modern .word");
  entry?.setAttribute("tabindex", 0);
}

function row(tokens) {
  const original = [];
  const modern = [];
  const pairs = tokens.map((token) => [token.gap, token.reading.original, draft.modern(token)]);
  const gaps = levelled(pairs, width || Infinity, (text) => ruler.measureText(text).width);
  for (const [at, token] of tokens.entries()) {
    const kind = draft.kind(token);
    const shared = { class: `word ${kind}`, "data-index": token.index };
    const pressed = { role: "button", tabindex: -1, "aria-haspopup": "dialog", "aria-description": kind };
    const [, before, after] = pairs[at];
    original.push(gaps[at][0], token.reading.isWord ? element("span", shared, before) : before);
    modern.push(gaps[at][1], token.reading.isWord ? element("span", { ...shared, ...pressed }, after) : after);
  }
  const sides = [element("p", { class: "original" }, original), element("p", { class: "modern" }, modern)];
  return Object.assign(element("div", { class: "pair" }, sides), { state: stateOf(tokens) });
}

function makeEntry(token) {
  view.querySelector('[tabindex="0"]')?.setAttribute("tabindex", -1);
  const node = view.querySelector(`.modern [data-index="${token.index}"]`);
  node.setAttribute("tabindex", 0);
  return node;
}

function focus(token) {
  if (token.part !== part) showPart(token.part);
  makeEntry(token).focus({ preventScroll: token === current });
  current = token;
}

function open(token) {
  focus(token);
  showCandidates(draft, token, !token.question.isLocal, (form, everywhere) => {
    draft.pick(token, form, everywhere);
    focus(token);
  });
}

function nearest(from, step, fits) {
  for (let at = from + step; draft.tokens[at]; at += step) if (fits(draft.tokens[at])) return draft.tokens[at];
  return undefined;
}

const tokenAt = (node) => draft.tokens[node.closest(".word")?.dataset.index];

view.addEventListener("click", ({ target }) => {
  if (tokenAt(target) && getSelection().isCollapsed) open(tokenAt(target));
});
view.addEventListener("keydown", (event) => {
  const token = tokenAt(event.target);
  const isPress = event.key === "Enter" || event.key === " ";
  if (!token || event.altKey || event.ctrlKey || event.metaKey || !(isPress || STEPS[event.key])) return;
  event.preventDefault();
  if (isPress) return open(token);
  // Up and down go to the marked words only.
  const fits = /Up|Down/.test(event.key) ? (each) => draft.kind(each) : (each) => each.reading.isWord;
  focus(nearest(token.index, STEPS[event.key], fits) ?? token);
});
byId("next-doubtful").addEventListener("click", () => {
  const isDoubtful = (token) => draft.kind(token) === "doubtful";
  const from = current?.part === part ? current.index : draft.parts[part][0][0].index - 1;
  open(nearest(from, 1, isDoubtful) ?? nearest(-1, 1, isDoubtful));
});

new ResizeObserver(() => draft && column.clientWidth !== width && breakLinesAgain()).observe(view);
document.fonts.addEventListener("loadingdone", () => draft && breakLinesAgain());

function turnTo(number) {
  showPart(number);
  byId("result").scrollIntoView();
  view.querySelector('[tabindex="0"]')?.focus({ preventScroll: true });
}
byId("earlier").addEventListener("click", () => turnTo(part - 1));
byId("later").addEventListener("click", () => turnTo(part + 1));
byId("part").addEventListener("change", ({ target }) => turnTo(Math.round(target.value) - 1));
