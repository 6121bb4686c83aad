import json
import shutil
import signal
import sqlite3
import subprocess
import sys
from contextlib import closing
from pathlib import Path

import pytest

from canon_fst.cli import main
from canon_fst.io.hashes import checksum
from canon_fst.model.folder import DEFAULT_FOLDER
from canon_fst.search import Index, lemmas
from canon_fst.search import index as index_module


@pytest.fixture
def update(tmp_path, monkeypatch, capsys):
    monkeypatch.chdir(tmp_path)
    Path("a.txt").write_text("Ein Theil bey der Thür.", "utf-8")
    Path("b.txt").write_text("Ein Theyl vnd die Freyheit.", "utf-8")

    def run(*arguments, status=0):
        assert main(["index", *arguments, "-o", "i.db", "--no-lemmas"]) == status
        return capsys.readouterr().err

    return run


def spellings(word):
    with Index("i.db") as index:
        return [each.text for each in index.expand(word)]


def rows(query):
    with closing(sqlite3.connect("i.db", isolation_level=None)) as database:
        return database.execute(query).fetchall()


def test_only_what_changed_is_indexed_again(update):
    assert "2 indexed, 0 unchanged" in update(".")
    Path("a.txt").touch()
    assert "0 indexed, 2 unchanged" in update("a.txt", "./b.txt")
    Path("b.txt").write_text("Ein Theil vnd die Freyheit.", "utf-8")
    assert "1 indexed, 1 unchanged" in update(".")
    assert spellings("Teil") == ["Theil"]
    Path("b.txt").unlink()
    assert "1 removed" in update("--forget-missing")
    assert spellings("Freiheit") == rows("SELECT * FROM terms WHERE term = 'freiheit'") == []


def test_changed_exceptions_are_noticed(update):
    for modern in ("Pforte", "Luke"):
        Path("mine.list").write_text(f"Thür\t{modern}\n", "utf-8")
        assert "1 indexed" in update("a.txt", "--exceptions", "mine.list")
        assert spellings(modern) == ["Thür"]


def test_a_changed_model_is_noticed(update, capsys):
    model = shutil.copytree(DEFAULT_FOLDER, Path("model"))
    update("a.txt")
    assert "1 unchanged" in update("a.txt", "--model", "model")
    with (model / "exceptions.tsv").open("a", encoding="utf-8") as table:
        table.write("thür\tpforte\n")
    manifest = json.loads((model / "manifest.json").read_text())
    manifest["files"]["exceptions.tsv"] = checksum(model / "exceptions.tsv")
    (model / "manifest.json").write_text(json.dumps(manifest))
    assert main(["search", "--index", "i.db", "Tür"]) == 0
    output = capsys.readouterr()
    assert "[Thür]" in output.out
    assert "1 of 1 files were indexed with another model" in output.err
    assert "1 indexed" in update("a.txt", "--model", "model")
    assert (spellings("Pforte"), spellings("Tür")) == (["Thür"], [])


# Dies inside the second file's transaction, after SQLite has had to write to the index itself.
KILLED = """
import os, signal
from canon_fst.cli import main
from canon_fst.search.indexing.indexer import Indexer

write = Indexer._write
def dying(self, database, file, contents):
    write(self, database, file, contents)
    database.execute("INSERT INTO facts VALUES ('filler', zeroblob(5000000))")
    os.kill(os.getpid(), signal.SIGKILL)
Indexer._write = dying
main(["index", "a.txt", "b.txt", "-o", "i.db"])
"""


def test_a_kill_loses_nothing_and_the_next_run_finishes(update):
    update("a.txt", "b.txt")
    Path("b.txt").write_text("Ein Thail vnd mehr.", "utf-8")
    assert subprocess.run([sys.executable, "-c", KILLED]).returncode == -signal.SIGKILL
    assert Path("i.db-journal").exists()
    assert spellings("Teil") == ["Theil", "Theyl"]
    assert "1 indexed, 1 unchanged" in update("a.txt", "b.txt")
    assert spellings("Teil") == ["Thail", "Theil"]
    assert rows("PRAGMA integrity_check") == [("ok",)]
    assert [path.name for path in Path().glob("i.db*")] == ["i.db"]


def test_a_bad_file_is_skipped_and_keeps_its_entry(update):
    update("a.txt")
    Path("a.txt").write_text("<TEI><text>", "utf-8")
    message = update("a.txt", "missing.txt", "b.txt", status=1)
    assert "a.txt:1: malformed XML" in message
    assert "missing.txt: cannot read" in message
    assert "2 of 3 files" in message
    assert spellings("Teil") == ["Theil", "Theyl"]


