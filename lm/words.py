"""A trigram model over the commonest words and, for all others, classes that show agreement."""

import re
from collections import Counter, defaultdict
from collections.abc import Iterator
from functools import cache
from pathlib import Path

from canon_fst.fst.cascade import Archive
from canon_fst.io.files import write_text
from canon_fst.model.lexicon import NOUN_TAGS, Kind, Lexicon
from canon_fst.model.ngram import BEGIN, END, estimate
from canon_fst.model.ngram_files import write_arpa
from canon_fst.model.spelling import case_of
from canon_fst.normalize.context.classes import PUNCTUATION, tag_shares, word_class
from canon_fst.text.tokenizer import tokenize
from lexicon import sources

TEXTS = sorted(Path(__file__).with_name("text").glob("*.txt"))

# A word stands for itself if our own sentences have it this often, unless it is a noun.
_LEAST_COUNT = 3
_OTHER_CASE = 0.001
_GLOSSES = 20_000
_SHORTEST_GLOSS = 8
_GENDERS = {"das": "neuter", "ins": "neuter", "einen": "masculine", "eine": "feminine", "zur": "feminine"}
# After a comma `das` is a pronoun.
_ARTICLE_AND_NOUN = re.compile(rf"(?<!, )\b((?i:{'|'.join(_GENDERS)})) ([A-ZÄÖÜ]\w+)")


def write_word_model(path: Path, gender_table: Path, lexicon_far: Path, entries: Path) -> None:
    genders = _genders()
    write_text(gender_table, "".join(f"{noun}\t{gender}\n" for noun, gender in genders.items()))
    lexicon = Lexicon(Archive(lexicon_far)["lexicon"], entries)

    @cache
    def read(word: str, is_first: bool) -> tuple[str, str]:
        """The word in the case of its likeliest tag, and its class."""
        lower = PUNCTUATION.get(word) or word.lower()
        entry, _ = lexicon.look_up(lower)
        entry = entry if entry and entry.kind is not Kind.SEEN else None
        tag, _ = max(tag_shares(word, entry, case_of(word, is_first), _OTHER_CASE), key=lambda pair: pair[1])
        return lower.capitalize() if tag in NOUN_TAGS else lower, word_class(lower, tag, genders)

    def sentence(line: str) -> list[tuple[str, str]]:
        words = tokenize(line).words
        return [
            read(word, before in ("", "„", ":")) for before, word in zip(["", *words], words, strict=False)
        ]

    own = [sentence(line) for text in TEXTS for line in text.read_text("utf-8").splitlines()]
    counts = Counter(word for words in own for word, name in words if not name.startswith("<NN:"))
    corpus = [*own, *map(sentence, _glosses())]
    tokens = [[word if counts[word] >= _LEAST_COUNT else name for word, name in words] for words in corpus]
    model = estimate(tokens)
    # The decoder divides by the unigram, so that must be a frequency, not Kneser-Ney's count of contexts.
    seen = Counter(token for sentence in tokens for token in (*sentence, END))
    total = seen.total() + len(model.vocabulary) - 1
    model.levels[0].probabilities[:] = [(seen[word] + (word != BEGIN)) / total for word in model.vocabulary]
    write_arpa(path, model)


def _glosses() -> Iterator[str]:
    """Dictionary glosses add prepositional phrases and relative clauses, which agree as in any prose."""
    senses = [
        sense
        for senses in sources.wiktionary_glosses().values()
        for sense in senses
        if sense.count(" ") >= _SHORTEST_GLOSS
    ]
    return (f"{sense}." for sense in senses[:: max(1, len(senses) // _GLOSSES)])


def _genders() -> dict[str, str]:
    """No package that we read gives genders, but the articles in glosses and in our own text do."""
    lines = [sense for senses in sources.wiktionary_glosses().values() for sense in senses]
    lines += [text.read_text("utf-8") for text in TEXTS]
    votes: dict[str, Counter[str]] = defaultdict(Counter)
    for article, noun in _ARTICLE_AND_NOUN.findall("\n".join(lines)):
        votes[noun.lower()][_GENDERS[article.lower()]] += 1
    return {noun: genders.most_common(1)[0][0] for noun, genders in sorted(votes.items())}
