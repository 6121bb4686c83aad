"""Makes static/signs.otf: python -m tools.signs_font (needs fontTools)

Many systems have no font with the superscript e and o or the round r. A browser takes a letter and its mark
from one font, so the vowels are drawn here too. They show only under such a mark.
"""

from importlib import import_module
from pathlib import Path

_O = (
    "M250 -10 C375 -10 470 90 470 228 C470 365 378 460 250 460 C122 460 30 365 30 228 C30 90 125 -10 250 -10Z"
    "M255 20 C170 20 120 130 120 255 C120 370 170 430 242 430 C330 430 380 325 380 200 C380 80 335 20 255 20Z"
)
_E = (
    "M420 160 L400 168 C365 100 325 60 255 60 C160 60 110 150 110 265 L410 265 C405 385 340 460 235 460 "
    "C110 460 20 360 20 215 C20 75 100 -15 215 -15 C320 -15 390 60 420 160Z"
    "M112 310 C125 385 160 418 215 418 C275 418 300 375 305 310Z"
)
# Each sign's width, outline and matrix, on an em of 1000 with y pointing up.
_PLAIN = (1, 0, 0, 1, 0, 0)
_SIGNS: dict[str, tuple[int, str, tuple[float, ...]]] = {
    "a": (
        445,
        "M440 65 C420 50 405 45 395 45 C375 45 370 65 370 110 L370 300 C370 420 320 460 222 460 "
        "C125 460 55 410 55 350 C55 320 75 305 100 305 C130 305 145 325 142 355 C135 410 165 435 212 435 "
        "C265 435 288 405 288 350 L288 292 C110 225 35 185 35 98 C35 30 80 -10 142 -10 "
        "C195 -10 235 20 290 62 C295 12 315 -10 352 -10 C385 -10 410 5 440 40Z"
        "M288 115 C255 75 215 50 185 50 C145 50 122 80 122 122 C122 185 175 220 288 265Z",
        _PLAIN,
    ),
    "e": (445, _E, _PLAIN),
    "o": (500, _O, _PLAIN),
    "u": (
        500,
        "M10 455 L10 435 C55 432 72 420 72 370 L72 125 C72 40 118 -10 190 -10 C250 -10 292 28 335 75 "
        "L338 -10 L482 35 L482 52 C432 50 418 60 418 110 L418 455 L262 455 L262 435 C318 432 335 420 335 370 "
        "L335 105 C305 70 268 48 230 48 C182 48 155 75 155 130 L155 455Z",
        _PLAIN,
    ),
    "A": (
        720,
        "M15 0 L215 0 L215 20 C150 22 140 45 155 85 L205 215 L460 215 L512 85 C528 40 515 22 450 20 L450 0 "
        "L705 0 L705 20 C655 25 640 45 612 110 L370 672 L348 672 L118 115 C88 42 70 25 15 20Z"
        "M222 255 L332 530 L445 255Z",
        _PLAIN,
    ),
    "O": (720, _O, (1.45, 0, 0, 1.45, -2, 0)),
    "U": (
        720,
        "M15 660 L15 640 C100 635 115 620 115 550 L115 240 C115 70 200 -15 360 -15 C530 -15 610 80 610 255 "
        "L610 520 C610 615 625 632 705 640 L705 660 L475 660 L475 640 C552 632 568 615 568 520 L568 245 "
        "C568 100 510 30 385 30 C265 30 215 95 215 235 L215 550 C215 620 230 635 300 640 L300 660Z",
        _PLAIN,
    ),
    "\u0364": (0, _E, (0.58, 0, 0, 0.52, -378, 515)),
    "\u0366": (0, _O, (0.52, 0, 0, 0.52, -380, 515)),
    "\ua75b": (
        400,
        "M30 0 L360 0 L385 110 L365 115 C350 80 335 70 290 70 L125 70 C260 175 335 245 335 335 "
        "C335 415 275 460 190 460 C115 460 60 420 35 350 L55 340 C80 385 112 402 155 402 "
        "C215 402 248 365 248 310 C248 220 170 150 30 20Z",
        _PLAIN,
    ),
}


def main() -> None:
    # By name, since nothing else in the project needs fontTools.
    builder = import_module("fontTools.fontBuilder").FontBuilder(1000, isTTF=False)
    pens, paths = import_module("fontTools.pens.t2CharStringPen"), import_module("fontTools.svgLib.path")
    glyphs, metrics = {}, {}
    for sign, (width, outline, matrix) in {"": (500, "", _PLAIN), **_SIGNS}.items():
        name, pen = f"uni{ord(sign):04X}" if sign else ".notdef", pens.T2CharStringPen(width, None)
        paths.parse_path(outline, paths.TransformPen(pen, matrix))
        glyphs[name], metrics[name] = pen.getCharString(), (width, 0)
    builder.setupGlyphOrder(list(glyphs))
    builder.setupCharacterMap({ord(sign): f"uni{ord(sign):04X}" for sign in _SIGNS})
    builder.setupCFF("CanonSigns", {}, glyphs, {})
    builder.setupHorizontalMetrics(metrics)
    builder.setupHorizontalHeader(ascent=890, descent=-215)
    builder.setupNameTable({"familyName": "Canon Signs", "styleName": "Regular"})
    builder.setupOS2(sTypoAscender=890, sTypoDescender=-215, usWinAscent=890, usWinDescent=215, fsType=0)
    builder.setupPost()
    builder.save(Path(__file__).parents[1] / "canon_fst" / "server" / "static" / "signs.otf")


if __name__ == "__main__":
    main()
