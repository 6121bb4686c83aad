"""Lucene's own parser, as a judge of synonym files."""

import os
import shutil
import subprocess
from pathlib import Path

NEEDS = "needs the Debian packages default-jdk-headless and liblucene8-java"
_JARS = [
    jar
    for name in ("core", "analyzers-common")
    for jar in sorted(Path("/usr/share/java").glob(f"lucene-{name}-8*.jar"))[-1:]
]


def is_installed() -> bool:
    return len(_JARS) == 2 and shutil.which("javac") is not None


def load(synonyms: Path) -> dict[str, int]:
    """For each tokenizer, the number of words that have synonyms."""
    program = Path(__file__).with_name("LoadSynonyms.java")
    command = ["java", "-cp", os.pathsep.join(map(str, _JARS)), str(program), str(synonyms)]
    done = subprocess.run(command, capture_output=True, encoding="utf-8", errors="replace")
    if done.returncode:
        raise ValueError(f"Lucene refuses {synonyms}: {done.stderr}")
    return {name: int(count) for name, count in map(str.split, done.stdout.splitlines())}
