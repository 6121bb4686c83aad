"""Every published figure: python -m benchmarks CORPORA [NAME...] [-o DIR]

Writes each benchmark's tables to DIR/NAME.md, and the learning curve's plot beside them.
CONTRIBUTING.md describes CORPORA.
"""

import argparse
import subprocess
import sys
from pathlib import Path

from benchmarks import plots
from benchmarks.tables import read_tables

# Whether each one reads the corpora.
BENCHMARKS = {
    "accuracy": True,
    "speed": True,
    "search": False,
    "documents": False,
    "validity": True,
    "building": False,
    "ocr": True,
    "scans": False,
    "variants": True,
    "queries": True,
    "retrieval": True,
    "annotation": True,
    "load": True,
    "review": True,
}


def run(name: str, corpora: Path, report: Path) -> bool:
    """In a process of its own, so that its memory is its own."""
    print(f"## {name}\n", flush=True)
    command = [sys.executable, "-m", f"benchmarks.{name}", *[str(corpora)] * BENCHMARKS[name]]
    lines = []
    with subprocess.Popen(command, stdout=subprocess.PIPE, encoding="utf-8") as process:
        for line in process.stdout or ():
            print(line, end="", flush=True)
            lines.append(line)
    if not process.returncode:
        report.write_text("".join(lines), "utf-8")
    return not process.returncode


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawTextHelpFormatter)
    parser.add_argument("corpora", type=Path, metavar="CORPORA")
    parser.add_argument("names", nargs="*", metavar="NAME", help=f"of {', '.join(BENCHMARKS)} (default: all)")
    parser.add_argument("-o", "--output", type=Path, default=Path(".build/benchmarks"), metavar="DIR")
    arguments = parser.parse_args()
    if unknown := set(arguments.names) - set(BENCHMARKS):
        parser.error(f"there is no benchmark '{unknown.pop()}'")
    if not arguments.corpora.is_dir():
        parser.error(f"{arguments.corpora} is not a folder")
    folder: Path = arguments.output
    folder.mkdir(parents=True, exist_ok=True)
    names = arguments.names or BENCHMARKS
    failed = [name for name in names if not run(name, arguments.corpora, folder / f"{name}.md")]
    plots.draw(read_tables("\n\n".join(path.read_text("utf-8") for path in folder.glob("*.md"))), folder)
    if failed:
        sys.exit(f"failed: {', '.join(failed)}")


if __name__ == "__main__":
    main()
