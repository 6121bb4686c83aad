"""Validates the output of every sample file: python -m benchmarks.validity CORPORA [--schemas DIR] [FILE...]

The samples are the XML files under CORPORA/files, and any further FILEs. The schemas are the formats' own,
under the names in _schema. Needs jing, and xmllint for XML Schema. Many published files are not valid, so
an output counts as wrong if it has an error that its input does not have.
"""

import argparse
import re
import shutil
import subprocess
import sys
import tempfile
import warnings
from collections import Counter, defaultdict
from collections.abc import Iterator
from pathlib import Path
from typing import NamedTuple

from benchmarks.tables import print_table
from canon_fst import CanonError, CanonWarning, Normalizer, formats

# The styles in which each format is written. Every format is also written as a new TEI and TCF document.
_STYLES = {"tei": ("tei", "tei-choice", "tei-dta")}
_FROM_ANY = ("tei", "tcf")
_ERROR = re.compile(r"^(.+?):\d+:(?:\d+:)? (.*(?:error|fatal).*)", re.MULTILINE)


class _Check(NamedTuple):
    source: Path
    output: Path
    style: str
    is_enriched: bool
    """Whether the output is the input with additions, and so inherits its errors."""


def _schema(style: str, source: Path) -> str | None:
    if style == "tei-dta":
        return "basisformat.rng" if b"/basisformat" in source.read_bytes() else None
    return {"tei": "tei_all.rng", "tei-choice": "tei_all.rng", "tcf": "tcf/d-spin-local_0_4.rnc"}[style]


def _errors(schema: Path, files: list[Path]) -> dict[str, Counter[str]]:
    """Each file's messages, without their places."""
    options = {
        ".rng": ["jing"],
        ".rnc": ["jing", "-i", "-c"],
        ".xsd": ["xmllint", "--nonet", "--noout", "--schema"],
    }
    command = options[schema.suffix]
    if not shutil.which(command[0]) or not schema.is_file():
        sys.exit(f"needs {command[0]} and {schema}")
    done = subprocess.run([*command, schema, *files], capture_output=True, encoding="utf-8", check=False)
    errors: dict[str, Counter[str]] = defaultdict(Counter)
    for file, message in _ERROR.findall(done.stdout + done.stderr):
        errors[file][message.partition(";")[0]] += 1
    if (done.returncode and not errors) or errors.keys() - set(map(str, files)):
        sys.exit(f"{command[0]} failed: {done.stdout}{done.stderr}")
    return errors


def _checks(sources: list[Path], scratch: Path) -> Iterator[tuple[str, _Check]]:
    normalizer = Normalizer()
    for number, source in enumerate(sources):
        try:
            kind = formats.read(source, None, None).format
        except CanonError as error:
            print(f"not read: {error}", file=sys.stderr)
            continue
        for style in dict.fromkeys((*_STYLES.get(kind, ()), *_FROM_ANY)):
            if schema := _schema(style, source):
                output = scratch / f"{number}-{style}.xml"
                normalizer.normalize_file(source, output, to=style)
                yield schema, _Check(source, output, style, style.startswith(kind))


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawTextHelpFormatter)
    parser.add_argument("corpora", type=Path, metavar="CORPORA")
    parser.add_argument("files", type=Path, nargs="*", metavar="FILE")
    parser.add_argument("--schemas", type=Path, metavar="DIR", help="default: schemas, beside CORPORA")
    arguments = parser.parse_intermixed_args()
    schemas: Path = arguments.schemas or arguments.corpora.resolve().parent / "schemas"
    sources = [
        path.resolve() for path in (*sorted((arguments.corpora / "files").rglob("*.xml")), *arguments.files)
    ]
    warnings.simplefilter("ignore", CanonWarning)
    rows: dict[tuple[str, str], Counter[str]] = defaultdict(Counter)
    with tempfile.TemporaryDirectory() as scratch:
        by_schema = defaultdict(list)
        for schema, check in _checks(sources, Path(scratch).resolve()):
            by_schema[schema].append(check)
        for schema, checks in by_schema.items():
            inputs = dict.fromkeys(check.source for check in checks if check.is_enriched)
            errors = _errors(schemas / schema, [*inputs, *(check.output for check in checks)])
            for check in checks:
                inherited = errors[str(check.source)] if check.is_enriched else Counter[str]()
                new = errors[str(check.output)] - inherited
                rows[check.style, schema].update(files=1, invalid=int(bool(inherited)), wrong=int(bool(new)))
                for message in new:
                    print(f"{check.source} as {check.style}: {message}", file=sys.stderr)
    head = ["Output", "Schema", "Files", "Invalid before", "With new errors"]
    print_table(
        [head, *([f"`{style}`", f"`{schema}`", *counts.values()] for (style, schema), counts in rows.items())]
    )
    if any(counts["wrong"] for counts in rows.values()):
        sys.exit(1)


if __name__ == "__main__":
    main()
