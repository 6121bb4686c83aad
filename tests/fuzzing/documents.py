"""Targets that read a document and write it. No word may get lost, and what is written must be readable."""

import io
import re
import zipfile
from contextlib import ExitStack, contextmanager, suppress
from functools import cache
from unittest.mock import patch
from xml.parsers import expat

from canon_fst import formats
from canon_fst.errors import CanonError
from canon_fst.formats.corpus.pairs import read_gold
from canon_fst.formats.layout.binding import Binding
from canon_fst.formats.layout.volume import Mended
from canon_fst.formats.source import Source, Splice
from canon_fst.io.files import InMemory, encoded, read_text
from canon_fst.jobs.loop import write_document
from canon_fst.normalize.pipeline import Pipeline, Settings
from canon_fst.search.indexing.metadata import pages_and_year
from canon_fst.text.document import Candidate, Normalized, Passage
from canon_fst.text.marks import bare, marked_alike
from canon_fst.text.tokenizer import tokenize
from tests.formats.docx import packages

_MISREAD = {"ift": "iſt", "Ge ſicht": "Geſicht", "vnddie": "vnd die", "Wifſen": "Wiſſen", "rnit": "mit"}


@cache
def pipeline(method):
    return Pipeline(Settings(method=method))


def _modern(passage):
    """Has changes, a split and a join, and is far quicker than a model."""
    forms = [word.replace("ſ", "s").replace("th", "t").replace("hastu", "hast du") for word in passage.words]
    chosen = [Candidate(form, 0.0, "rewrite") for form in forms]
    for at in range(len(forms) - 1):
        if forms[at : at + 2] == ["zu", "sammen"]:
            chosen[at : at + 2] = Candidate("zusammen", 0.0, "rewrite"), Candidate("", 0.0, "joined")
    return Normalized(passage, [(each,) for each in chosen], chosen, [1.0] * len(chosen))


def _read(content, reader):
    return formats.read(InMemory("input", content) if isinstance(content, bytes) else content, reader, None)


def converted(content, reader, writer):
    """The words and the output."""
    document = _read(content, reader)
    results = list(map(_modern, list(document.passages) or [Passage()]))
    output = b"".join(map(encoded, write_document(document, writer, results)))
    return [word for result in results for word in result.passage.words], output


@contextmanager
def _accepted():
    """What we wrote ourselves, or have read before, must not be refused."""
    try:
        yield
    except CanonError as error:
        raise AssertionError(error) from error


def well_formed(content):
    expat.ParserCreate(namespace_separator="\x01").Parse(content, True)


def _letters(text):
    return "".join(filter(str.isalpha, text))


def _in_small_parts():
    stack = ExitStack()
    stack.enter_context(patch("canon_fst.formats.source.SHORTEST_PART", 1))
    stack.enter_context(patch("canon_fst.formats.layout.paged_file.SHORTEST_LONG_FILE", 0))
    stack.enter_context(patch("canon_fst.formats.waiting.MOST_KEPT", 0))
    return stack


def _tokens(path, reader):
    document = _read(path, reader)
    pages_and_year(document, path)
    tokens = (token for passage in document.passages for token in _modern(passage).tokens())
    return [(token.original, token.start, token.end) for token in tokens]


def _as_new_documents(path, reader):
    """One of the formats that are written from any other."""
    length = len("".join(read_text(path)))
    assert all(0 <= start <= end <= length for _, start, end in _tokens(path, reader))
    others = [name for name in ("tei", "tcf", "conllu") if name != reader]
    writer = others[length % len(others)]
    words, output = converted(path, reader, writer)
    with _accepted():
        again = converted(output, writer, "text")[0]
    assert _letters("".join(again)) == _letters("".join(words)) or "<lb" in "".join(words) or writer == "tei"


def _enriched(path, reader, writer=None):
    """A second run reads the same words, and changes nothing."""
    words, output = converted(path, reader, writer or reader)
    with _accepted():
        again, repeated = converted(output, reader, writer or reader)
    assert repeated == output
    assert writer or _letters("".join(again)) == _letters("".join(words))
    return output


def _same_in_parts(path, reader, writer):
    whole = _tokens(path, reader), converted(path, reader, writer)
    with _in_small_parts(), _accepted():
        assert (_tokens(path, reader), converted(path, reader, writer)) == whole


def tsv(path):
    with suppress(CanonError):
        list(read_gold(path))
    words, output = converted(path, "tsv", "tsv")
    assert [line.split("\t")[0] for line in output.decode().split("\n") if line] == words


def conllu(path):
    if re.search(r"(\A|global.columns.*)\s+#\s*global.columns", path.read_text("utf-8", "ignore")):
        return  # A header after another is a comment until that is dropped, and tiny parts cut before one.
    _enriched(path, "conllu")
    _enriched(path, "conllu", "conllup")
    _same_in_parts(path, "conllu", "conllu")
    _as_new_documents(path, "conllu")


def tei(path):
    well_formed(_enriched(path, "tei"))
    well_formed(converted(path, "tei", "tei-choice")[1])
    if not re.search(rb"(?s)<text.*<teiHeader", path.read_bytes()):  # A late header comes too late.
        _same_in_parts(path, "tei", "text")
    with _in_small_parts():
        well_formed(converted(path, "tei", "tei")[1])
    _as_new_documents(path, "tei")


