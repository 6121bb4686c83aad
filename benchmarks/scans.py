"""From images of Fraktur pages through Tesseract to modern text: python -m benchmarks.scans

Needs Debian's tesseract-ocr, tesseract-ocr-frk and fonts-blankenburg.
"""

import argparse
import os
import re
import shutil
import subprocess
import sys
import tempfile
import textwrap
from collections.abc import Iterator
from pathlib import Path

import numpy as np
from PIL import Image, ImageDraw, ImageFilter, ImageFont
from rapidfuzz.distance import Levenshtein

from benchmarks.speed import COMMAND
from benchmarks.tables import Row, print_table

_FONT = Path("/usr/share/fonts/truetype/blankenburg/Blankenburg_UNZ1A.ttf")
_LINE_CHARACTERS, _PAGE_LINES = 52, 20
# In pixels, as for type of 11 points at 300 dpi.
_SIZE, _LEADING, _MARGIN, _WIDTH = 46, 62, 100, 1400
# The radius of the blur, and the deviation of the noise in grey levels.
_WEAR = {"light": (1.0, 20), "heavy": (1.6, 45)}
_MOST_DEGREES_ASKEW = 0.5
_THRESHOLD = 150


def _pages(text: str) -> Iterator[list[str]]:
    lines = textwrap.wrap(text, _LINE_CHARACTERS)
    return (lines[start : start + _PAGE_LINES] for start in range(0, len(lines), _PAGE_LINES))


def _scan(lines: list[str], blur: float, noise: float, chance: np.random.Generator) -> Image.Image:
    image = Image.new("L", (_WIDTH, 2 * _MARGIN + _PAGE_LINES * _LEADING), 255)
    pen, font = ImageDraw.Draw(image), ImageFont.truetype(_FONT, _SIZE)
    for number, line in enumerate(lines):
        pen.text((_MARGIN, _MARGIN + number * _LEADING), line, font=font, fill=0)
    angle = chance.uniform(-_MOST_DEGREES_ASKEW, _MOST_DEGREES_ASKEW)
    image = image.rotate(angle, Image.Resampling.BICUBIC, fillcolor=255).filter(
        ImageFilter.GaussianBlur(blur)
    )
    grey = np.asarray(image) + chance.normal(0, noise, (image.height, image.width))
    return Image.fromarray(grey > _THRESHOLD).convert("L").filter(ImageFilter.MedianFilter())


def _accuracy(truth: str, *arguments: object) -> str:
    """100 less the word error rate. Capitals count, and punctuation does not."""
    output = subprocess.check_output([*COMMAND, "--to", "text", *map(str, arguments)], encoding="utf-8")
    wanted, found = (re.findall(r"[\w\u0300-\u036f]+", text) for text in (truth, output))
    return f"{100 * (1 - Levenshtein.distance(wanted, found) / len(wanted)):.1f}"


def _rows(folder: Path) -> Iterator[Row]:
    _, *rows = (
        line.split("\t")
        for line in Path(__file__).with_suffix(".tsv").read_text("utf-8").splitlines()
        if line[0] != "#"
    )
    old, modern = (" ".join(column) for column in zip(*rows, strict=True))
    yield "Input", "`normalize`", "`normalize --ocr`"
    (typed := folder / "typed.txt").write_text(old, "utf-8")
    yield (
        f"The text itself, {len(old.split())} words",
        _accuracy(modern, typed),
        _accuracy(modern, typed, "--ocr"),
    )
    for wear, (blur, noise) in _WEAR.items():
        chance, stems = np.random.default_rng(0), []
        for number, lines in enumerate(_pages(old)):
            stems.append(stem := folder / f"{wear}{number}")
            _scan(lines, blur, noise, chance).save(f"{stem}.png", dpi=(300, 300))
            command = [
                "tesseract",
                f"{stem}.png",
                str(stem),
                "-l",
                "frk",
                "--psm",
                "6",
                "-c",
                "lstm_choice_mode=2",
                "hocr",
                "alto",
            ]
            subprocess.run(
                command, check=True, capture_output=True, env=os.environ | {"OMP_THREAD_LIMIT": "1"}
            )
        for name, extension in (("hOCR", "hocr"), ("ALTO", "xml")):
            book = ["--book", *(f"{stem}.{extension}" for stem in stems)]
            yield f"{name}, {wear} wear", _accuracy(modern, *book), _accuracy(modern, *book, "--ocr")


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument(
        "--keep", type=Path, metavar="DIR", help="leave the images and Tesseract's files here"
    )
    keep = parser.parse_args().keep
    if not (shutil.which("tesseract") and _FONT.is_file()):
        sys.exit("install Debian's tesseract-ocr, tesseract-ocr-frk and fonts-blankenburg")
    with tempfile.TemporaryDirectory() as scratch:
        (folder := keep or Path(scratch)).mkdir(parents=True, exist_ok=True)
        print_table(_rows(folder))


if __name__ == "__main__":
    main()
