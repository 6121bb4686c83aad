"""Progress that reaches the user, although pip hides all that a build prints unless it fails."""

import subprocess
import sys
from contextlib import suppress
from pathlib import Path


def tell(message: str) -> None:
    print(message, file=sys.stderr, flush=True)
    if not sys.stderr.isatty():
        with suppress(OSError), Path("/dev/tty").open("w") as terminal:
            # The escape sequence wipes pip's spinner off the line.
            terminal.write(f"\r\x1b[K  canon-fst: {message}\n")


def run_python(*arguments: str) -> None:
    """Tells each line that the program prints."""
    command = [sys.executable, "-u", *arguments]
    with subprocess.Popen(command, stdout=subprocess.PIPE, stderr=subprocess.STDOUT, text=True) as program:
        for line in program.stdout or ():
            tell(line.rstrip())
    if program.returncode:
        sys.exit(f"`python {' '.join(arguments)}` failed")
