"""Progress bars. They appear only on a terminal, so that logs and pipes get none."""

from collections.abc import Iterable
from typing import Any

from tqdm import tqdm

# Its thread would keep workers from being forked, and so from sharing the loaded model.
tqdm.monitor_interval = 0
_SECONDS_BEFORE_SHOWING = 0.5


def progress_bar(items: Iterable[Any] | None = None, **labels: Any) -> "tqdm[Any]":
    """`labels` are tqdm's, such as `desc`, `unit` and `total`."""
    return tqdm(items, leave=False, disable=None, delay=_SECONDS_BEFORE_SHOWING, **labels)