def tcf(path):
    well_formed(_enriched(path, "tcf"))
    _same_in_parts(path, "tcf", "tcf")
    _as_new_documents(path, "tcf")


def cora(path):
    _same_in_parts(path, "cora", "tsv")
    _as_new_documents(path, "cora")


def _corrected(path, reader):
    document = _read(path, reader)
    document.markup.is_consulted = True
    volume, text = document.markup, "".join(passage.text for passage in document.passages)
    assert all(0 <= each.start <= each.end <= len(text) for each in volume.recognized(0, len(text)))
    found = re.finditer(rf"(?<!\w)(?:{'|'.join(_MISREAD)})(?!\w)", text)
    edits = [Splice(*each.span(), _MISREAD[each[0]]) for each in found if not volume.is_settled(*each.span())]
    output = "".join(volume.corrected([Mended(len(text), edits, [0.9] * len(edits))]))
    return "".join(Source("", text).edited(edits)), output.encode()


def _sheet(path, reader):
    expected, output = _corrected(path, reader)
    with _accepted():
        text = "".join(passage.text for passage in _read(output, reader).passages)
    assert sorted(_letters(text)) == sorted(_letters(expected))
    with _in_small_parts():
        output = _corrected(path, reader)[1]
        with _accepted():
            _tokens(path, reader), converted(output, reader, "text")
    _as_new_documents(path, reader)


def page(path):
    _sheet(path, "page")
    well_formed(_enriched(path, "page"))
    with _in_small_parts():
        well_formed(converted(path, "page", "page")[1])


def alto(path):
    _sheet(path, "alto")
    well_formed(_enriched(path, "alto"))
    with _in_small_parts():
        well_formed(converted(path, "alto", "alto")[1])


def hocr(path):
    _sheet(path, "hocr")


def abbyy(path):
    _sheet(path, "abbyy")


def mets(path):
    """A METS file and its pages, with a form feed between them. Pages stay in their folders."""
    listing, *pages = path.read_bytes().split(b"\f")
    book, folder = path.with_name("book"), path.with_name("modern")
    (book / "text").mkdir(parents=True, exist_ok=True)
    for old in (*book.rglob("*.xml"), *folder.rglob("*.xml")):
        old.unlink()
    for name, content in zip(
        ("mets.xml", "text/1.xml", "text/2.xml", "3.xml"), (listing, *pages), strict=False
    ):
        (book / name).write_bytes(content)
    well_formed(converted(Binding(str(book / "mets.xml")), None, "tei")[1])
    binding = Binding(str(book / "mets.xml"), folder=folder)
    assert all(leaf.path.resolve().is_relative_to(book.resolve()) for leaf in binding.book.leaves)
    converted(binding, None, formats.choose_writer(binding.book.document(), None, False))
    for leaf in binding.book.leaves if binding.book.format in ("page", "alto") else ():
        well_formed((folder / leaf.path.relative_to(book)).read_bytes())


def docx(path):
    """The body, and after a form feed the footnotes."""
    body, _, notes = path.read_bytes().decode(errors="ignore").partition("\f")
    content = packages.word_file(body, footnotes=notes)
    for writer in ("docx", "docx-tracked"):
        output = converted(content, "docx", writer)[1]
        with _accepted():
            converted(output, "docx", "text")
    # Word puts no element into <w:t>, and `shown` does not look there.
    for name in () if re.search("<w:t[ >][^<]*<[^/]", body + notes) else ("document", "footnotes"):
        assert packages.shown(output, name, rejects="canon-fst") == packages.shown(content, name)


def docx_package(path):
    """Each line damages the archive: an offset and a byte, or a member's name and its content."""
    lines = [line.partition(" ")[::2] for line in path.read_bytes().decode(errors="ignore").split("\n")]
    members = packages.members(packages.paragraph("Er ſeye"), footnotes="")
    members |= {name: rest for name, rest in lines if "/" in name and "\0" not in name}
    content = bytearray(packages.packed(members))
    for offset, byte in lines:
        if re.fullmatch(r"[0-9]{1,9} [0-9]{1,9}", f"{offset} {byte}"):
            content[-int(offset) % len(content)] = int(byte) % 256
    output = converted(bytes(content), "docx", "docx")[1]
    assert zipfile.ZipFile(io.BytesIO(output)).testzip() is None


def guess(path):
    """Any bytes, in any encoding."""
    converted(path, None, "jsonl")


def tokenizer(path):
    text = path.read_bytes().decode(errors="ignore")
    passage, position = tokenize(text), 0
    for word, start, end in zip(passage.words, passage.starts, passage.ends, strict=True):
        assert word and position <= start < end and not text[position:start].strip()
        position = end
    assert not text[position:].strip()
    assert len(pipeline("hmm").run(passage).chosen) == len(passage.words)
    converted(path, "text", "text")


def marks(path):
    """An editor's page numbers stay, and taking the marks out and putting them back changes nothing."""
    passage = tokenize(path.read_bytes().decode(errors="ignore"))
    for word in passage.words:
        assert bare(word) == word or marked_alike(bare(word), word) == word
    forms = [chosen.text for chosen in pipeline("hmm").run(passage).chosen]
    assert re.findall("[0-9]", "".join(forms)) == re.findall("[0-9]", "".join(passage.words))
