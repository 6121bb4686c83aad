"""Targets for tables, queries and the other inputs that are no documents."""

import json
from contextlib import closing, suppress
from functools import cache

from canon_fst.errors import CanonError
from canon_fst.formats.xml.selection import Selection
from canon_fst.io.files import InMemory, encoded
from canon_fst.model.rules import read_rules, write_rules
from canon_fst.normalize.candidates.exceptions import Exceptions
from canon_fst.normalize.pipeline import Settings
from canon_fst.normalize.review.corrections import read_corrections
from canon_fst.ocr import CorrectionSettings, Corrector, Suggester
from canon_fst.ocr.channel import folder
from canon_fst.search import Index
from canon_fst.search.indexing.indexer import Indexer
from canon_fst.search.store import Store
from canon_fst.server import documents
from canon_fst.server.cab import analysis, options
from canon_fst.server.config import Choices, Config
from canon_fst.server.service import Service
from canon_fst.training.sources import read_aligned, read_pairs_of
from tests.fuzzing.documents import pipeline, well_formed

_TEXT = "Da kamen ſie zu ſammen, vnd haſtu die Thür von Sachſen-Weimar geſehen? Ja, ja, ja, ja."
_TEI = f"<TEI><text><div type='a'><p>{_TEXT}<note n='1'>Thal</note></p></div></text></TEI>"


@cache
def _service():
    return Service(Config(Settings(), None, 1, 10**6))


def _text(path):
    return path.read_bytes().decode(errors="ignore")


def rules(path):
    with suppress(CanonError):
        Exceptions([(path, None)])
    found = read_rules(path)
    write_rules(path, found, {})
    assert [rule.name for rule in read_rules(path)] == [rule.name for rule in found]


def patterns(path):
    for found in Suggester(path, ["teil", "und"]).suggest("Theyl"):
        assert found.modern.lower() in ("teil", "und")


def corrections(path):
    file, found = InMemory("input", _TEI.encode()), read_corrections(path)
    well_formed(documents.convert(_service(), file, None, "tei", None, Choices(), False, found)[1])
    rows = documents.convert(_service(), file, None, "tsv", None, Choices(), False, found)[1].decode()
    cells = [row.split("\t") for row in rows.splitlines() if row]
    assert all(len(row) == 3 for row in cells)
    assert "".join(row[0] for row in cells) == _TEXT.replace(" ", "") + "Thal"


def selection(path):
    from canon_fst import formats

    skip, _, only = _text(path).partition("\n")
    chosen = Selection.of(skip or (), only or ())
    list(formats.read(InMemory("input", _TEI.encode()), None, None, chosen).passages)


@cache
def _index(place):
    (place / "1780.txt").write_text(_TEXT, "utf-8")
    with closing(Store(place / "index", create=True)) as store:
        list(Indexer(store, pipeline("hmm")).add([place / "1780.txt"]))
    return Index(place / "index")


def query(path):
    """A query, and on a second line a pattern for files."""
    index, (words, *files) = _index(path.parent), _text(path).split("\n")[:2]
    by = ("canonical", "sound", "rewrite", "modern", "printed")[len(words) % 5]
    manner = {"by": by, "compounds": len(words) % 2 == 0, "files": files}
    matches = index.search(words, limit=None, **manner)
    assert matches.total == len(matches.lines) == sum(each.count for each in index.timeline(words, **manner))
    index.expand(words, **manner)
    assert matches.total or all(count for _, count in index.nearest(words, **manner))
    with suppress(CanonError):
        _service().generator.expand(words, ["canonical"], 3)


def cab(path):
    """The first line names the analyzer and the two formats."""
    names, _, content = path.read_bytes().partition(b"\n")
    given = dict(zip(("a", "ifmt", "ofmt"), names.decode(errors="ignore").split(), strict=False))
    chosen = options.parse(given | {"moot_enabled": "0"}, is_raw_text=False)
    output = encoded(analysis.analyze(_service(), InMemory("input", content), chosen))
    if options.FORMATS[chosen.writer].extension.endswith("xml"):
        well_formed(output)
    elif chosen.writer == "json":
        json.loads(output, parse_constant=lambda name: 1 / 0)


def sources(path):
    """Pairs or TEI, or a text and after a form feed its edition."""
    old, is_aligned, new = path.read_bytes().partition(b"\f")
    if is_aligned:
        files = InMemory("old", old), InMemory("new", new)
        sentences = read_aligned(*files, None, pipeline("xlit").analyzer.speller)
    else:
        sentences = read_pairs_of(path, None)
    for word, gold in (pair for sentence in sentences for pair in sentence):
        assert not gold.is_scored or (word and not set(word + gold.modern) & set("\t\r\n"))


def ocr_model(path):
    """The files of a folder, with form feeds between them."""
    (model := path.with_name("model")).mkdir(exist_ok=True)
    contents = path.read_bytes().split(b"\f") + [b""] * 4
    for name, content in zip((folder.STORE.manifest, *folder.STORE.files), contents, strict=False):
        (model / name).write_bytes(content)
    folder.read_folder(model)
    corrected = Corrector(CorrectionSettings(model=model)).correct("Das ift rnit\nvnd tbe Wifſen.\n")
    assert corrected.count("\n") == 2
