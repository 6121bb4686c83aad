import pytest

from tests.fuzzing import documents
from tests.fuzzing.seeds import SEEDS

pytestmark = pytest.mark.filterwarnings("ignore::canon_fst.CanonWarning")

FOUND = [
    # A tab in a semicolon-separated export came back as a column of its own.
    (documents.tsv, ";v\n;v\n\n\n\t"),
    (documents.tsv, '"a\tb";x\n"c";y\n'),
    # Inside our own <w>, the mark of an abbreviation was read beside its expansion.
    (documents.tei, "<TEI><text><p><expan>v<am>n</am>nd</expan></p></text></TEI>"),
    # In a second namespace of a project's own XML, each run added another <w>.
    (documents.tei, '<div><a xmlns="urn:a">ſo</a></div>'),
    # A gap before a paragraph was taken for the first letter of its first word.
    (documents.tei, "<TEI><text><gap/><p>ſo</p></text></TEI>"),
    # A deletion ran on to the last element that had its ID.
    (
        documents.tei,
        "<TEI><text>" + '<delSpan spanTo="#z"/><p>a</p><anchor xml:id="z"/><p>b</p>' * 2 + "</text></TEI>",
    ),
    # A token with a space around its ID got its correction again in each run.
    (documents.tcf, '<D-Spin><TextCorpus><tokens><token ID="a ">ſo</token></tokens></TextCorpus></D-Spin>'),
]


def _name(value):
    return getattr(value, "__name__", "")


@pytest.mark.parametrize(
    ("target", "content"),
    [*((target, seed) for target in SEEDS for seed in SEEDS[target]), *FOUND],
    ids=_name,
)
def test_a_target_holds_its_invariants(target, content, tmp_path):
    (tmp_path / "input").write_bytes(content.encode())
    target(tmp_path / "input")
