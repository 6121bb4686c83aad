// The open questions, one word at a time, each answered with one key.

import { showCandidates } from "./candidates.js";
import { byId, counted, element, same, say, tidy } from "./common.js";

const LISTED = 100;
const CONTEXTS = 100;
const CONTEXT_TOKENS = 10;

const panel = byId("question");
let draft, current, choices, postponed, isWaiting;

export function showDoubts(shown) {
  [draft, current, postponed, isWaiting] = [shown, undefined, new Set(), false];
  draft.addEventListener("change", replan);
  say(byId("lesson"), "");
  byId("doubts").hidden = !draft.agenda.length;
  render();
  // The reader may have begun to type a query while the text was being normalized.
  if (!byId("search").contains(document.activeElement)) panel.focus({ preventScroll: true });
}

// After an acceptance the next word comes at once. After a correction its like words come first, so it waits.
async function replan() {
  const planned = draft;
  const [token, form] = [...draft.corrections].at(-1) ?? [];
  const isCorrection = draft.history.at(-1)?.at(-1)[0] === token && token && !same(form, token.reading.modern);
  isWaiting = Boolean(isCorrection);
  say(byId("lesson"), "");
  render();
  try {
    if (!(await planned.plan()) || planned !== draft) return;
    const offered = draft.agenda.filter(({ offer }) => isCorrection && offer?.teacher === token.question).length;
    const again = offered ? `${counted(offered, "like word is", "like words are")} offered again.` : "";
    if (isCorrection) say(byId("lesson"), `${token.reading.word} → ${form}. ${again}`);
  } catch (error) {
    say(byId("lesson"), `${error.message} Your decisions are kept, but teach nothing for now.`, true);
  }
  isWaiting = false;
  render();
}

function render() {
  byId("undo").disabled = !draft.history.length;
  panel.setAttribute("aria-busy", isWaiting);
  if (isWaiting) return;
  const open = draft.agenda.filter((question) => draft.undecided(question).length);
  const later = [...postponed].filter((question) => open.includes(question));
  const queue = [...open.filter((question) => !postponed.has(question)), ...later];
  // The word that is being read stays, whatever the new order is.
  const [previous, hadFocus] = [current, byId("doubts").contains(document.activeElement)];
  if (!current || !draft.undecided(current).length) current = queue[0];
  byId("doubts").hidden &&= !current;
  byId("desk").hidden = byId("skip").disabled = !current;
  byId("doubts-heading").textContent = current ? `${counted(queue.length, "doubt")} to look at` : "No doubts are left";
  if (!current) return hadFocus && byId("doubts").focus();
  byId("agenda").replaceChildren(...[...new Set([current, ...queue.slice(0, LISTED)])].map(entry));
  if (current !== previous) byId("agenda").scrollTop = 0;
  if (panel.question !== current || panel.places !== draft.undecided(current).length) showQuestion();
}

function button(attributes, children, action) {
  const node = element("button", { type: "button", ...attributes }, children);
  node.addEventListener("click", action);
  return node;
}

function entry(question) {
  const { old, form, offer } = question;
  const cells = [
    element("span", { class: offer ? "offer" : "" }, `${old} → ${form}`),
    element("span", { class: "quiet" }, `${draft.undecided(question).length}`),
  ];
  return element("li", {}, button({ tabindex: -1, "aria-current": question === current }, cells, () => turnTo(question)));
}

function showQuestion() {
  const { old, form, offer, rivals, isLocal, doubt } = current;
  const tokens = draft.undecided(current);
  Object.assign(panel, { question: current, places: tokens.length });
  const all = draft.byWord.get(old).length;
  const notes = [
    isLocal && all > tokens.length ? `${tokens.length} of its ${counted(all, "place")}` : counted(tokens.length, "place"),
    offer ? `like ${offer.teacher.old} → ${offer.answer}` : `${Math.round(100 * (1 - doubt))} % sure`,
  ];
  byId("question-heading").textContent = `${old} → ${form}`;
  byId("question-note").textContent = notes.join(", ");
  const others = [...new Set([offer?.form ?? [], rivals].flat())].filter((other) => other !== form);
  choices = new Map([["Enter", form], ...others.map((other, at) => [`${at + 1}`, other])]);
  if (old !== form && !others.includes(old)) choices.set("0", old);
  const nodes = [...choices].map(([key, choice]) => {
    const kind = key === "Enter" ? "primary" : choice === offer?.form ? "offer" : "";
    const label = [element("kbd", {}, key), " ", element("span", { lang: "de" }, choice)];
    return button({ class: kind, "aria-keyshortcuts": key }, label, () => answer(choice));
  });
  byId("choices").replaceChildren(...nodes);
  byId("answer-form").value = "";
  byId("contexts").replaceChildren(...tokens.slice(0, CONTEXTS).map(context));
  byId("contexts").scrollTop = 0;
}

function context(token) {
  const { index } = token;
  const spaced = (each) => (each.gap || (each.number && each.beginsSentence) ? " " : "");
  const text = (from, to) =>
    draft.tokens.slice(Math.max(0, from), to).map((each) => spaced(each) + each.reading.word).join("");
  const cells = [
    element("span", { class: "left" }, text(index - CONTEXT_TOKENS, index) + spaced(token)),
    element("mark", {}, token.reading.word),
    element("span", {}, text(index + 1, index + 1 + CONTEXT_TOKENS)),
  ];
  const decideAlone = () =>
    showCandidates(draft, token, false, (form, everywhere) => {
      draft.pick(token, form, everywhere);
      panel.focus();
    });
  return element("li", {}, button({ title: "Decide this place alone", "aria-haspopup": "dialog" }, cells, decideAlone));
}

function answer(form) {
  if (isWaiting) return;
  panel.focus();
  draft.answer(draft.undecided(current), current.form, form);
}

function turnTo(question) {
  current = question;
  render();
  panel.focus();
}

function postpone() {
  if (isWaiting) return;
  postponed.delete(current);
  postponed.add(current);
  turnTo(undefined);
}

function undo() {
  if (draft.history.length && !isWaiting) turnTo(draft.undo().question);
}

function edit() {
  byId("answer-form").value = current.offer?.form ?? current.form;
  byId("answer-form").focus();
}

byId("doubts").addEventListener("keydown", (event) => {
  const { key, target } = event;
  if (target === byId("answer-form")) return key === "Escape" && panel.focus();
  if (event.altKey || event.ctrlKey || event.metaKey || (key === "Enter" && (target.closest("button") || !current))) return;
  const actions = current ? { e: edit, s: postpone, u: undo } : { u: undo };
  const action = current && choices.has(key) ? () => answer(choices.get(key)) : actions[key.toLowerCase()];
  if (!action) return;
  event.preventDefault();
  // A key that is held down would accept words that nobody has seen.
  if (!event.repeat) action();
});
byId("answer").addEventListener("submit", (event) => {
  event.preventDefault();
  answer(tidy(byId("answer-form").value));
});
byId("skip").addEventListener("click", postpone);
byId("undo").addEventListener("click", undo);
