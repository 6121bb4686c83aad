"""What each stage makes of a word."""

import math
from collections.abc import Iterator

from canon_fst.model.derivation import Deriver
from canon_fst.model.spelling import WORD, case_of, recase
from canon_fst.normalize.candidates.analysis import LONGEST_WORD
from canon_fst.normalize.candidates.proposer import is_safe, merged
from canon_fst.normalize.pipeline import Pipeline
from canon_fst.text.alphabet import SUFFIX

_NEIGHBOURS_SHOWN = 5


def explain(pipeline: Pipeline, token: str) -> str:
    profile = pipeline.profile_of([token])
    text = pipeline.analyzer.speller.transliterate(token)
    rows = [("word", token), ("profile", profile), ("transliteration", text)]
    if (given := pipeline.analyzer.exceptions.get(token, text)) is not None:
        rows.append(("exception", given))
    elif len(text) <= LONGEST_WORD:
        for word in WORD.findall(text):
            rows += _stages(pipeline, word, profile)
    best = pipeline.analyzer.analyze(token, False, profile).candidates[0]
    rows.append(("result", f"{best.text} ({best.source}, {math.exp(-best.cost):.0%} out of context)"))
    return "".join(f"{label:17}{value}\n" for label, value in rows)


def _stages(pipeline: Pipeline, word: str, profile: str) -> Iterator[tuple[str, str]]:
    proposer = pipeline.analyzer.proposer
    key, case = pipeline.analyzer.speller.key(word), case_of(word, False)
    if not key:
        return

    def listing(hits: list[tuple[str, float]]) -> str:
        return ", ".join(recase(modern, word) for modern, _ in hits[:_NEIGHBOURS_SHOWN]) or "none"

    entry, cost = proposer.lexicon.look_up(key)
    yield "key", key
    if entry:
        safe = ", safe" if is_safe(key, entry, cost, profile) else ""
        yield "lexicon", f"{entry.kind}, cost {cost:.1f}, {' '.join(tag for tag, _ in entry.tags)}{safe}"
    else:
        yield "lexicon", "not listed"
    yield "phonetic", f"[{proposer.sound(key)}] {listing(proposer.homophones(key))}"
    yield "levenshtein", listing(proposer.nearest(key, case))
    if proposer.letters.respeller and not (entry and entry.is_word):
        yield (
            "respelling",
            ", ".join(recase(form, word) for form in proposer.letters.respeller.respellings(key)),
        )
    if old_word := proposer.old_words.get(key):
        yield "entry", ", ".join(recase(form, word) for form in old_word.ranks)
    deriver = Deriver(pipeline.model.rules(profile))
    for number, proposal in enumerate(merged(proposer.ranked(word.lower(), word, key, case, profile))):
        members = recase(proposal.members.replace(2 * SUFFIX, SUFFIX), word)
        yield "" if number else "rewrite", f"{members}  {proposal.score:.1f}  {proposal.source}"
        for position, rule in (proposal.key != key and deriver.derive(key, proposal.key)) or ():
            yield "", f"    {rule.name}  at letter {position + 1}, cost {rule.cost:.1f}"
