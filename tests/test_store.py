import json

import pytest

from canon_fst.errors import CanonError
from canon_fst.io.store import StoreFormat

STORE = StoreFormat("toy model", "toy.json", versions=(1, 2), remedy="make one", files=("part-*.txt",))


def write(target, name):
    with STORE.writing(target) as draft:
        (draft / name).write_text("new")
        STORE.write_manifest(draft, {"part": name})


def names(folder):
    return sorted(path.name for path in folder.iterdir())


def test_an_earlier_store_is_replaced_and_other_files_stay(tmp_path):
    write(target := tmp_path / "below" / "model", "part-1.txt")
    (target / "notes.txt").write_text("mine")
    write(target, "part-2.txt")
    assert names(target) == ["notes.txt", "part-2.txt", "toy.json"]
    with STORE.reading(target) as manifest:
        assert manifest == {"format": 2, "part": "part-2.txt"}


@pytest.mark.parametrize("name", ["part-9.txt", "toy.json"])
def test_a_strangers_file_of_the_same_name_is_not_replaced(tmp_path, name):
    (tmp_path / name).write_text('{"label": "precious"}')
    with pytest.raises(CanonError, match=f"holds {name}"):
        write(tmp_path, "part-1.txt")
    assert names(tmp_path) == [name]


def test_a_failure_leaves_nothing_behind(tmp_path):
    write(tmp_path / "model", "part-1.txt")
    for target in ("model", "new/model"):
        with pytest.raises(CanonError, match="cannot write the model"):
            write(tmp_path / target, "no/such/folder")
    assert names(tmp_path) == ["model"]
    assert names(tmp_path / "model") == ["part-1.txt", "toy.json"]


def test_every_listed_version_is_read_and_no_other(tmp_path):
    STORE.write_manifest(tmp_path, {"format": 1})
    with STORE.reading(tmp_path) as manifest:
        assert manifest["format"] == 1
    (tmp_path / "toy.json").write_text(json.dumps({"format": 3}))
    with pytest.raises(CanonError, match=r"has format 3.*reads format 1 or 2"), STORE.reading(tmp_path):
        pass
