import argparse
from importlib.util import find_spec

from canon_fst.cli import options
from canon_fst.errors import missing_extra

_PORT, _MEGABYTES = 8000, 32


def add_to(add_parser: options.AddParser) -> None:
    summary = "run a web service with a JSON API, CAB's /query and a page to try it on"
    parser = add_parser("serve", help=summary, description=summary)
    parser.add_argument("--host", default="127.0.0.1", help="default: 127.0.0.1, this machine only")
    parser.add_argument(
        "--port", type=_port, default=_PORT, metavar="N", help=f"0 picks a free one (default: {_PORT})"
    )
    parser.add_argument("--index", metavar="PATH", help="made by `canon-fst index`, to search and expand in")
    options.add_model_options(parser)
    options.add_editors_choices(parser)
    parser.add_argument(
        "--jobs",
        type=options.at_least(1),
        default=1,
        metavar="N",
        help="processes for each size of request (default: 1)",
    )
    parser.add_argument(
        "--max-megabytes",
        type=options.at_least(1),
        default=_MEGABYTES,
        metavar="N",
        help=f"the largest request (default: {_MEGABYTES})",
    )
    parser.add_argument(
        "--allow-host",
        action="append",
        default=[],
        metavar="NAME",
        help="a further name to answer to, such as a proxy's; may be repeated",
    )
    parser.set_defaults(run=run)


def _port(text: str) -> int:
    if not text.isdecimal() or int(text) > 65535:
        raise argparse.ArgumentTypeError(f"'{text}' is not a port from 0 to 65535")
    return int(text)


def run(arguments: argparse.Namespace) -> None:
    if not all(map(find_spec, ("fastapi", "uvicorn", "python_multipart"))):
        raise missing_extra("serve", "serve")
    from canon_fst.server.app import serve
    from canon_fst.server.config import Config

    config = Config(
        options.settings(arguments, "hmm"),
        arguments.index,
        arguments.jobs,
        arguments.max_megabytes * 1_000_000,
        tuple(arguments.allow_host),
    )
    serve(config, arguments.host, arguments.port)
