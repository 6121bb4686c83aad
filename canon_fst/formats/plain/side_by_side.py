"""One HTML page, with no script and nothing to fetch, that sets each sentence beside its modern form."""

import math
from html import escape

from canon_fst.formats.spacing import gap_before, modern_pieces
from canon_fst.text.document import SURE, Normalized

_CANDIDATES_SHOWN = 4

FRAME = (
    """<!DOCTYPE html>
<html lang="en">
<head>
<meta charset="utf-8">
<meta name="viewport" content="width=device-width, initial-scale=1">
<meta http-equiv="Content-Security-Policy" content="default-src 'none'; style-src 'unsafe-inline'">
<title>Original and modern spelling</title>
<style>
:root { color-scheme: light dark; --changed: #dcebfa; --doubtful: #ffe3a3; --rule: #ddd }
@media (prefers-color-scheme: dark) { :root { --changed: #1f3b57; --doubtful: #63470a; --rule: #444 } }
body { font: 1.05rem/1.55 Junicode, Cardo, "Noto Serif", "Times New Roman", serif }
body { max-width: 72rem; margin: 0 auto; padding: 0 1rem 2rem }
header, thead, h2 { font: 0.9rem/1.5 system-ui, sans-serif }
h1 { font-size: 1.3rem }
h2 { font-weight: bold; margin: 1.2rem 0 0 }
table { width: 100%; table-layout: fixed; border-collapse: collapse }
thead th { position: sticky; top: 0; background: Canvas; box-shadow: 0 1px var(--rule) }
th, td { padding: 0.35rem 1.2rem 0.35rem 0; text-align: left; vertical-align: top; overflow-wrap: anywhere }
td { border-top: 1px solid var(--rule); white-space: pre-line }
mark { color: inherit; background: var(--changed); border-radius: 0.15em; print-color-adjust: exact }
mark.doubtful { background: var(--doubtful); text-decoration: underline dotted }
</style>
</head>
<body>
<header>
<h1>Original and modern spelling</h1>
<p>Words are marked as <mark>changed</mark> or <mark class="doubtful">doubtful</mark>.
Point at a marked modern word to see its candidates.</p>
</header>
<table>
<thead><tr><th scope="col">Original</th><th scope="col">Modern</th></tr></thead>
<tbody lang="de">
""",
    "</tbody>\n</table>\n</body>\n</html>\n",
)


def is_doubtful(normalized: Normalized, index: int) -> bool:
    return normalized.chosen[index].source == "unknown" or normalized.confidences[index] < SURE


def write(normalized: Normalized, file: str) -> str:
    passage = normalized.passage
    rows = [f'<tr><th colspan="2"><h2>{escape(file)}</h2></th></tr>\n'] if passage.offset == 0 else []
    for begin, end in passage.sentences():
        original = "".join(
            (escape(gap_before(passage, index)) if index > begin else "")
            + _marked(normalized, index, passage.text[passage.starts[index] : passage.ends[index]])
            for index in range(begin, end)
        )
        modern = "".join(
            escape(gap) + _marked(normalized, index, form, explains=True)
            for index, gap, form in modern_pieces(normalized, begin, end)
        )
        if original:
            rows.append(f"<tr><td>{original}</td><td>{modern}</td></tr>\n")
    return "".join(rows)


def _marked(normalized: Normalized, index: int, text: str, explains: bool = False) -> str:
    doubtful = is_doubtful(normalized, index)
    is_marked = doubtful or normalized.chosen[index].text != normalized.passage.words[index]
    if not is_marked and not (explains and normalized.annotations):
        return escape(text)
    tag = "mark" if is_marked else "span"
    kind = ' class="doubtful"' if doubtful else ""
    title = f' title="{escape(_explanation(normalized, index))}"' if explains else ""
    return f"<{tag}{kind}{title}>{escape(text)}</{tag}>"


def _explanation(normalized: Normalized, index: int) -> str:
    if normalized.chosen[index].source == "unknown":
        explanation = "no convincing candidate"
    else:
        shown = normalized.candidates[index][:_CANDIDATES_SHOWN]
        explanation = ", ".join(f"{each.text} {math.exp(-each.cost):.0%}" for each in shown)
    if normalized.annotations:
        explanation += "; lemma {}, tag {}".format(*normalized.annotations[index])
    return explanation
