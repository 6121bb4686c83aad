"""The commands of the OCR-D `processors`, which `ocrd-tool.json` describes."""

import sys
from importlib.util import find_spec

from canon_fst.errors import missing_extra


def correct() -> None:
    _run("Correct")


def normalize() -> None:
    _run("Normalize")


def _run(name: str) -> None:
    if not find_spec("ocrd"):
        sys.exit(f"canon-fst: {missing_extra('an OCR-D processor', 'ocrd')}")
    import click
    from ocrd.decorators import ocrd_cli_options, ocrd_cli_wrap_processor

    from canon_fst.integrations.ocrd import processors

    def command(**options: object) -> None:
        ocrd_cli_wrap_processor(getattr(processors, name), **options)

    click.command()(ocrd_cli_options(command))()
