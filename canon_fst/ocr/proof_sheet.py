"""One HTML page, with no script and nothing to fetch, that shows each change in its line."""

import re
from base64 import b64encode
from collections.abc import Iterable, Iterator, Sequence
from html import escape
from importlib.resources import files

from canon_fst.formats.source import count_lines
from canon_fst.ocr.correct.proofreader import Checked, Repair
from canon_fst.ocr.letters import CLUSTER
from canon_fst.text.alignment import differences

# A change with less confidence is marked as worth a second look.
_VERY_SURE = 0.9
# Of a line that is a whole paragraph, so many characters are shown on each side of a change.
_AROUND = 100
# Supplies the superscript e and the round r where the system has no font with them.
_SIGNS = files("canon_fst") / "server" / "static" / "signs.otf"
_LINE_END = re.compile("[\r\n]")

_HEAD = """<!DOCTYPE html>
<html lang="en">
<head>
<meta charset="utf-8">
<meta name="viewport" content="width=device-width, initial-scale=1">
<meta http-equiv="Content-Security-Policy"
  content="default-src 'none'; style-src 'unsafe-inline'; font-src data:">
<title>Corrections in {name}</title>
<style>
@font-face {{ font-family: "Canon Signs"; src: url("data:font/otf;base64,{signs}") }}
:root {{ color-scheme: light dark; --old: #a32020; --new: #d6f0d6; --doubtful: #ffe3a3; --rule: #ddd }}
@media (prefers-color-scheme: dark) {{
  :root {{ --old: #f09a9a; --new: #1e4426; --doubtful: #63470a; --rule: #444 }}
}}
body {{ font: 1.1rem/1.6 Junicode, Cardo, "Noto Serif", "Times New Roman", serif, "Canon Signs" }}
body {{ max-width: 56rem; margin: 0 auto; padding: 0 1rem 2rem }}
header, footer, th, td + td {{ font: 0.9rem/1.5 system-ui, sans-serif }}
h1 {{ font-size: 1.3rem; overflow-wrap: anywhere }}
table {{ width: 100%; border-collapse: collapse }}
thead th {{ position: sticky; top: 0; background: Canvas; box-shadow: 0 1px var(--rule); text-align: left }}
th, td {{ padding: 0.35rem 0.5rem; vertical-align: baseline; border-top: 1px solid var(--rule) }}
tr > :first-child, tr > :last-child {{ text-align: right; width: 1%; white-space: nowrap }}
td {{ white-space: pre-line; overflow-wrap: anywhere }}
del {{ color: var(--old); margin-right: 0.2em; text-decoration-thickness: 1px }}
ins {{ background: var(--new); text-decoration: none; border-radius: 0.15em; print-color-adjust: exact }}
ins.doubtful {{ background: var(--doubtful); text-decoration: underline dotted }}
footer {{ margin-top: 1rem }}
</style>
</head>
<body>
<header>
<h1>Corrections in {name}</h1>
<p>What was <del>read</del> stands before <ins>its correction</ins>, with new letters in bold.
Those with a confidence below {sure:.0%} are marked as <ins class="doubtful">less sure</ins>.</p>
</header>
<table>
<thead>
<tr><th scope="col">Line</th><th scope="col">Text</th><th scope="col">Lowest confidence</th></tr>
</thead>
<tbody lang="de">
"""


def proof_sheet(name: str, sections: Iterable[Checked]) -> Iterator[str]:
    yield _HEAD.format(name=escape(name), sure=_VERY_SURE, signs=b64encode(_SIGNS.read_bytes()).decode())
    line, changes, last_sign = 1, 0, ""
    for _, text, repairs in sections:
        # A section may end between the two characters of a line end.
        position = int(last_sign + text[:1] == "\r\n")
        for start, end, near in _excerpts(text, repairs):
            line, position = line + count_lines(text[position : near[0].start]), near[0].start
            least = min(repair.confidence for repair in near)
            cells = f"<td>{_marked(text, start, end, near)}</td><td>{least:.0%}</td>"
            yield f'<tr><th scope="row">{line}</th>{cells}</tr>\n'
        line, changes, last_sign = line + count_lines(text[position:]), changes + len(repairs), text[-1:]
    summary = f"{changes:,} change{'s' * (changes > 1)}" if changes else "Nothing was changed"
    yield f"</tbody>\n</table>\n<footer>{summary}.</footer>\n</body>\n</html>\n"


def _excerpts(text: str, repairs: Sequence[Repair]) -> list[tuple[int, int, list[Repair]]]:
    """The lines that have changes. Those of a broken word stay together."""
    excerpts: list[tuple[int, int, list[Repair]]] = []
    for repair in repairs:
        before = _LINE_END.split(text[max(0, repair.start - _AROUND) : repair.start])[-1]
        after = _LINE_END.split(text[repair.end : repair.end + _AROUND])[0]
        start, near = repair.start - len(before), list[Repair]()
        if excerpts and start < excerpts[-1][1]:
            start, _, near = excerpts.pop()
        near.append(repair)
        excerpts.append((start, repair.end + len(after), near))
    return excerpts


def _marked(text: str, start: int, end: int, repairs: Sequence[Repair]) -> str:
    pieces = ["…" * (text[start - 1 : start] not in "\r\n")]
    for repair in repairs:
        marks = ' class="doubtful"' * (repair.confidence < _VERY_SURE) + f' title="{repair.confidence:.0%}"'
        for edit in repair.edits:
            read = text[edit.start : edit.end]
            pieces += escape(text[start : edit.start]), f"<del>{escape(read)}</del>"
            pieces.append(f"<ins{marks}>{_new_letters_bold(read, edit.text)}</ins>")
            start = edit.end
    return "".join([*pieces, escape(text[start:end]), "…" * (text[end : end + 1] not in "\r\n")])


def _new_letters_bold(read: str, corrected: str) -> str:
    """A letter stays in one piece with its marks."""
    new = {at for each in differences(read, corrected) for at in range(each.new_start, each.new_end)}
    letters = (
        (escape(found[0]), new.intersection(range(*found.span()))) for found in CLUSTER.finditer(corrected)
    )
    return "".join(f"<b>{letter}</b>" if is_new else letter for letter, is_new in letters)
