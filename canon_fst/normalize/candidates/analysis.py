"""From a token to its candidates, by any method."""

import math
import re
from collections.abc import Iterable

from canon_fst.io.files import StrPath
from canon_fst.model.folder import MODERN, Model
from canon_fst.model.spelling import WORD, Speller, case_of, is_plain, recase, spelling_of
from canon_fst.model.weights import Tally
from canon_fst.normalize.candidates.cache import TokenCache
from canon_fst.normalize.candidates.common import FILE as COMMON
from canon_fst.normalize.candidates.common import CommonWords
from canon_fst.normalize.candidates.exceptions import Exceptions
from canon_fst.normalize.candidates.memory import Memory, read_pairs
from canon_fst.normalize.candidates.options import Analysis, Option, only
from canon_fst.normalize.candidates.proposer import Proposer, merged
from canon_fst.normalize.candidates.scoring import Proposal, add_coverage
from canon_fst.text.alphabet import SPLIT
from canon_fst.text.tokenizer import ADDRESS

METHODS = ("id", "xlit", "pho", "lev", "rw", "hmm")

# No German word is longer, and the bound keeps the search short.
LONGEST_WORD = 70
_ROMAN_NUMERAL = re.compile(
    "M{0,4}(CM|CD|D?C{0,4})(XC|XL|L?X{0,4})(IX|IV|V?I{0,4})|[clx]*v?i*ij|c*l?x+(i[vx]|v?i*j?|l)|vj|v?ii+|i[vx]"
)
# In old prints j, v, w and y may be vowels, and `Dz` is `Das`.
_NO_VOWEL = re.compile("[B-DF-HK-NP-T][b-df-hk-np-t]+")
_ADDRESS = re.compile(ADDRESS)
# `GOtt`, `DEr`: the letter after a decorated initial was set as a capital too.
_DOUBLE_CAPITAL = re.compile("[A-ZÄÖÜ]{2}[a-zäöüß]+")
_JOINTS = re.compile("[-⸗=\u2010 ]+")
_OLD_HYPHENS = str.maketrans("⸗=", "--")
# A composite token reports the first of these that any of its words has.
_NOTABLE_SOURCES = ("unknown", "exception", "memory", "entry", "rewrite", "phonetic", "levenshtein")
# A word whose rewrite wins by more than this is old German, however foreign it looks.
_CLOSE = 3.0
_COMMON = 14.0
# A word this short may be in a foreign list by chance, unless it is this common there.
_LONGEST_CHANCE_WORD, _COMMON_FOREIGN = 4, 9.0


