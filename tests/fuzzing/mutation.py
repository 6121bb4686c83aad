"""Changes by elements, attributes, words and lines. A changed byte nearly always breaks XML or JSON."""

import re

_TAG = re.compile(r"<(/?)([\w:.-]+)[^<>]*?(/?)>")
_ATTRIBUTE = re.compile(r"""\s[\w:.-]+=(?:"[^"]*"|'[^']*')""")
_VALUE = re.compile(r'(?<==")[^"<]*(?=")|(?<=: ")[^"]*(?=")')
_TEXT = re.compile(r"(?<=>)[^<>]*(?=<)")
_WORD = re.compile(r"\w+|[^\w\s]|\s")
_LINE = re.compile(r".*\n")
_JSON_VALUE = re.compile(r'"[^"]*"|-?\d+|\[[^\[\]]*\]|\{[^{}]*\}')
_ODD = [
    *[
        "",
        " ",
        "\n",
        "\n\n",
        "\r",
        "\t",
        "-",
        "-\n",
        "¬",
        "\xad",
        "\xa0",
        "\u2028",
        "\x85",
        "\u0364",
        "😀",
        "²",
    ],
    *["&amp;", "&#10;", "&#32;", "&#x17f;", "<![CDATA[a&b; ſ]]>", "<!-- c -->", "<?p i?>", "İ", "ẞ", "ǅ"],
    *["0", "-1", "1e999", "nan", "9" * 30, "null", "true", "[]", "{}", '"\\ud800"', "*", "A", ".", "_", "|"],
]


def _elements(text):
    """For each: its start, the start and end of its content, and its end."""
    found, opened = [], []
    for tag in _TAG.finditer(text):
        if tag[3]:
            found.append((tag.start(), tag.end(), tag.end(), tag.end()))
        elif not tag[1]:
            opened.append(tag)
        elif opened:
            found.append((*opened.pop().span(), *tag.span()))
    return found


class Mutator:
    def __init__(self, seeds):
        self._elements = [(seed, element) for seed in seeds for element in _elements(seed)]
        patterns = [_ATTRIBUTE, _VALUE, _TEXT, _WORD, _LINE, _JSON_VALUE]
        found = {pattern: [each for seed in seeds for each in pattern.findall(seed)] for pattern in patterns}
        self._stock = {pattern: pieces for pattern, pieces in found.items() if pieces}

    def mutated(self, text, chance):
        elements = _elements(text)
        if elements and self._elements and chance.random() < 0.5:
            return self._with_other_element(text, chance.choice(elements), chance)
        pattern = chance.choice(list(self._stock))
        start, end = chance.choice([each.span() for each in pattern.finditer(text)] or [(0, 0)])
        old, new = text[start:end], chance.choice(chance.choice([self._stock[pattern], _ODD]))
        cut = chance.randint(0, len(old))
        return text[:start] + chance.choice([new, new, old + new, old[:cut] + new + old[cut:]]) + text[end:]

    def _with_other_element(self, text, element, chance):
        start, inner, inner_end, end = element
        seed, (first, other_inner, other_inner_end, last) = chance.choice(self._elements)
        own, other = text[start:end], seed[first:last]
        opening, closing = seed[first:other_inner], seed[other_inner_end:last]
        head, content, tail = text[start:inner], text[inner:inner_end], text[inner_end:end]
        cut = chance.randint(0, len(content.partition("<")[0]))
        new = [
            *["", content, head + tail, own * 2, other, own + other, other + own],
            *[
                opening + own + closing,
                opening + content + closing,
                head + opening + content + closing + tail,
            ],
            head + content[:cut] + other + content[cut:] + tail,
            re.sub("(?=/?>)", lambda _: chance.choice(self._stock.get(_ATTRIBUTE, [""])), own, count=1),
        ]
        return text[:start] + chance.choice(new) + text[end:]