def test_other_files_and_newer_formats_are_refused_untouched(update, cli):
    assert "no index here" in cli("search", "--index", "i.db", "Teil", status=1)
    assert "not an index" in cli("index", "a.txt", "-o", "b.txt", status=1)
    assert Path("b.txt").read_text("utf-8").startswith("Ein Theyl")
    rows("CREATE TABLE theirs (id)")
    assert "not an index" in update("a.txt", status=1)
    Path("i.db").unlink()
    update("a.txt")
    rows("PRAGMA user_version = 3")
    assert "has format 3, but this release of canon-fst reads format 1 or 2" in update("a.txt", status=1)
    rows("PRAGMA user_version = 1")
    Path("i.db").write_bytes(Path("i.db").read_bytes()[:9000])
    assert "damaged" in cli("search", "--index", "i.db", "Teil", status=1)


def test_lemmas_can_be_added_later(update, cli, monkeypatch):
    update("a.txt")
    query = "search", "--index", "i.db", "--lemma", "Teile"
    with monkeypatch.context() as patch:
        patch.setattr(index_module, "can_lemmatize", lambda: False)
        assert lemmas.NEEDS_EXTRA in cli(*query, status=1)
    assert "run `canon-fst index` on it again" in cli(*query, status=1)
    cli("index", "-o", "i.db")
    assert "[bey der]" in cli("search", "--index", "i.db", "--lemma", "bei", "der")


def test_a_form_that_is_seldom_a_lemma_stands_for_its_usual_one(update, cli):
    Path("c.txt").write_text(
        "Sie gehen heim. Er ging und ging. Wir teilen in drei Teilen einen Teil.", "utf-8"
    )
    cli("index", "c.txt", "-o", "i.db", "--profile", "modern")
    # As when the tagger takes a rare word for a form of `ging`.
    rows("INSERT INTO terms SELECT 3, 'ging', id, 0 FROM spellings WHERE modern = 'heim'")
    with Index("i.db") as index:
        assert "gehen" in [each.text for each in index.expand("ging", by="lemma")]
        assert [each.text for each in index.expand("teilen", by="lemma")] == ["teilen"]
        assert "Teil" in [each.text for each in index.expand("Teilen", by="lemma")]


LINE = "<TextEquiv><Unicode>Ein Theil</Unicode></TextEquiv>"
DOCUMENTS = {
    "page": (
        f'<PcGts><Page imageFilename="x/0024.tif"><TextRegion>{LINE}</TextRegion></Page></PcGts>',
        "0024",
        None,
    ),
    "alto": (
        '<alto><Layout><Page PHYSICAL_IMG_NR="1"/><Page PHYSICAL_IMG_NR="2" PRINTED_IMG_NR="iv"><TextBlock>'
        '<TextLine><String CONTENT="Theil"/></TextLine></TextBlock></Page></Layout></alto>',
        "iv",
        None,
    ),
    "hocr": (
        "<html><body><div class=ocr_page><p class=ocr_line>Ein</p></div>"
        "<div class=ocr_page title='lpageno 12'><p class=ocr_line>Theil</p></div></body></html>",
        "12",
        None,
    ),
    "cora": (
        '<text><header>date:1345</header><layoutinfo><page no="3" side="v" range="c"/>'
        '<column id="c" range="l"/><line id="l" range="d..d"/></layoutinfo>'
        '<token><dipl id="d" utf="Theil"/><mod utf="Theil"/></token></text>',
        "3v",
        1345,
    ),
    "tcf": ("<D-Spin><TextCorpus><text>Ein Theil</text></TextCorpus></D-Spin>", None, None),
    "conllu": ("1\tTheil" + "\t_" * 8 + "\n", None, None),
}


def test_every_format_gives_page_year_and_offsets(update):
    for name, (content, _, _) in DOCUMENTS.items():
        Path(name).write_text(content, "utf-8")
    Path("empty").touch()
    update("empty", *DOCUMENTS)
    update("a.txt", "--year", "1700")
    with Index("i.db") as index:
        lines = {Path(line.file).name: line for line in index.search("Teil").lines}
    assert lines["a.txt"].year == 1700
    for name, (content, page, year) in DOCUMENTS.items():
        line = lines[name]
        assert (content[line.start : line.end], line.page, line.year) == ("Theil", page, year)


def test_several_jobs_make_the_same_index(update):
    Path("bad.txt").write_bytes(b"\1")
    dumps = []
    for jobs in ("1", "2"):
        Path("i.db").unlink(missing_ok=True)
        assert "2 indexed" in update("a.txt", "bad.txt", "b.txt", "--jobs", jobs, status=1)
        dumps.append([rows(f"SELECT * FROM {table}") for table in ("files", "blocks", "postings", "terms")])
    assert dumps[0] == dumps[1]
