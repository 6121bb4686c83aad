"""Runs the examples of the README, CONTRIBUTING.md and the docs, page by page in a scratch folder.

A `console` block has commands after `$ `, each followed by all that it prints, messages included. A `pycon`
block is a doctest. A block after "Save ... as `NAME`:" is written to that file.
"""

import argparse
import doctest
import os
import re
import shlex
import subprocess
import sys
from importlib import import_module
from pathlib import Path

import pytest

from canon_fst.cli import make_parser
from canon_fst.io.checkout import CHECKOUT

PAGES = [CHECKOUT / "README.md", CHECKOUT / "CONTRIBUTING.md", *sorted((CHECKOUT / "docs").glob("*.md"))]
BLOCK = re.compile(r"(?:Save [^\n.]* as `([^`\n]+)`:\n\n)?^```(\w*)\n(.*?)^```", re.MULTILINE | re.DOTALL)
COMMAND = re.compile(r"^\$ ((?:.*\\\n)*.*)\n((?:(?!\$ ).*\n)*)", re.MULTILINE)
each_page = pytest.mark.parametrize("page", PAGES, ids=lambda page: page.name)


def blocks(page):
    return BLOCK.findall(page.read_text("utf-8"))


def parsers(parser):
    yield parser
    for action in parser._actions:
        if isinstance(action, argparse._SubParsersAction):
            for command in action.choices.values():
                yield from parsers(command)


@pytest.mark.parametrize(
    "page",
    [page for page in PAGES if any(kind in ("console", "pycon") for _, kind, _ in blocks(page))],
    ids=lambda page: page.name,
)
def test_examples(page, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    monkeypatch.setenv("PATH", str(Path(sys.executable).parent), prepend=os.pathsep)
    names = {}
    for file, kind, code in blocks(page):
        if file:
            Path(file).write_text(code, "utf-8")
        for command, expected in COMMAND.findall(code) if kind == "console" else ():
            done = subprocess.run(
                ["bash", "-c", f"exec 2>&1; {command}"], capture_output=True, encoding="utf-8"
            )
            assert (done.returncode, done.stdout.rstrip()) == (0, expected.rstrip()), command
        if kind == "pycon":
            test = doctest.DocTestParser().get_doctest(code, names, page.name, None, 0)
            assert doctest.DocTestRunner().run(test, clear_globs=False).failed == 0
            names = test.globs


@each_page
def test_commands_that_cannot_run_here_at_least_parse(page):
    parser = make_parser()
    for _, kind, code in blocks(page):
        for line in code.replace("\\\n", " ").splitlines() if kind == "sh" else ():
            if found := re.match(r"canon-fst ([^|>&;]*)", line):
                assert parser.parse_args(shlex.split(found[1], comments=True)).run


@each_page
def test_links_lead_somewhere(page):
    prose = BLOCK.sub("", page.read_text("utf-8"))
    for file, anchor in re.findall(r"\]\((?!https?:)([^)#]*)#?([^)]*)\)", prose):
        target = page.parent / file if file else page
        assert target.exists(), file
        if anchor:
            headings = re.findall(r"^#+ (.*)", target.read_text("utf-8"), re.MULTILINE)
            assert anchor in [re.sub(r"[^\w -]", "", text.lower()).replace(" ", "-") for text in headings]


@each_page
def test_files_of_the_repository_that_are_named_exist(page):
    folders = "benchmarks|canon_fst|grammars|lexicon|lm|tests|tools|weights"
    text = page.read_text("utf-8")
    named = re.findall(rf"`((?:{folders})/[\w./-]*)`", text)
    modules = [
        name.replace(".", "/") for name in re.findall(r"python -m ((?:tools|benchmarks)[\w.]*\w)", text)
    ]
    missing = [name for name in named if not (CHECKOUT / name).exists()]
    missing += [
        name for name in modules if not any((CHECKOUT / (name + end)).exists() for end in ("", ".py"))
    ]
    assert missing == []


@pytest.mark.parametrize("package", ["canon_fst", "canon_fst.ocr", "canon_fst.search", "canon_fst.variants"])
def test_every_public_name_is_documented(package):
    text = "".join(page.read_text("utf-8") for page in PAGES)
    assert [name for name in import_module(package).__all__ if not re.search(rf"\b{name}\b", text)] == []


def test_commands_agree_on_their_flags():
    takes_value = {}
    for parser in parsers(make_parser()):
        assert parser.description and parser.format_help()
        for action in parser._actions:
            if action.option_strings:
                assert action.help, f"{parser.prog} {action.option_strings}"
                for flag in action.option_strings:
                    assert takes_value.setdefault(flag, action.nargs != 0) == (action.nargs != 0), flag
                assert ("-o" in action.option_strings) == ("--output" in action.option_strings), parser.prog
