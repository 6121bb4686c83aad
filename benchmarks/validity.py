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
from canon_fst.ocr import Corrector

_CORRECTED = "ocr correct"
# The styles in which each format is written. Every format is also written as a new TEI and TCF document.
_STYLES = {
    "tei": ("tei", "tei-choice", "tei-dta"),
    "page": ("page", _CORRECTED),
    "alto": ("alto", _CORRECTED),
}
_FROM_ANY = ("tei", "tcf")
_VERSION = re.compile(rb"""xmlns(?::\w+)?=["'][^"']*(?:pagecontent/(\d{4})|alto/ns-v(\d))""")
_ALTO_SCHEMAS = {b"2": "alto-2-1.xsd", b"3": "alto-3-1.xsd", b"4": "alto-4-4.xsd"}
# Namespaces and the list of what was expected differ between the versions of a schema.
_INCIDENTAL = re.compile(r"\{http[^{}]*\}|;.*| Expected is.*")
_ERROR = re.compile(r"^(.+?):\d+:(?:\d+:)? (.*(?:error|fatal).*)", re.MULTILINE)


class _Check(NamedTuple):
    source: Path
    output: Path
    style: str
    is_enriched: bool
    """Whether the output is the input with additions, and so inherits its errors."""


def _schema(style: str, source: Path) -> str | None:
    if style in ("page", "alto", _CORRECTED):
        year, version = found.groups() if (found := _VERSION.search(source.read_bytes())) else (None, None)
        return f"page-{year.decode()}.xsd" if year else _ALTO_SCHEMAS.get(version or b"")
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
        errors[file][_INCIDENTAL.sub("", message)] += 1
    if (done.returncode and not errors) or errors.keys() - set(map(str, files)):
        sys.exit(f"{command[0]} failed: {done.stdout}{done.stderr}")
    return errors


def _checks(sources: list[Path], scratch: Path, wanted: list[str] | None) -> Iterator[tuple[str, _Check]]:
    normalizer, corrector = Normalizer(), Corrector()
    for number, source in enumerate(sources):
        try:
            kind = formats.read(source, None, None).format
        except CanonError as error:
            print(f"not read: {error}", file=sys.stderr)
            continue
        for style in dict.fromkeys((*_STYLES.get(kind, ()), *_FROM_ANY)):
            if (wanted and style not in wanted) or not _schema(style, source):
                continue
            output = scratch / f"{number}-{style.replace(' ', '-')}.xml"
            if style == _CORRECTED:
                output.write_bytes("".join(corrector.correct_file(source)).encode())
            else:
                normalizer.normalize_file(source, output, to=style)
            # PAGE 2013 comes back in a later version.
            if schema := _schema(style, output if style == "page" else source):
                yield schema, _Check(source, output, style, style.startswith(kind) or style == _CORRECTED)


def _by_own_schema(checks: list[_Check]) -> dict[str, list[Path]]:
    """The inputs whose errors an output inherits."""
    inputs = defaultdict(list)
    for source, style in {check.source: check.style for check in checks if check.is_enriched}.items():
        inputs[_schema(style, source) or ""].append(source)
    return inputs


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawTextHelpFormatter)
    parser.add_argument("corpora", type=Path, metavar="CORPORA")
    parser.add_argument("files", type=Path, nargs="*", metavar="FILE")
    parser.add_argument("--schemas", type=Path, metavar="DIR", help="default: schemas, beside CORPORA")
    parser.add_argument("--output", action="append", metavar="NAME", help="as in the table (default: all)")
    arguments = parser.parse_intermixed_args()
    schemas: Path = arguments.schemas or arguments.corpora.resolve().parent / "schemas"
    samples = sorted(
        path for path in (arguments.corpora / "files").rglob("*") if path.suffix in (".xml", ".alto")
    )
    sources = [path.resolve() for path in (*samples, *arguments.files)]
    warnings.simplefilter("ignore", CanonWarning)
    rows: dict[tuple[str, str], Counter[str]] = defaultdict(Counter)
    with tempfile.TemporaryDirectory() as scratch:
        by_schema = defaultdict(list)
        for schema, check in _checks(sources, Path(scratch).resolve(), arguments.output):
            by_schema[schema].append(check)
        for schema, checks in by_schema.items():
            errors = _errors(schemas / schema, [check.output for check in checks])
            for own, inputs in _by_own_schema(checks).items():
                errors |= _errors(schemas / own, inputs)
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
