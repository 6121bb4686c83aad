"""Names what is missing for a build, before anything large is downloaded: python -m install.toolchain"""

import os
import shlex
import shutil
import sys
import sysconfig
from pathlib import Path

_OLDEST_PYTHON = (3, 11)


def check_toolchain() -> None:
    python = "{}.{}".format(*sys.version_info)
    if sys.version_info < _OLDEST_PYTHON:
        sys.exit("canon-fst needs Python {}.{} or later, but this is {}.".format(*_OLDEST_PYTHON, python))
    problems = []
    # On Windows, Python names no compiler, and setuptools looks for Microsoft's by itself.
    for language, variable in (("C++", "CXX"), ("C", "CC")):
        command = shlex.split(os.environ.get(variable) or sysconfig.get_config_var(variable) or "")
        if command and not shutil.which(command[0]):
            problems.append(
                f"canon-fst needs a {language} compiler, but '{command[0]}' was not found. Install one "
                f"(on Debian or Ubuntu: apt install g++), or name yours in the variable {variable}."
            )
    headers = Path(sysconfig.get_path("include"))
    if not (headers / "Python.h").exists():
        problems.append(
            f"canon-fst needs Python's headers, but {headers} has no Python.h. Install them "
            f"(on Debian or Ubuntu: apt install python{python}-dev)."
        )
    if problems:
        sys.exit("\n".join(problems))


if __name__ == "__main__":
    check_toolchain()