class Analyzer:
    def __init__(
        self, model: Model, method: str, exceptions: Iterable[StrPath] = (), encoding: str | None = None
    ) -> None:
        spelling = model.archive("spelling")
        self.speller = Speller(spelling["transliterate"], spelling["key"])
        memory = Memory(read_pairs(model.file("pairs.tsv")), self.speller) if model.is_trained else None
        self.proposer = Proposer(model, memory)
        tables = [(model.file("exceptions.tsv"), None), *((path, encoding) for path in exceptions)]
        self.exceptions, self.own_exceptions = Exceptions(tables), Exceptions(tables[1:])
        self._method = method
        self.common = CommonWords(model.file(COMMON), self.proposer.lexicon) if model.is_default else None
        """Whoever changes the proposer or its weights must set this to None."""
        self.cache = TokenCache(self.analyze)

    def analyze(self, token: str, is_first: bool, profile: str) -> Analysis:
        if self._method == "id" or ("." in token and _ADDRESS.fullmatch(token)):
            return only(token, "verbatim")
        text = self.speller.transliterate(token.strip())
        if self._method == "xlit":
            return only(text, "verbatim")
        if (given := self.exceptions.get(token, text)) is not None:
            return only(given, "exception", self.proposer.lexicon.look_up(given.lower())[0])
        if len(text) > LONGEST_WORD:
            return only(text, "unknown" if WORD.search(text) else "verbatim")
        is_word = (text and is_plain(text)) or WORD.fullmatch(text)
        if is_word and self.is_searched(text):
            return self._word(token, text, case_of(text, is_first), profile)
        if remembered := self._remembered(token, text):
            return remembered
        return only(text, "verbatim") if is_word else self._composite(text, is_first, profile)

    def name(self, token: str) -> Analysis:
        """A name is only transliterated, unless a user's list has it or one of its parts."""
        text = self.speller.transliterate(token)
        given = self.own_exceptions.get(token, text)
        given = given or WORD.sub(lambda part: self.own_exceptions.get(part[0], part[0]) or part[0], text)
        return Analysis({given: Option(0.0, "name" if given == text else "exception")})

    @staticmethod
    def is_searched(word: str) -> bool:
        """Single letters, Roman numerals and abbreviations without a vowel have too many neighbours."""
        for letter in word:
            if letter in "aeou" and len(word) > 1:
                return True
        is_numeral = word[-1:] in "MDCLXVIlxvij" and _ROMAN_NUMERAL.fullmatch(word)
        return (
            (len(word) > 1 or word > "\u017f" or word in "ðñõãē")
            and not is_numeral
            and not _NO_VOWEL.fullmatch(word)
        )

    def _word(self, token: str, word: str, case: str, profile: str) -> Analysis:
        key = self.speller.key(word)
        if not key:
            return only(word, "unknown")
        if self._method in ("pho", "lev"):
            return self._conflated(word, key, case)
        common = self.common.analysis(word, key, case, profile) if self.common else None
        return common or self.searched(token, word, key, case, profile)

    def searched(self, token: str, word: str, key: str, case: str, profile: str) -> Analysis:
        ranked: list[Proposal] = self.proposer.ranked(token, word, key, case, profile)
        options: dict[str, Option] = {}
        proposal: Proposal
        best: Proposal = ranked[0]
        for proposal in merged(ranked):
            source = self._source(proposal, key) if proposal.source == "unknown" else proposal.source
            option = Option(proposal.score, source, proposal.entry, proposal.key, proposal.adds_ending)
            best = best if options else proposal
            options.setdefault(self._spell(proposal, word, key, profile), option)
        analysis = Analysis(options, word, key, case)
        analysis.foreign_odds = self.proposer.foreign_odds(key, best)
        missed = Tally(self.proposer.weights[profile])
        add_coverage(missed, key, case, best)
        analysis.coverage = 1 / (1 + math.exp(min(-missed.score, 50)))
        may_stay = word in options and options[word].score < best.score + _CLOSE
        analysis.is_foreign = may_stay and self.proposer.looks_foreign(key)
        return analysis

    def _source(self, proposal: Proposal, key: str) -> str:
        """An unlisted word is not flagged if it stays, and is known for a name or a foreign word."""
        if proposal.key != key:
            return "unknown"
        if (old_word := self.proposer.old_words.get(key)) and old_word.mark:
            return "verbatim" if old_word.mark == "abbreviation" else old_word.mark
        cost = self.proposer.letters.foreign_word_cost(key)
        is_foreign = cost < (math.inf if len(key) > _LONGEST_CHANCE_WORD else _COMMON_FOREIGN)
        return "foreign" if is_foreign else "unknown"

    def _spell(self, proposal: Proposal, word: str, key: str, profile: str) -> str:
        if proposal.key == key and (profile == MODERN or proposal.entry is None):
            return word
        has_double_capital = word[1:2].isupper() and _DOUBLE_CAPITAL.fullmatch(word)
        if proposal.key == key and not has_double_capital and not self._has_idle_accent(word, key, proposal):
            return word
        return recase(proposal.key.replace(SPLIT, " "), word)

    def _has_idle_accent(self, word: str, key: str, proposal: Proposal) -> bool:
        """Some printers mark the stress of German words: `lében`."""
        is_common = proposal.entry is not None and proposal.entry.is_word and proposal.path_cost < _COMMON
        return is_common and word.lower() != key and self.proposer.letters.foreign_word_cost(key) == math.inf

    def _remembered(self, token: str, text: str) -> Analysis | None:
        """For tokens that no search covers, a trained model goes by its pairs alone."""
        memory = self.proposer.memory
        if (
            not memory
            or self._method not in ("rw", "hmm")
            or not (seen := memory.by_spelling.get(spelling_of(token)))
        ):
            return None
        options = {}
        for modern, count in seen.most_common():
            is_kept = modern == text.lower()
            option = Option(-math.log(count), "verbatim" if is_kept else "memory", None, modern)
            options[text if is_kept else recase(modern.replace(SPLIT, " "), text)] = option
        return Analysis(options)

    def _conflated(self, word: str, key: str, case: str) -> Analysis:
        """The paper's plain methods: a listed word stays, and any other becomes its best neighbour."""
        entry, _ = self.proposer.lexicon.look_up(key)
        if entry and entry.is_word:
            return only(word, "lexicon")
        is_phonetic = self._method == "pho"
        options = {}
        for modern, cost in (
            self.proposer.homophones(key) if is_phonetic else self.proposer.nearest(key, case)
        ):
            source = "lexicon" if modern == key else "phonetic" if is_phonetic else "levenshtein"
            options[word if modern == key else recase(modern, word)] = Option(cost, source)
        return Analysis(options) if options else only(word, "unknown")

    def _composite(self, text: str, is_first: bool, profile: str) -> Analysis:
        """A token with hyphens, spaces, digits or other scripts. Context chooses only for its last word."""
        words = list(WORD.finditer(text))
        if not words or any(map(str.isdigit, text)):
            return only(text, "verbatim")
        *firsts, last = parts = [
            self.cache.analysis(word[0], is_first and word is words[0], profile) for word in words
        ]
        if firsts:
            if profile != MODERN and (joined := self._joined(text, parts, is_first, profile)):
                return joined
            text = text.translate(_OLD_HYPHENS)
        prefix, position = "", 0
        for word, analysis in zip(words, firsts, strict=False):
            prefix += text[position : word.start()] + analysis.text
            position = word.end()
        prefix, suffix = prefix + text[position : words[-1].start()], text[words[-1].end() :]
        options = {}
        for option in last.options:
            sources = {option.source, *(analysis.source for analysis in firsts)}
            source = next((source for source in _NOTABLE_SOURCES if source in sources), option.source)
            options[prefix + option.text + suffix] = Option(
                option.score, source, option.entry, option.key, option.adds_ending
            )
        composite = Analysis(options, text, last.key)
        composite.coverage = math.prod(part.coverage for part in parts)
        return composite

    def _joined(self, text: str, parts: list[Analysis], is_first: bool, profile: str) -> Analysis | None:
        """`Sonnen-Schein` and `zu ſammen`, given as one token, are one word if the lexicon has it."""
        if " " not in text and not self.proposer.lexicon.look_up("".join(part.best for part in parts))[0]:
            return None
        first, *others = _JOINTS.split(text)
        word = first + "".join(others if text.isupper() else map(str.lower, others))
        if not WORD.fullmatch(word) or min(map(len, (first, *others))) < 2:
            return None
        analysis = self._word(word, word, case_of(word, is_first), profile)
        return analysis if self.is_listed(analysis) or (" " in text and analysis.options[0].entry) else None

    def is_listed(self, analysis: Analysis) -> bool:
        """Whether the best candidate is a plain word that the lexicon has whole."""
        entry, _ = self.proposer.lexicon.look_up(analysis.best)
        return entry is not None and entry.is_word
