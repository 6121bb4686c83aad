"""The OCR-D processors on a workspace that OCR-D itself makes and validates."""

import json
import subprocess
import sys
import tomllib
from pathlib import Path

import pytest
from sheets import elements, line, page, reading, region, texts

from canon_fst.integrations import ocrd as commands
from canon_fst.io.checkout import CHECKOUT
from canon_fst.model.folder import PROFILES
from canon_fst.ocr import CorrectionSettings

TOOL = json.loads(Path(commands.__file__).with_name("ocrd-tool.json").read_text("utf-8"))
PAGES = ["Es ift die Ge schichte der Frey-", "heit, und derMann ift da."]


def test_the_description_agrees_with_the_package():
    project = tomllib.loads((CHECKOUT / "pyproject.toml").read_text("utf-8"))["project"]
    correct, normalize = (tool["parameters"] for tool in TOOL["tools"].values())
    assert TOOL["version"] == project["version"] and TOOL["tools"].keys() <= project["scripts"].keys()
    assert correct["confidence"]["default"] == CorrectionSettings().confidence
    assert normalize["profile"]["enum"] == ["", *PROFILES]


def test_a_missing_extra_is_named(monkeypatch):
    monkeypatch.setattr(commands, "find_spec", lambda _: None)
    with pytest.raises(SystemExit, match="the extra 'ocrd'"):
        commands.correct()


@pytest.fixture
def workspace(tmp_path, monkeypatch):
    ocrd = pytest.importorskip("ocrd")
    from PIL import Image

    monkeypatch.chdir(tmp_path)
    made = ocrd.Resolver().workspace_from_nothing(directory=str(tmp_path))
    made.mets.unique_identifier = "test"
    for number, text in enumerate(PAGES):
        shared = {"page_id": f"P{number}"}
        image = made.add_file(
            "OCR-D-IMG",
            file_id=f"IMG{number}",
            mimetype="image/png",
            local_filename=f"{number}.png",
            **shared,
        )
        Image.new("L", (900, 9)).save(image.local_filename, dpi=(300, 300))
        content = page(region(line(text, has_words=True, has_glyphs=True), reading(text)))
        made.add_file(
            "OCR-D-OCR",
            file_id=f"OCR{number}",
            mimetype="application/vnd.prima.page+xml",
            local_filename=f"OCR-D-OCR/{number}.xml",
            content=content.replace("a.png", f"{number}.png").replace(
                "<PcGts", f'<PcGts pcGtsId="OCR{number}"'
            ),
            **shared,
        )
    made.save_mets()


def run(module, function, *arguments):
    code = f"from {module} import {function}; {function}()"
    done = subprocess.run([sys.executable, "-c", code, *arguments], capture_output=True, encoding="utf-8")
    assert done.returncode == 0, done.stdout + done.stderr
    return done.stdout


def results(group):
    return [path.read_text("utf-8") for path in sorted(Path(group).iterdir())]


def modern_lines(group):
    found = (elements(each, "TextLine/{*}TextEquiv[@comments]/{*}Unicode") for each in results(group))
    return [unicode.text for (unicode,) in found]


def test_a_workspace_stays_valid_through_both_steps(workspace):
    from ocrd_validators import OcrdToolValidator

    assert OcrdToolValidator.validate(TOOL).is_valid
    run(commands.__name__, "correct", "-I", "OCR-D-OCR", "-O", "OCR-D-COR")
    run(commands.__name__, "normalize", "-I", "OCR-D-COR", "-O", "OCR-D-NORM")
    corrected = [text for each in results("OCR-D-COR") for text in texts(each, "TextLine")]
    assert corrected == ["Es ist die Geschichte der Frey-", "heit, und der Mann ist da."]
    assert modern_lines("OCR-D-NORM") == ["Es ist die Geschichte der Freiheit", ", und der Mann ist da."]
    assert 'value="ocrd-canon-fst-normalize"' in results("OCR-D-NORM")[0]
    assert 'valid="true"' in run(
        "ocrd.cli", "cli", "workspace", "validate", "--page-textequiv-consistency", "strict"
    )


def test_pages_that_are_picked_out_are_read_singly(workspace):
    run(commands.__name__, "normalize", "-I", "OCR-D-OCR", "-O", "OCR-D-NORM", "-g", "P1")
    (text,) = modern_lines("OCR-D-NORM")
    assert text.lower().startswith("heit, und")
