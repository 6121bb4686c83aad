import unicodedata
from functools import cache

import pynini
import pytest
from hypothesis import given
from hypothesis import strategies as st

from canon_fst import CanonError, Cascade
from canon_fst.fst.arrays import flatten, read_fsts
from canon_fst.fst.kbest import KBest, Machine
from canon_fst.fst.strings import text
from canon_fst.model.derivation import Deriver
from canon_fst.model.editor_compiler import EditorCompiler
from canon_fst.model.folder import DEFAULT_FOLDER, Model
from canon_fst.model.rules import read_rules
from canon_fst.normalize.candidates.analysis import Analyzer
from canon_fst.text.alphabet import FINAL_ROLES, KEY_LETTERS, LETTERS, LINK, PERIODS, SPLIT, SUFFIX
from grammars import phonetization, rewrite

RULES = read_rules(rewrite.RULES_TABLE)
SOUND_RULES = phonetization.read_sound_rules()


@pytest.fixture(scope="module")
def analyzer():
    return Analyzer(Model(), "rw")


@pytest.fixture(scope="module")
def editor():
    return EditorCompiler(RULES).compile({})


def with_example(rules):
    return [pytest.param(rule, id=rule.example) for rule in rules if rule.example]


def examples_of(table, profile):
    return [pytest.param(rule, profile, id=rule.example) for rule in read_rules(table) if rule.example]


@pytest.mark.parametrize(
    ("rule", "profile"),
    [*examples_of(rewrite.RULES_TABLE, "early"), *examples_of(rewrite.UPPER_GERMAN_TABLE, "upper-german")],
)
def test_a_rules_example_is_offered_by_the_built_cascade(rule, profile):
    old, new = rule.example.replace(" ", SPLIT).split(">")
    assert is_offered(old, new, profile), rule.place
    free = type(rule)(**vars(rule) | {"cost": 0})
    assert free in [step.rule for step in Deriver([free, *RULES]).derive(old, new) or ()], rule.place


def test_an_example_that_needs_a_missing_or_dear_rule_is_not_offered():
    assert not is_offered("xuelle", "quelle", "early")


@cache
def cascade(profile):
    return Cascade([(DEFAULT_FOLDER / "editors.far", profile), (DEFAULT_FOLDER / "lexicon.far", "lexicon")])


def is_offered(old, new, profile):
    """Among the hits that the context stage could still choose: no dearer than an unknown word would be."""
    hits = cascade(profile).lookup(f"#{old}A", 12, cutoff=32)
    return new in [hit.text.replace(LINK, "").replace(SUFFIX, "") for hit in hits]


@pytest.mark.parametrize("rule", with_example(SOUND_RULES))
def test_a_sound_rules_example_sounds_alike(analyzer, rule):
    old, new = map(analyzer.proposer.sound, rule.example.split(">"))
    assert old == new != "", rule.place


@given(st.text(KEY_LETTERS, min_size=1, max_size=12))
def test_the_phonetizer_gives_every_key_one_sound(analyzer, key):
    assert len(analyzer.proposer._phonetic[0].best(key, 2)) == 1


def test_homophones_come_from_the_lexicon(analyzer):
    assert {"weise", "waise"} <= {word for word, _ in analyzer.proposer.homophones("weyse")}
    assert analyzer.proposer.sound("haus") != analyzer.proposer.sound("maus")


@given(st.lists(st.sampled_from([*"aeiuvjnrstz~'", "th", "ck", "ff", "ey", "sz"]), min_size=1, max_size=5))
def test_the_compiled_editor_agrees_with_the_rule_table(editor, pieces):
    key, deriver = "".join(pieces), Deriver(RULES)
    lattice = pynini.compose(text(f"#{key}L"), editor)
    hits = KBest([Machine(*flatten(lattice))]).best(f"#{key}L", 8)
    assert hits
    for output, cost in hits:
        steps = deriver.derive(key, output.removesuffix("L"))
        assert sum(step.rule.cost for step in steps) == pytest.approx(cost, abs=0.01)


