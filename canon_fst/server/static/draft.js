// A normalized document and the user's corrections to it.

import { post, same } from "./common.js";

const TOKENS_IN_PART = 1500;
// These two belong to the file's format, which normalize/review/corrections.py reads.
const VERSION = 1;
const NEIGHBOURS = 3;

const isCapital = (form) => /^['’]?\p{Lu}/u.test(form);
const withCapital = (form, has) => form.replace(/\p{L}/u, (first) => (has ? first.toUpperCase() : first.toLowerCase()));

// It sends "change" after a decision, and "agenda" when the server has put the open questions in order.
export class Draft extends EventTarget {
  static FORMAT = "canon-fst corrections";

  constructor(preview) {
    super();
    this.tokens = [];
    this.words = []; // By token number. Joined words are one token here, and two there.
    this.parts = [[]];
    this.byWord = new Map();
    this.history = [];
    this.agenda = [];
    this.contexts = new Map();
    let size = 0;
    for (const listed of preview.sentences) {
      if (size >= TOKENS_IN_PART) {
        this.parts.push([]);
        size = 0;
      }
      size += listed.length;
      this.parts.at(-1).push(listed.map(([number, gap, at]) => this.add(number, gap, preview.readings[at])));
    }
    for (const tokens of this.parts.flat()) {
      tokens[0].beginsSentence = true;
      (tokens.find(({ reading }) => reading.isWord) ?? tokens[0]).opens = true;
    }
    const numbered = new Map(this.tokens.map((token) => [token.number, token]));
    this.asked = new Blob([JSON.stringify(preview.questions)]);
    this.questions = preview.questions.map(([old, , form, , doubt, isDoubtful, isLocal, rivals], number) => {
      const tokens = preview.places[number].map((at) => numbered.get(at));
      const question = { number, old, form, doubt, isDoubtful, isLocal, rivals, tokens };
      for (const token of tokens) token.question = question;
      return question;
    });
    // By token, in the order of the decisions.
    this.corrections = new Map(preview.corrections.map(([number, form]) => [numbered.get(number), form]));
  }

  add(number, gap, reading) {
    const token = { number, gap, reading, part: this.parts.length - 1, index: this.tokens.length };
    this.tokens.push(token);
    this.words.push(...reading.tokens);
    reading.word ??= reading.tokens.join(" ");
    if (reading.isWord) {
      if (!this.byWord.has(reading.word)) this.byWord.set(reading.word, []);
      this.byWord.get(reading.word).push(token);
    }
    return token;
  }

  modern(token) {
    return this.corrections.get(token) ?? token.reading.modern;
  }

  kind(token) {
    const { isWord, source, doubtful, modern, word } = token.reading;
    if (this.corrections.has(token)) return this.corrections.get(token) === modern ? "accepted" : "corrected";
    if (!isWord) return "";
    if (token.question.offer) return "doubtful";
    if (source === "name" || source === "foreign") return source;
    return doubtful && token.question.isDoubtful ? "doubtful" : modern !== word ? "changed" : "";
  }

  title({ file, isPasted }) {
    return isPasted ? `${this.words.slice(0, 6).join(" ")} …` : file.name;
  }

  undecided(question) {
    return question.tokens.filter((token) => !this.corrections.has(token));
  }

  // Each place keeps its own capital. If the user changed the capital, only the start of a sentence does.
  answer(tokens, shown, form) {
    const fitted = ({ reading: { modern }, opens }) => {
      if (form === shown && same(form, modern)) return modern;
      if (isCapital(modern) === isCapital(shown) && !(opens && tokens.some((token) => !token.opens))) return form;
      const keepsOwn = opens || isCapital(form) === isCapital(shown);
      return keepsOwn ? withCapital(form, isCapital(modern) || (opens && isCapital(form))) : form;
    };
    this.decide(tokens.map((token) => [token, fitted(token)]));
  }

  // Picking what the model chose settles a doubt, and takes back a correction of a word that had none.
  pick(token, form, everywhere) {
    const tokens = everywhere ? this.byWord.get(token.reading.word) : [token];
    const hasNoDoubt = ({ reading, question }) => reading.modern === form && !question.isDoubtful && !question.offer;
    if (tokens.every(hasNoDoubt)) this.decide(tokens.map((each) => [each, undefined]));
    else this.answer(tokens, token.reading.modern, form);
  }

  decide(forms) {
    this.history.push(forms.map(([token]) => [token, this.corrections.get(token)]));
    this.set(forms);
  }

  // Gives the first token that it has put back.
  undo() {
    const forms = this.history.pop();
    this.set(forms);
    return forms[0][0];
  }

  set(forms) {
    for (const [token, form] of forms) {
      this.corrections.delete(token);
      if (form !== undefined) this.corrections.set(token, form);
    }
    this.dispatchEvent(new Event("change"));
  }

  // Tells whether it was the latest request, and so has set the agenda.
  async plan() {
    const given = new Map();
    for (const [{ question }, form] of this.corrections) {
      given.delete(question);
      if (question) given.set(question, form);
    }
    const taught = [...given];
    const listed = taught.map(([question, form]) => [question.number, form, !this.undecided(question).length]);
    const turn = (this.turn = {});
    const response = await post("page/agenda", { questions: this.asked, answers: new Blob([JSON.stringify(listed)]) });
    const items = await response.json();
    if (turn !== this.turn) return false;
    for (const question of this.agenda) question.offer = undefined;
    this.agenda = items.map(([number, offer]) => {
      const [teacher, answer] = offer ? taught[offer[2]] : [];
      return Object.assign(this.questions[number], { offer: offer && { form: offer[0], teacher, answer } });
    });
    this.dispatchEvent(new Event("agenda"));
    return true;
  }

  savedWork(text, profile) {
    const head = JSON.stringify({ format: Draft.FORMAT, version: VERSION, text, profile: profile || null });
    const lines = [...this.corrections].map(([token, form]) => JSON.stringify({ ...this.place(token), new: form }));
    return `${head.slice(0, -1)},"corrections":[\n${lines.join(",\n")}\n]}\n`;
  }

  place({ number, reading: { tokens, word } }) {
    const around = (at) => ({
      before: this.words.slice(Math.max(0, at - NEIGHBOURS), at).join(" "),
      old: word,
      after: this.words.slice(at + tokens.length, at + tokens.length + NEIGHBOURS).join(" "),
    });
    if (!this.contexts.has(word)) {
      const numbers = [];
      for (let at = -1; (at = this.words.indexOf(tokens[0], at + 1)) >= 0; ) numbers.push(at);
      const whole = numbers.filter((at) => tokens.every((each, step) => this.words[at + step] === each));
      this.contexts.set(word, Map.groupBy(whole, (at) => JSON.stringify(around(at))));
    }
    const place = around(number);
    const alike = this.contexts.get(word).get(JSON.stringify(place));
    return alike.length > 1 ? { ...place, repeat: [alike.indexOf(number) + 1, alike.length] } : place;
  }

  // An exception applies everywhere, so a word that was corrected only in places becomes a comment.
  exceptionList() {
    const entries = [];
    const comments = new Set();
    for (const [word, tokens] of Map.groupBy(this.corrections.keys(), ({ reading }) => reading.word)) {
      const form = this.modern(tokens.find(({ opens }) => !opens) ?? tokens[0]);
      if (this.byWord.get(word)?.every((each) => same(this.modern(each), form))) entries.push(`${word}\t${form}\n`);
      else for (const token of tokens) comments.add(`# ${word}\t${this.modern(token)}\n`);
    }
    return ["old\tnew\n", ...entries, comments.size ? "# Only in some places:\n" : "", ...comments].join("");
  }
}
