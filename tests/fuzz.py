"""Coverage-guided fuzzing of our parsers: python tests/fuzz.py TARGET [-max_total_time=SECONDS]

Needs the package atheris. A target may refuse its input with a CanonError, and in no other way.
test_fuzz.py runs the same targets on their seeds and on what fuzzing has found.
"""

import sys
import tempfile
from contextlib import suppress
from functools import cache
from pathlib import Path


def rules(path):
    from canon_fst.errors import CanonError
    from canon_fst.model.rules import read_rules, write_rules
    from canon_fst.normalize.candidates.exceptions import Exceptions

    with suppress(CanonError):
        Exceptions([(path, None)])
    found = read_rules(path)
    write_rules(path, found, {})
    assert [rule.name for rule in read_rules(path)] == [rule.name for rule in found]


def patterns(path):
    from canon_fst.ocr import Suggester

    for found in Suggester(path, ["teil", "und"]).suggest("Theyl"):
        assert found.modern.lower() in ("teil", "und")


def tsv(path):
    from canon_fst.errors import CanonError
    from canon_fst.formats.corpus.pairs import read_gold

    with suppress(CanonError):
        list(read_gold(path))
    words, output = _converted(path, "tsv", "tsv")
    assert [line.split("\t")[0] for line in output.split("\n") if line] == words


def conllu(path):
    words, output = _converted(path, "conllu", "conllu")
    path.write_bytes(output.encode())
    assert _converted(path, "conllu", "conllu") == (words, output)


def tei(path):
    _, output = _converted(path, "tei", "tei")
    path.write_bytes(output.encode())
    assert _converted(path, "tei", "tei")[1] == output


def tokenizer(path):
    from canon_fst.text.tokenizer import tokenize

    text = path.read_bytes().decode(errors="ignore")
    passage, position = tokenize(text), 0
    for word, start, end in zip(passage.words, passage.starts, passage.ends, strict=True):
        assert word and position <= start < end and not text[position:start].strip()
        position = end
    assert not text[position:].strip()
    assert len(_pipeline("hmm").run(passage).chosen) == len(passage.words)
    _converted(path, "text", "text")


@cache
def _pipeline(method):
    from canon_fst.normalize.pipeline import Pipeline, Settings

    return Pipeline(Settings(method=method))


def _converted(path, reader, writer):
    from canon_fst import formats

    document = formats.read(path, reader, None)
    results = [_pipeline("xlit").run(passage) for passage in document.passages]
    pieces = formats.finish(writer, document, [formats.render(writer, result, "") for result in results])
    return [word for result in results for word in result.passage.words], "".join(pieces)


_ROW = "\t_" * 8 + "\n"
SEEDS = {
    rules: 'old\tnew\tcontext\tcost\texample\n# note\nth\tt\t#_[^aV]\t1,5\tthun>tun\n"y"\t-\ti_\t5\n',
    patterns: "t:th\n# note\n^u:^v\nei$:ey$\n",
    tsv: 'vnd\tund\n"zu ſammen"\tzusammen\topen\n\n;\t;\n',
    conllu: "# global.columns = ID FORM LEMMA UPOS XPOS FEATS HEAD DEPREL DEPS MISC\n"
    f"1-2\tvm{_ROW}1\tſo{_ROW}\n",
    tei: "<TEI><text><p><hi>W</hi>iſ-<lb/><fw>a</fw>ſen &amp; <note>n</note><w>ſo</w></p></text></TEI>",
    tokenizer: "A\nber Zuk-\nker, hab' ich's/ Hr. Muͤller.\n\nEin⸗\r\nund www.a.de &c. ‚dē‘ zu ſammen",
}


def main():
    import atheris

    target = {function.__name__: function for function in SEEDS}[sys.argv[1]]
    with tempfile.TemporaryDirectory() as scratch, atheris.instrument_imports(include=["canon_fst"]):
        from canon_fst.errors import CanonError

        def check(content):
            Path(scratch, "input").write_bytes(content)
            with suppress(CanonError):
                target(Path(scratch, "input"))

        check(SEEDS[target].encode())
        Path(scratch, "seeds").mkdir()
        Path(scratch, "seeds", "seed").write_bytes(SEEDS[target].encode())
        atheris.Setup([sys.argv[0], f"{scratch}/seeds", *sys.argv[2:]], check)
        atheris.Fuzz()


if __name__ == "__main__":
    main()
