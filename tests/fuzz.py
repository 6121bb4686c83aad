"""Coverage-guided fuzzing of our parsers: python tests/fuzz.py TARGET [-max_total_time=SECONDS]

Needs the package atheris. The targets and their seeds are in fuzzing/. A target may refuse its input with a
CanonError, and in no other way. Further arguments go to libFuzzer, such as a folder to keep its corpus in.
test_fuzz.py runs the same targets on their seeds and on what fuzzing has found.
"""

import random
import sys
import tempfile
import warnings
from contextlib import suppress
from importlib.machinery import FileFinder, SourceFileLoader
from pathlib import Path

CHECKOUT = Path(__file__).resolve().parents[1]
_DEFAULTS = ["-max_len=8000", "-timeout=30"]


def _prefer_sources():
    """A compiled module gives no coverage."""
    for package in (CHECKOUT / "canon_fst" / "formats").rglob("__init__.py"):
        folder = str(package.parent)
        sys.path_importer_cache[folder] = FileFinder(folder, (SourceFileLoader, [".py"]))


def main():
    import atheris

    sys.path.insert(0, str(CHECKOUT))
    _prefer_sources()
    with tempfile.TemporaryDirectory() as scratch, atheris.instrument_imports(include=["canon_fst"]):
        from canon_fst.errors import CanonError, CanonWarning
        from tests.fuzzing.mutation import Mutator
        from tests.fuzzing.seeds import SEEDS

        targets = {function.__name__: function for function in SEEDS}
        if not (target := targets.get("".join(sys.argv[1:2]))):
            sys.exit(f"{__doc__}\nTargets: {', '.join(targets)}")
        warnings.simplefilter("ignore", CanonWarning)
        mutator = Mutator(SEEDS[target])

        def check(content):
            Path(scratch, "input").write_bytes(content)
            with suppress(CanonError):
                target(Path(scratch, "input"))

        def mutate(content, most, seed):
            chance = random.Random(seed)
            if chance.random() < 0.2:
                return atheris.Mutate(content, most)
            return mutator.mutated(content.decode(errors="ignore"), chance).encode()[:most]

        Path(scratch, "seeds").mkdir()
        for number, seed in enumerate(SEEDS[target]):
            check(seed.encode())
            Path(scratch, "seeds", str(number)).write_bytes(seed.encode())
        arguments = [sys.argv[0], *_DEFAULTS, *sys.argv[2:], f"{scratch}/seeds"]
        atheris.Setup(arguments, check, custom_mutator=mutate)
        atheris.Fuzz()


if __name__ == "__main__":
    main()
