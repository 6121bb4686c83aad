"""What OCR and `expand` derive from the normalizer's grammar, and the channel as a transducer."""

import math

import pytest

from canon_fst import Cascade
from canon_fst.fst.arrays import flatten
from canon_fst.io.checkout import CHECKOUT
from canon_fst.model.folder import Model
from canon_fst.model.rules import read_rules
from canon_fst.normalize.pipeline import Pipeline, Settings
from canon_fst.ocr import Suggester
from canon_fst.ocr.channel.confusions import Confusion, confusions_of
from canon_fst.ocr.suggest.patterns import rule_patterns
from canon_fst.search.generation import Generator
from canon_fst.text.alphabet import LETTERS
from grammars import archaisms, rewrite
from grammars.ocr_channel import channel


@pytest.fixture(scope="module")
def suggester():
    return Suggester()


@pytest.fixture
def rules(tmp_path):
    def read(*lines):
        (tmp_path / "rules.tsv").write_text(
            "".join(line.replace(" ", "\t") + "\n" for line in lines), "utf-8"
        )
        return read_rules(tmp_path / "rules.tsv")

    return read


def knows(suggester, old, modern):
    return modern in [found.modern for found in suggester.suggest(old, 0, None)]


def test_suggest_knows_the_example_of_every_rule(suggester):
    examples = [rule.example.split(">") for rule in read_rules(rewrite.RULES_TABLE) if rule.example]
    plain = [
        (old, new) for old, new in examples if not (old + new).strip(LETTERS) and knows(suggester, new, new)
    ]
    assert len(plain) > 300
    assert [(old, new) for old, new in plain if not knows(suggester, old, new)] == []


def test_suggest_knows_the_entries_for_old_words(suggester):
    rules = rewrite.rules_by_profile()["early"]
    entries = list(archaisms.unexplained(CHECKOUT / "lexicon" / "old_words.tsv", rules))
    plain = [(old, new) for old, new in entries[::10] if old.isalpha() and knows(suggester, new, new)]
    assert len(plain) > 20
    assert [
        (old, new) for old, new in plain if not old.strip(LETTERS) and not knows(suggester, old, new)
    ] == []


@pytest.mark.parametrize(
    ("line", "patterns"),
    [
        ("th t _ 1", "t:th"),
        ("v u #_ 1", "^u:^v"),
        ("y i [ae]_ 1", "ai:ay ei:ey"),
        ("b - m_ 1", "m:mb"),
        ("- ch #ni_t# 1", "^nicht$:^nit$"),
        ("c k _C 1", "k:c"),
        ("h - _[lmnr] 1", "l:hl m:hm n:hn r:hr"),
        ("tu t|du _# 1", "t$:tu$"),
        ("~ m m_ 1", ""),
    ],
)
def test_a_rule_is_turned_round(rules, line, patterns):
    assert " ".join(map(":".join, rule_patterns(*rules(line)))) == patterns


def test_costs_follow_the_library_and_a_new_rule_is_within_reach(rules, tmp_path):
    grammar = rules("th t _ 5", "y i _ 1", "qx r _ 2")
    spellings = [
        ("thal", "tal", 0, 900),
        ("tal", "tal", 0, 50),
        ("sylbe", "silbe", 0, 10),
        ("in", "in", 0, 940),
    ]
    derived, entries = archaisms.derive_all(spellings, grammar), [("zwo", "zwei")]
    costs = archaisms.ocr_patterns(grammar, derived, entries)
    assert costs["t", "th"] == pytest.approx(-math.log(0.9))
    assert costs["i", "y"] == pytest.approx(-math.log(0.01))
    assert costs["^zwei$", "^zwo$"] < costs["i", "y"] < costs["r", "qx"] < math.inf

    (tmp_path / "archaisms.tsv").write_text(archaisms.archaism_table(grammar, derived, entries), "utf-8")
    generator = Generator(Pipeline(Settings()), read_rules(tmp_path / "archaisms.tsv"))
    assert "tüqx" in generator._rewritten("tür")
    assert "zwo" in generator._rewritten("zwei")


def test_the_channel_is_a_transducer_that_any_cascade_can_use():
    hits = Cascade([(Model().file("ocr.far"), "channel")]).lookup("fiir", 30)
    assert hits[0] == ("fiir", 0)
    assert "für" in dict(hits)


def test_the_search_gets_the_confusions_that_the_channel_was_given():
    confusions = {Confusion("m", "rn"): 0.1, Confusion("", "."): 0.01, Confusion("ch", ""): 0.5}
    assert confusions_of(flatten(channel(confusions))) == pytest.approx(confusions)
