"""The lexicon's entries for old words that no rule explains: `zohen` is `zogen`."""

from pathlib import Path

from canon_fst.model.weights import Tally

# What an entry may say of a word that stays as printed.
MARKS = {"@": "name", "%": "foreign", "^": "abbreviation"}


class OldWord:
    """From `meier|maier,@meyer`: what a key may stand for, the likeliest first, each in its right forms."""

    def __init__(self, key: str, label: str) -> None:
        self.ranks: dict[str, tuple[int, int]] = {}
        self.mark = ""
        for rank, sense in enumerate(senses := label.split(",")):
            for place, form in enumerate(sense.lstrip("@%^").split("|")):
                modern = form.replace("_", "|") or key
                self.ranks.setdefault(modern, (rank, place))
                if modern == key and not self.mark:
                    self.mark = MARKS.get(sense[0], "")
        self._name = "entry.several." if len(senses) > 1 else "entry.one."
        self._key = key

    def add_to(self, tally: Tally, modern: str, case: str) -> None:
        if modern in self.ranks:
            rank, place = self.ranks[modern]
            is_kept = modern == self._key
            tally.add(self._name + ("later" if rank else "first") + (".kept" if is_kept else ""))
            tally.add("entry.second_form", place > 0)
            if is_kept and self.mark:
                tally.add(f"entry.{self.mark}.{case}")


class OldWords:
    def __init__(self, table: Path | None) -> None:
        """The table was checked when the model was built."""
        lines = table.read_text("utf-8").splitlines() if table else []
        self._labels = dict(line.split("\t") for line in lines if line[0] != "#")

    def get(self, key: str) -> OldWord | None:
        label = self._labels.get(key)
        return None if label is None else OldWord(key, label)
