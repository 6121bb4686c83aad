"""The build backend: setuptools, but it asks for the large packages only once it has found a compiler."""

import tomllib
from pathlib import Path

from setuptools.build_meta import *  # noqa: F403

from install.progress import tell
from install.toolchain import check_toolchain

# It is large, and the model is built without it.
_ONLY_AT_RUN_TIME = "scipy"


def get_requires_for_build_editable(config_settings: object = None) -> list[str]:
    check_toolchain()
    return []


def get_requires_for_build_wheel(config_settings: object = None) -> list[str]:
    check_toolchain()
    tell("fetching Pynini and the word lists; then come the modules and the model")
    project = tomllib.loads(Path("pyproject.toml").read_text("utf-8"))["project"]
    needed = (each for each in project["dependencies"] if not each.startswith(_ONLY_AT_RUN_TIME))
    return [*needed, *project["optional-dependencies"]["grammars"]]
