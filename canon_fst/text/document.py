"""What every reader produces and every writer consumes."""

from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass, field
from typing import Literal, NamedTuple

# For input that comes as tokens: about as long as a passage of running text.
PASSAGE_TOKENS = 4000

# A token with less confidence is doubtful.
SURE = 0.8

# A word marked as foreign and an editor's own words stay untouched. A name, and a word that is quoted
# in a declared language, are only transliterated.
Protection = Literal["foreign", "editorial", "name", "quoted"]


@dataclass
class Passage:
    """A stretch of a document that is normalized on its own. Tokens are columns, since there are millions."""

    words: list[str] = field(default_factory=list)
    """The tokens as they are looked up: a word broken at a line end is whole here."""
    starts: list[int] = field(default_factory=list)
    ends: list[int] = field(default_factory=list)
    """Offsets into `text`."""
    sentence_ends: list[int] = field(default_factory=list)
    """For each sentence end, the number of tokens before it. The last sentence may be left open."""
    text: str = ""
    offset: int = 0
    """Where `text` begins in the document, in characters."""
    is_running_text: bool = False
    protected: dict[int, Protection] = field(default_factory=dict)
    """By token number: what the document's markup says about a word."""
    places: list[tuple[int, int]] = field(default_factory=list)
    """Each token's start and end in the file, if `text` was drawn out of markup."""
    year: int | None = None
    """When the document says that its text was written or printed."""

    def sentences(self) -> Iterator[tuple[int, int]]:
        begin = 0
        for end in self.sentence_ends:
            yield begin, end
            begin = end
        if begin < len(self.words):
            yield begin, len(self.words)

    def extend(self, following: "Passage") -> None:
        self.sentence_ends += [len(self.words) + end for end in following.sentence_ends]
        self.starts += [len(self.text) + start for start in following.starts]
        self.ends += [len(self.text) + end for end in following.ends]
        self.protected |= {len(self.words) + index: kind for index, kind in following.protected.items()}
        self.places += following.places
        self.words += following.words
        self.text += following.text


def merge_short(pieces: Iterable[Passage]) -> Iterator[Passage]:
    """Join neighbouring pieces up to PASSAGE_TOKENS. A short remainder joins the passage before it."""
    full: Passage | None = None
    growing: Passage | None = None
    for piece in pieces:
        if growing is None:
            growing = piece
        else:
            growing.extend(piece)
        if len(growing.words) >= PASSAGE_TOKENS:
            if full:
                yield full
            full, growing = growing, None
    if full and growing:
        full.extend(growing)
    if last := full or growing:
        yield last


def sentence_passage(words: Sequence[str]) -> Passage:
    """A sentence that comes as tokens and has no text to point into."""
    return Passage(list(words), [0] * len(words), [0] * len(words), [len(words)])


class Candidate(NamedTuple):
    text: str
    cost: float
    """Minus the natural log of the candidate's probability, before context is considered."""
    source: str
    """verbatim, lexicon, compound, exception, rewrite, entry, memory, phonetic, levenshtein, joined, name,
    foreign, or unknown for a flagged word."""


@dataclass(frozen=True, slots=True)
class Token:
    """One token of a text. `text[start:end]` is `original`."""

    original: str
    modern: str
    start: int
    end: int
    source: str
    confidence: float
    """The chance that `modern` is right, capitals aside."""
    candidates: tuple[Candidate, ...]

    @property
    def flagged(self) -> bool:
        """Whether no candidate was convincing, so that the word was respelt by its letters alone."""
        return self.source == "unknown"


class Annotation(NamedTuple):
    lemma: str
    tag: str


@dataclass
class Normalized:
    """A passage with each token's candidates and the one that was chosen."""

    passage: Passage
    candidates: list[tuple[Candidate, ...]]
    chosen: list[Candidate]
    confidences: list[float]
    """The chance that each chosen form is right."""
    annotations: list[Annotation] = field(default_factory=list)
    """One for each token, or none at all."""
    profile: str = ""
    """The period whose costs were used."""

    def forms(self) -> list[str]:
        """Each token's modern form."""
        return [candidate.text for candidate in self.chosen]

    def tokens(self) -> Iterator[Token]:
        passage = self.passage
        for index, (start, end, chosen, candidates) in enumerate(
            zip(passage.starts, passage.ends, self.chosen, self.candidates, strict=True)
        ):
            place = (
                passage.places[index] if passage.places else (passage.offset + start, passage.offset + end)
            )
            confidence = self.confidences[index]
            yield Token(passage.text[start:end], chosen.text, *place, chosen.source, confidence, candidates)
