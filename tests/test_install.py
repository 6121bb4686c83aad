import os
import pty
import subprocess
import sys

import pytest

from canon_fst.io.checkout import CHECKOUT
from install import backend, toolchain
from install.description import without_local_links


@pytest.mark.parametrize(
    "hook", [backend.get_requires_for_build_wheel, backend.get_requires_for_build_editable]
)
def test_a_missing_compiler_is_named_before_the_large_packages_are_asked_for(monkeypatch, hook):
    monkeypatch.setenv("CXX", "no-such-c++ -pthread")
    with pytest.raises(SystemExit, match=r"needs a C\+\+ compiler, but 'no-such-c\+\+' was not found"):
        hook()


def test_missing_headers_are_named(monkeypatch, tmp_path):
    monkeypatch.setattr(toolchain.sysconfig, "get_path", lambda name: tmp_path)
    with pytest.raises(SystemExit, match=r"has no Python\.h.*apt install python3\.\d+-dev"):
        toolchain.check_toolchain()


def test_progress_reaches_the_terminal_while_the_output_is_captured():
    screen, terminal = pty.openpty()
    program = (
        f"open({os.ttyname(terminal)!r}, 'r+b', 0); "  # A new session takes the first terminal that it opens.
        "from install.progress import run_python; run_python('-c', 'print(6 * 7); 1 / 0')"
    )
    done = subprocess.run(
        [sys.executable, "-c", program], cwd=CHECKOUT, capture_output=True, text=True, start_new_session=True
    )
    os.set_blocking(screen, False)
    shown = os.read(screen, 1000)
    os.close(screen)
    os.close(terminal)
    assert b"canon-fst: 42" in shown
    assert done.returncode == 1
    assert "ZeroDivisionError" in done.stderr


def test_the_description_names_files_instead_of_linking_to_them():
    readme = "![A page](docs/page.png)\n\n[Rules](docs/a.md#b), [NOTICE](NOTICE), [this](#up), [It](https://a.example)\n"
    assert without_local_links(readme).startswith(
        "Rules (`docs/a.md`), NOTICE, this, [It](https://a.example)\n"
    )
