"""The doubtful words of a text, as a table that an editor corrects and feeds back."""

from collections import Counter
from collections.abc import Iterable, Iterator
from dataclasses import dataclass, field

from canon_fst.normalize.candidates.exceptions import COLUMNS, NOTES
from canon_fst.text.document import Normalized

_CONTEXT_TOKENS = 5
_EXAMPLES, _ALTERNATIVES = 2, 3


@dataclass
class _Doubt:
    chosen: Counter[str] = field(default_factory=Counter)
    confidence: float = 0
    alternatives: dict[str, None] = field(default_factory=dict)
    examples: list[str] = field(default_factory=list)


def review_table(results: Iterable[Normalized], below: float) -> Iterator[str]:
    """One line for each word that is doubtful as a rule, commonest first.

    An exception applies everywhere, so a word like `das`, which is doubtful only now and then, is left out.
    """
    doubts: dict[str, _Doubt] = {}
    totals = Counter[str]()
    for result in results:
        words = result.passage.words
        totals.update(words)
        for index, confidence in enumerate(result.confidences):
            if confidence < below and words[index][:1].isalpha():
                doubt = doubts.setdefault(words[index], _Doubt())
                doubt.chosen[result.chosen[index].text] += 1
                doubt.confidence += confidence
                doubt.alternatives |= dict.fromkeys(candidate.text for candidate in result.candidates[index])
                if len(doubt.examples) < _EXAMPLES:
                    doubt.examples.append(
                        " ".join(words[max(0, index - _CONTEXT_TOKENS) : index + _CONTEXT_TOKENS + 1])
                    )
    yield "\t".join([*COLUMNS, *NOTES]) + "\n"
    for word, doubt in sorted(doubts.items(), key=lambda item: (-item[1].chosen.total(), item[0])):
        count, (modern, _) = doubt.chosen.total(), doubt.chosen.most_common(1)[0]
        if 2 * count > totals[word]:
            others = [text for text in doubt.alternatives if text.lower() != modern.lower()][:_ALTERNATIVES]
            # The leading dots also keep a spreadsheet from reading an example as a formula.
            examples = "… " + " … ".join(doubt.examples) + " …"
            cells = word, modern, str(count), f"{doubt.confidence / count:.2f}", ", ".join(others), examples
            yield "\t".join(cells) + "\n"
