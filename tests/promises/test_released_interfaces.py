"""The first promise: programs that were written against a release keep working."""

import json
import tomllib
from pathlib import Path
from pkgutil import resolve_name

import pytest
from fastapi.testclient import TestClient
from offer import offer

from canon_fst.io.checkout import CHECKOUT
from canon_fst.normalize.pipeline import Settings
from canon_fst.server.app import create_app
from canon_fst.server.config import Config

RELEASES = sorted(Path(__file__).with_name("releases").glob("*.json"))


def takes_the_same_calls(old, new):
    """Arguments keep their names, places and defaults. A new one needs a default."""
    now = {name: (place, kind, default) for place, (name, kind, *default) in enumerate(new)}
    for place, (name, kind, *default) in enumerate(old):
        if name not in now:
            return False
        new_place, new_kind, new_default = now.pop(name)
        is_reached = (new_place, new_kind) == (place, kind) or kind == "KEYWORD_ONLY"
        if not is_reached or default not in ([], new_default):
            return False
    return all(default or kind.startswith("VAR_") for _, kind, default in now.values())


def takes_the_same_arguments(old, new):
    """As argparse counts them: None is exactly one."""
    wider = {None: ("?", "+", "*"), "?": ("*",), "+": ("*",)}
    kept = all(now == then or now in wider.get(then, ()) for then, now in zip(old, new, strict=False))
    return kept and len(new) >= len(old) and set(new[len(old) :]) <= {"?", "*"}


STILL_HOLDS = {
    "parameters": takes_the_same_calls,
    "arguments": takes_the_same_arguments,
    "takes": lambda old, new: new == old or (old, new) == (None, "?"),
    "unpacks to": lambda old, new: new == old,
    "repeats": lambda old, new: new >= old,
    "required": lambda old, new: set(new) <= set(old),
    **dict.fromkeys(["choices", "accepts", "answers"], lambda old, new: set(new) >= set(old)),
}


def breaks(released, today):
    for name, facts in released.items():
        if name not in today:
            yield f"{name} is gone"
            continue
        for fact, old in facts.items():
            # A flag without a list of choices takes any value.
            new = today[name].get(fact, old if fact == "choices" else None)
            if new != old and (fact not in today[name] or not STILL_HOLDS[fact](old, new)):
                yield f"{name}: {fact} was {old} and is {new}"


@pytest.mark.parametrize("release", RELEASES, ids=lambda path: path.stem)
def test_every_released_name_flag_and_route_stays(release):
    assert list(breaks(json.loads(release.read_bytes()), offer())) == []


TEXT, LIMIT = ["text", "POSITIONAL_OR_KEYWORD"], ["k", "POSITIONAL_OR_KEYWORD", "1"]


@pytest.mark.parametrize(
    ("fact", "old", "new", "is_broken"),
    [
        ("parameters", [TEXT], [TEXT, LIMIT], False),
        ("parameters", [TEXT], [TEXT, LIMIT[:2]], True),
        ("parameters", [TEXT, LIMIT], [TEXT], True),
        ("parameters", [TEXT, LIMIT], [TEXT, ["k", "KEYWORD_ONLY", "1"]], True),
        ("parameters", [TEXT, LIMIT], [TEXT, [*LIMIT[:2], "2"]], True),
        ("arguments", ["+"], ["*"], False),
        ("arguments", ["*"], ["+"], True),
        ("choices", ["tei", "text"], ["text"], True),
        ("required", [], ["--output"], True),
    ],
)
def test_the_comparison_tells_growth_from_a_break(fact, old, new, is_broken):
    assert any(breaks({"name": {fact: old}}, {"name": {fact: new}})) == is_broken


@pytest.mark.parametrize(
    "route", ["GET /", "GET /docs", "GET /openapi.json", "HEAD /query", "POST /query/list"]
)
def test_routes_that_the_description_leaves_out_stay(route):
    client = TestClient(create_app(Config(Settings(), None, 1, 1000)), "http://localhost")
    assert client.request(*route.split()).status_code == 200


def test_the_command_and_the_spacy_factory_keep_their_names():
    project = tomllib.loads((CHECKOUT / "pyproject.toml").read_text("utf-8"))["project"]
    assert callable(resolve_name(project["scripts"]["canon-fst"]))
    assert {"annotate", "cluster", "grammars", "serve", "spacy", "variants", "all"} <= set(
        project["optional-dependencies"]
    )
    spacy = pytest.importorskip("spacy")
    resolve_name(project["entry-points"]["spacy_factories"]["canon_fst"])
    settings = spacy.Language.get_factory_meta("canon_fst").default_config
    assert {"model", "profile", "exceptions", "keep_case"} <= set(settings)