def test_contexts_are_read_on_the_input(tmp_path):
    (tmp_path / "rules.tsv").write_text("a\tb\t#_\t1\nc\td\ta_[^c]\t2\n-\te\tc_#\t4\n")
    editor = EditorCompiler(read_rules(tmp_path / "rules.tsv")).compile({})
    hits = dict(KBest([Machine(*flatten(editor))]).best("#acU", 20, 7))
    assert hits == {"acU": 0, "bcU": 1, "adU": 2, "bdU": 3, "aceU": 4, "bceU": 5, "adeU": 6, "bdeU": 7}


@pytest.mark.parametrize("period", PERIODS)
def test_no_helper_symbol_leaks_from_an_editor(period):
    fst = read_fsts(DEFAULT_FOLDER / "editors.far")[period]
    written = {chr(arc.olabel) for state in fst.states() for arc in fst.arcs(state) if arc.olabel}
    assert written == set(LETTERS + LINK + SPLIT + SUFFIX + FINAL_ROLES)
    assert fst.num_states() == fst.copy().connect().num_states()


def test_the_shipped_cascade_opens_through_the_api():
    stages = [(DEFAULT_FOLDER / "editors.far", "late"), (DEFAULT_FOLDER / "lexicon.far", "lexicon")]
    assert Cascade(stages).lookup("#theylU")[0].text == "teil"


@pytest.mark.parametrize(
    ("old", "modern"),
    [
        ("ſuͤß", "süß"),
        ("Doꝛf", "Dorf"),
        ("zuͦ", "zu"),
        ("zů", "zu"),
        ("u\u030dch", "üch"),
        ("Oͤl", "Öl"),
        ("ﬂieﬂ", "fliefl"),
        ("Cæſar", "Caesar"),
        ("wi\ueba6en", "wissen"),
        ("h\ue644\uf502\ueada", "höchst"),
        ("ƒein", "fein"),
        ("dē", "dē"),
        ("Dvořák", "Dvořák"),
    ],
)
@pytest.mark.parametrize("form", ["NFC", "NFD"])
def test_transliteration(analyzer, old, modern, form):
    assert analyzer.speller.transliterate(unicodedata.normalize(form, old)) == modern


@given(st.text(st.characters(min_codepoint=0x370, max_codepoint=0x5FF) | st.sampled_from("[]\\ ά\u0301")))
def test_other_scripts_are_not_transliterated(analyzer, other):
    assert analyzer.speller.transliterate(other) == other


@pytest.mark.parametrize("word", ["Mañ", "Man\u0304", "Man\u0305"])
def test_nasal_bars_reach_the_key(analyzer, word):
    assert analyzer.speller.key(word) == "man~"


@pytest.mark.parametrize(
    ("line", "cause"),
    [
        ("th\tt\t_", "expected the tab-separated columns"),
        ("th\tt\t_\tcheap", "not a number"),
        ("th\tt\t_\t-1", "at least 0.1"),
        ("th\tt\tV\t1", "needs one '_'"),
        ("th\tt\t[ab_\t1", r"'\[' cannot stand"),
        ("th\tT\t_\t1", "'T' cannot stand"),
        ("th\tt\ta#_\t1", "beyond the word boundary"),
        ("th\tth\t_\t1", "changes nothing"),
        ("y\ti\t_\t2", "repeats the rule of .*rules.tsv:2"),
    ],
)
def test_a_bad_rule_is_reported_with_its_line(tmp_path, line, cause):
    (tmp_path / "rules.tsv").write_text(f"# comment\ny\ti\t_\t1\n{line}\n")
    with pytest.raises(CanonError, match=f"rules.tsv:3: .*{cause}"):
        read_rules(tmp_path / "rules.tsv")
