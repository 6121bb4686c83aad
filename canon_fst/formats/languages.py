"""A declared language is evidence, not a verdict: editors and OCR tools often leave a wrong default."""

import re
from collections import Counter
from collections.abc import Iterator, Sequence

# ISO 639 codes and PAGE's names for German and its stages, and for no language in particular.
_NOT_FOREIGN = re.compile(r"de|deu|ger|gmh|goh|gml|nds|gsw|bar|und|mul|mis|other|x|.*german.*|.*deutsch.*")
# Frequent in German of every period, and no words of Latin, English, French or Italian.
_GERMAN_WORD = re.compile(
    r"[uv]nn?d[te]?|der|de[mr]?[sſ]elben?|dem|da(?:ß|[sſ][sſz])|i[sſ]t|nich?t|[kms]?e[iy]n(?:e[mnrs]?)?|mit"
    r"|[uv]o[mn]|zu[mr]?|[sſ]ich|[ij]ch|[md]ich|[mw]ir|[uv]ns|euch|[aä]uff?|auch|au[sß]|be[iy]|wie|[sſ]ie"
    r"|[ij]h[mnr](?:e[mnrs]?)?|aber|oder|nach|noch|durch|wird|werden|wurde|[sſ][ie][iy]?nd|hab(?:en|t)|hatte"
    r"|[sſ]e[iy]n(?:e[mnrs]?)?|die[sſ]e[mnrs]?|wenn|welche[mnrs]?|für|über|nur|[sſ]chon|[sſ]ehr"
)
# A quarter of the words of German text are those above; a foreign text with a German gloss has far fewer.
_LEAST_GERMAN_SHARE = 0.1
# In fewer words than this, a lack of German ones shows nothing.
_FEWEST_TO_JUDGE = 12


def foreign_language(declared: str) -> str:
    """A code such as `la-x-medieval` or a name such as `Latin`. Empty if it says nothing against German."""
    language = declared.strip().lower().replace("_", "-").partition("-")[0]
    return "" if _NOT_FOREIGN.fullmatch(language) else language


def foreign_tokens(words: Sequence[str], stretches: Sequence[tuple[range, str]]) -> Iterator[int]:
    """The tokens of those stretches, each declared in a language, that do not read as German.

    A short stretch without German words goes with the others that are declared alike.
    """
    counts = [_count(words[tokens.start : tokens.stop]) for tokens, _ in stretches]
    all_german, all_words = Counter[str](), Counter[str]()
    for (_, language), (german, total) in zip(stretches, counts, strict=True):
        all_german[language] += german
        all_words[language] += total
    for (tokens, language), (german, total) in zip(stretches, counts, strict=True):
        if total < _FEWEST_TO_JUDGE and not german:
            german, total = all_german[language], all_words[language]
        if german < _LEAST_GERMAN_SHARE * total:
            yield from tokens


def _count(tokens: Sequence[str]) -> tuple[int, int]:
    words = [token.lower() for token in tokens if token[:1].isalpha()]
    return sum(1 for word in words if _GERMAN_WORD.fullmatch(word)), len(words)
