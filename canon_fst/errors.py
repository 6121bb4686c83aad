import warnings
from collections.abc import Iterator
from contextlib import contextmanager

_WHILE_ON = "while working on "


class CanonError(Exception):
    """A problem that the user can fix. The message names the file, the place and the cause."""


class CanonWarning(UserWarning):
    """The work goes on, but the user should look at the file that the message names."""


def warn(message: str) -> None:
    warnings.warn(message, CanonWarning, stacklevel=2)


@contextmanager
def working_on(name: str) -> Iterator[None]:
    """Notes the file on an unexpected error. The note survives the way back from a worker process."""
    try:
        yield
    except Exception as error:
        if not isinstance(error, CanonError) and not file_of(error):
            error.add_note(_WHILE_ON + name)
        raise


def file_of(error: BaseException) -> str:
    notes = getattr(error, "__notes__", ())
    return next((note.removeprefix(_WHILE_ON) for note in notes if note.startswith(_WHILE_ON)), "")


def how_to_install(extra: str) -> str:
    return (
        f"the extra '{extra}': run pip install '.[{extra}]' in canon-fst's sources, "
        "or with your wheel's file name in place of the dot"
    )


def missing_extra(feature: str, extra: str) -> CanonError:
    return CanonError(f"{feature} needs {how_to_install(extra)}")
