"""What the installed canon-fst offers to programs. At a release, record it:

python tests/promises/offer.py > tests/promises/releases/VERSION.json
"""

import argparse
import dataclasses
import inspect
import json
import re
from importlib import import_module

from canon_fst import Normalizer
from canon_fst.cli import make_parser

MODULES = ["canon_fst", "canon_fst.ocr", "canon_fst.search", "canon_fst.variants"]
# Only canon-fst makes these, from objects that are not public.
NOT_CONSTRUCTED = {"canon_fst.ocr.Profile"}
PROTOCOLS = {"__call__", "__enter__", "__exit__", "__iter__", "__len__", "__getitem__"}


def parameters(function):
    """Name, kind and perhaps default. Annotations are left out, since they name private modules."""
    return [
        [each.name, each.kind.name, *([] if each.default is each.empty else [repr(each.default)])]
        for each in inspect.signature(function).parameters.values()
    ]


def members(kind):
    fields = [field.name for field in dataclasses.fields(kind)] if dataclasses.is_dataclass(kind) else []
    fields += re.findall(r"self\.(\w+)(?::[^=\n]+|,[^=\n(]+)? = ", inspect.getsource(kind))
    own = (name for base in kind.__mro__ if base.__module__.startswith("canon_fst") for name in vars(base))
    return sorted(name for name in {*fields, *own} if name in PROTOCOLS or not name.startswith("_"))


def python_names():
    for module in map(import_module, MODULES):
        for name in module.__all__:
            value, path = getattr(module, name), f"{module.__name__}.{name}"
            is_error = isinstance(value, type) and issubclass(value, Exception)
            facts = {} if is_error or path in NOT_CONSTRUCTED else {"parameters": parameters(value)}
            # Programs unpack a named tuple, so it cannot even grow.
            yield path, facts | ({"unpacks to": list(value._fields)} if hasattr(value, "_fields") else {})
            for member in members(value) if isinstance(value, type) else ():
                method = getattr(value, member, None)
                yield (
                    f"{path}.{member}",
                    {"parameters": parameters(method)} if inspect.isroutine(method) else {},
                )


def commands(parser, path):
    places = []
    for action in parser._actions:
        if isinstance(action, argparse._SubParsersAction):
            for name, inner in action.choices.items():
                yield from commands(inner, f"{path} {name}")
        elif not action.option_strings:
            places.append(action.nargs)
        for flag in set(action.option_strings) - {"-h", "--help"}:
            facts = {"takes": action.nargs, "repeats": isinstance(action, argparse._AppendAction)}
            yield f"{path} {flag}", facts | ({"choices": sorted(action.choices)} if action.choices else {})
    required = sorted(action.option_strings[-1] for action in parser._actions if is_needed_flag(action))
    yield path, {"arguments": places, "required": required}


def is_needed_flag(action):
    return action.option_strings and action.required


def routes():
    from canon_fst.server.app import create_app
    from canon_fst.server.config import Config

    description = create_app(Config(Normalizer(method="id")._pipeline.settings, None, 1, 1000)).openapi()

    def resolved(schema):
        name = schema.get("$ref", "").rpartition("/")[2]
        return description["components"]["schemas"][name] if name else schema

    def fields(schema, prefix=""):
        """Nested names, as `tokens.modern`."""
        schema = resolved(schema)
        for inner in (*schema.get("anyOf", ()), *filter(None, [schema.get("items")])):
            yield from fields(inner, prefix)
        for name, inner in schema.get("properties", {}).items():
            yield prefix + name
            yield from fields(inner, f"{prefix}{name}.")

    def schemas(part):
        return [resolved(content.get("schema", {})) for content in part.get("content", {}).values()]

    for path, methods in description["paths"].items():
        for method, route in methods.items():
            query, bodies = route.get("parameters", []), schemas(route.get("requestBody", {}))
            required = [each["name"] for each in query if each.get("required")]
            facts = {
                "accepts": [each["name"] for each in query] + [name for b in bodies for name in fields(b)],
                "required": required + [name for body in bodies for name in body.get("required", ())],
                "answers": [name for schema in schemas(route["responses"]["200"]) for name in fields(schema)],
            }
            yield f"{method.upper()} {path}", {name: sorted(set(names)) for name, names in facts.items()}


def offer():
    return dict(sorted([*python_names(), *commands(make_parser(), "canon-fst"), *routes()]))


if __name__ == "__main__":
    lines = (
        f"{json.dumps(name)}: {json.dumps(facts, ensure_ascii=False)}" for name, facts in offer().items()
    )
    print("{", ",\n".join(lines), "}", sep="\n")
