from pathlib import Path

import pynini
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from canon_fst import Cascade
from canon_fst.fst.arrays import write_archive
from canon_fst.variants import Simplifier
from canon_fst.variants.generate.simplification import ordered_rules

EXAMPLE = [("g", "gh"), ("i", "j"), ("y", "i")]
SIDE = st.text("ab^]ͤ", min_size=1, max_size=2)


@pytest.fixture
def rules(cli):
    Path("rules.tsv").write_text("".join(f"{left}\t{right}\n" for left, right in EXAMPLE))
    return "rules.tsv"


def test_the_papers_example():
    assert ordered_rules(EXAMPLE) == [("gh", "g"), ("i", "y"), ("j", "y")]
    assert list(map(Simplifier(EXAMPLE).simplify, ["ghjnc", "Ginc", "GHINC"])) == ["gync", "Gync", "GYNC"]


@settings(max_examples=40)
@given(st.lists(st.tuples(SIDE, SIDE), max_size=5), st.text("ab^]ͤx", max_size=8))
def test_the_transducer_applies_the_rules_in_order(correspondences, word):
    expected = word
    for old, new in ordered_rules(correspondences):
        expected = expected.replace(old, new)
    assert Simplifier(correspondences).simplify(word) == expected
    assert ordered_rules(correspondences) == ordered_rules(pair[::-1] for pair in correspondences[::-1])


def test_all_but_the_words_stays(cli, rules):
    text = "Ik  ghinc, (λόγος)\r\n\r\nhttps://example.org/ghi mi-\r\nnen"
    expected = "Yk  gync, (λόγος)\r\n\r\nhttps://example.org/ghi my-\r\nnen"
    assert cli("variants", "simplify", "--rules", rules, stdin=text) == expected
    assert cli("variants", "simplify", "--rules", rules, stdin="ik\tik\n\nmi\tik\n") == "yk\tik\n\nmy\tik\n"


def test_markup_is_refused(cli, rules):
    tei = '<TEI xmlns="http://www.tei-c.org/ns/1.0"><text><p>ik</p></text></TEI>'
    assert "only in text and tsv" in cli("variants", "simplify", "--rules", rules, stdin=tei, status=1)


def test_the_archive_serves_the_command_and_the_lazy_search(cli, rules):
    cli("variants", "compile", rules, "-o", "rules.far")
    assert cli("variants", "simplify", "--rules", "rules.far", stdin="ghinc") == "gync"
    assert Cascade([("rules.far", "simplify-1")]).lookup("ghi")[0].text == "gy"


@pytest.mark.parametrize(("name", "cause"), [("simplify-2", "newer format"), ("other", "holds no simpl")])
def test_other_archives_are_refused(cli, name, cause):
    write_archive(Path("rules.far"), {name: pynini.accep("a")})
    assert cause in cli("variants", "simplify", "--rules", "rules.far", status=1)


@pytest.mark.parametrize("row", ["gh", "g\tG"])
def test_a_bad_rule_is_named(cli, row):
    Path("rules.tsv").write_text(f"i\ty\n{row}\n")
    assert "rules.tsv:2:" in cli("variants", "simplify", "--rules", "rules.tsv", status=1)


def test_rules_are_learnt_with_support_and_precision(cli):
    pairs = (
        "dage\tdaghe\nwege\tweghe\nmin\tmyn\nsin\tsyn\nvan\tvon\nsal\tsol\ndach\tdag\ndoch\tdog\nvnd\tund\n"
    )
    table = cli("variants", "rules", "--pairs", "--support", 2, "--precision", 0.6, stdin=pairs)
    assert "gh\tg\t2\t1.00\n" in table
    assert "i\ty\t2\t1.00\n" in table
    # Two more pairs differ in a and o, and one pair is too few for u and v.
    assert "a\to" not in table
    assert "u\tv" not in table
    Path("learnt.tsv").write_text(table)
    assert cli("variants", "simplify", "--rules", "learnt.tsv", stdin="sin") == "syn"


def test_correspondences_do_not_chain_where_the_corpus_speaks_against_it(cli):
    pairs = [f"{c}a\t{c}e" for c in "bcd"] + [f"{c}e\t{c}i" for c in "fg"]
    pairs += [f"{c}{vowel}\t{vowel}{vowel}{c}{c}" for c in "klmnp" for vowel in "ai"]
    table = cli("variants", "rules", "--pairs", "--support", 2, stdin="\n".join(pairs))
    assert table.splitlines()[1:] == ["a\te\t3\t1.00"]
