import gzip
import os
import shutil
import signal
import subprocess
import sys
import time
import zipfile
from contextlib import ExitStack, suppress
from pathlib import Path

import fsspec
import pytest

from canon_fst.cli import main
from canon_fst.errors import CanonError
from canon_fst.io.checkout import CHECKOUT
from canon_fst.jobs.listing import list_inputs, locate
from canon_fst.jobs.mirror import Mirror, converter, recipe_of
from canon_fst.jobs.runner import on_processes

SAMPLE = (CHECKOUT / "docs" / "sample.txt").read_text("utf-8")
COMMAND = [sys.executable, "-m", "canon_fst"]
BOOKS = 12
on_linux = pytest.mark.skipif(sys.platform != "linux", reason="finds and kills processes as Linux does")


def write(path, text):
    Path(path).parent.mkdir(parents=True, exist_ok=True)
    Path(path).write_text(text, "utf-8")


def files(folder):
    visible = (path for path in Path(folder).rglob("*") if path.is_file() and ".canon-fst" not in path.parts)
    return {path.relative_to(folder).as_posix(): path.read_bytes() for path in visible}


def identities(folder):
    return {name: Path(folder, name).stat().st_mtime_ns for name in files(folder)}


def run(*arguments):
    return subprocess.run([*COMMAND, *map(str, arguments)], capture_output=True, encoding="utf-8")


def wait_until(condition):
    deadline = time.monotonic() + 120
    while not condition():
        assert time.monotonic() < deadline
        time.sleep(0.005)


def children(process):
    return list(map(int, Path(f"/proc/{process.pid}/task/{process.pid}/children").read_text().split()))


def is_running(pid):
    with suppress(OSError):
        return Path(f"/proc/{pid}/stat").read_text().rpartition(") ")[2][0] != "Z"
    return False


@pytest.fixture(scope="module")
def library(tmp_path_factory):
    """Books that take long enough to be interrupted, and what one undisturbed process makes of them."""
    top = tmp_path_factory.mktemp("library")
    for number in range(BOOKS):
        write(
            top / "in" / f"shelf{number % 3}" / f"{number}.txt", f"Buch {number}\n\n" + f"{SAMPLE}\n" * 1000
        )
    assert run("normalize", top / "in", "-o", top / "out").returncode == 0
    return top / "in", files(top / "out")


@pytest.fixture
def tree(tmp_path):
    write(tmp_path / "in/a.txt", "Er gieng.")
    write(tmp_path / "in/sub [1]/b.xml", "<TEI><text><p>die Thür</p></text></TEI>")
    write(tmp_path / "in/sub [1]/scan.png", "\0")
    write(tmp_path / "in/.git/c.txt", "hidden")
    (tmp_path / "in/d.txt.gz").write_bytes(gzip.compress(b"ein Theil"))


@pytest.fixture
def job(cli, capsys):
    """Runs a job that should succeed, and gives its summary."""

    def summary(*arguments):
        assert main(list(arguments)) == 0
        return capsys.readouterr().err.strip()

    return summary


def test_a_folder_is_mirrored(job, tree):
    summary = job("normalize", "in", "-o", "out")
    assert summary == "out: 3 written, 0 up to date, 0 failed, 1 of other kinds ignored"
    found = files("out")
    assert (found["a.txt"], found["d.txt"]) == (b"Er ging.", b"ein Teil")
    assert set(found) == {"a.txt", "d.txt", "sub [1]/b.xml"}
    assert 'norm="Tür"' in found["sub [1]/b.xml"].decode()


def test_ocr_is_corrected_over_a_tree(job):
    write("scans/1/a.txt", "Es ift kein Theil\n")
    write("scans/2/a.txt", "no< niht\n")
    assert "2 written" in job("ocr", "correct", "scans", "-o", "out", "--jobs", "2")
    assert files("out") == {"1/a.txt": b"Es ist kein Theil\n", "2/a.txt": b"noch nicht\n"}
    assert "2 up to date" in job("ocr", "correct", "scans/*/*.txt", "-o", "out")
    assert "2 written" in job("normalize", "--ocr", "scans", "-o", "out", "--jobs", "2")
    assert files("out")["1/a.txt"] == b"Es ist kein Teil\n"


def test_globs_and_files_keep_their_place_below_their_common_folder(job, tree):
    job("normalize", "in/**/*.xml", "--to", "text", "-o", "globbed")
    job("normalize", "in/a.txt", "in/sub [1]", "--to", "tsv", "-o", "named/")
    assert set(files("globbed")) == {"sub [1]/b.txt"}
    assert set(files("named")) == {"a.tsv", "sub [1]/b.tsv"}


def test_a_glob_works_below_a_folder_with_brackets(job, tree, monkeypatch):
    monkeypatch.chdir("in/sub [1]")
    assert "1 written" in job("normalize", "*.xml", "-o", "out")


@on_linux
def test_a_pipe_in_a_folder_is_reported(cli, tree):
    os.mkfifo("in/pipe.txt")
    assert "pipe.txt: is no regular file" in cli("normalize", "in", "-o", "out", status=1)


def test_a_folder_without_an_output_folder_is_streamed(cli, tree):
    assert cli("normalize", "in", "--to", "text").split() == ["Er", "ging.", "ein", "Teil", "die", "Tür"]


def test_inputs_of_one_stem_get_outputs_of_their_own(job, tree):
    write("in/a.xml", "<TEI><text>bey</text></TEI>")
    job("normalize", "in/a.*", "--to", "text", "-o", "out")
    assert {name: text.strip() for name, text in files("out").items()} == {
        "a.txt": b"Er ging.",
        "a.xml.txt": b"bei",
    }


def test_an_output_folder_inside_the_tree_is_not_read(job, tree):
    job("normalize", "in", "-o", "in/modern")
    assert "0 written, 3 up to date" in job("normalize", "in", "-o", "in/modern")


def test_no_input_is_ever_replaced(cli, tree):
    Path("link").symlink_to("in")
    before = files("in")
    assert "would replace the input" in cli("normalize", "in", "-o", "link", status=1)
    assert "a.txt: the output a.txt would replace an input" in cli(
        "normalize", "in/a.txt", "-o", "link", status=1
    )
    assert files("in") == before


def test_a_bad_file_is_reported_and_skipped(cli, tree):
    write("in/broken.xml", "<TEI>\n<text>")
    messages = cli("normalize", "in", "-o", "out", "--jobs", 2, status=1)
    assert "broken.xml:2" in messages
    assert "3 written, 0 up to date, 1 failed" in messages
    assert set(files("out")) == {"a.txt", "d.txt", "sub [1]/b.xml"}
    assert not Path("out/.canon-fst/parts").exists()


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        (["in/*.pdf", "-o", "out"], "in/*.pdf: no documents found"),
        (["-o", "out/"], "standard input has no place in a folder"),
        (["in", "--scheduler", "unused"], "need a folder for the output"),
        (["in", "-o", "in/a.txt"], "a.txt: cannot write"),
        (["in", "-o", "out", "--model", "nowhere"], "no model here"),
        (["nonesuch://x", "-o", "out"], "nonesuch://x: Protocol not known"),
    ],
)
def test_a_job_that_cannot_start_says_why(cli, tree, arguments, message):
    assert message in cli("normalize", *arguments, status=1)


def test_only_what_changed_is_redone(job, tree):
    write("own.tsv", "gieng\tlief\n")
    command = "normalize", "in", "-o", "out", "--exceptions", "own.tsv"
    job(*command)
    assert "0 written, 3 up to date" in job(*command)
    os.utime("in/a.txt")
    write("out/d.txt", "an editor's correction")
    assert "0 written" in job(*command)
    write("in/a.txt", "Sie gieng.")
    Path("out/sub [1]/b.xml").unlink()
    assert "2 written, 1 up to date" in job(*command)
    write("own.tsv", "gieng\tschritt\n")
    assert "3 written" in job(*command)
    assert files("out")["a.txt"] == b"Sie schritt."
    assert "3 written" in job(*command, "--method", "xlit")


def test_a_changed_model_is_redone(job, tree):
    write("pairs.tsv", "gieng\tging\nbey\tbei\n" * 6)
    job("train", "pairs.tsv", "-o", "model")
    job("normalize", "in", "-o", "out", "--model", "model")
    with Path("model/exceptions.tsv").open("a", encoding="utf-8") as table:
        table.write("gieng\tlief\n")
    job("compile", "model")
    assert "3 written" in job("normalize", "in", "-o", "out", "--model", "model")
    assert files("out")["a.txt"] == b"Er lief."


def test_other_file_systems_give_the_same_bytes(job, tree):
    with zipfile.ZipFile("in.zip", "w") as archive:
        for name, content in files("in").items():
            archive.writestr(name, content)
    job("normalize", "in", "--to", "jsonl", "-o", "out")
    command = "normalize", "zip://::in.zip", "--to", "jsonl", "-o", "memory://out"
    assert "3 written" in job(*command)
    assert "3 up to date" in job(*command)
    memory = fsspec.filesystem("memory")
    assert {name: memory.cat_file(f"/out/{name}") for name in files("out")} == files("out")


@on_linux
@pytest.mark.parametrize(("jobs", "sign"), [(1, signal.SIGKILL), (2, signal.SIGKILL), (2, signal.SIGINT)])
def test_a_killed_job_is_finished_by_running_again(library, tmp_path, jobs, sign):
    source, expected = library
    command = ["normalize", str(source), "-o", str(tmp_path), "--jobs", str(jobs)]
    process = subprocess.Popen([*COMMAND, *command], stderr=subprocess.PIPE, start_new_session=True)
    wait_until(lambda: any(tmp_path.glob("shelf*/*")))
    workers = children(process)
    # Ctrl-C reaches the whole group, and a kill only the parent.
    (os.killpg if sign == signal.SIGINT else os.kill)(process.pid, sign)
    assert process.communicate()[1] == b""
    wait_until(lambda: not any(map(is_running, workers)))
    finished = identities(tmp_path)
    assert 0 < len(finished) < BOOKS
    assert files(tmp_path).items() <= expected.items()
    assert f"{BOOKS - len(finished)} written, {len(finished)} up to date" in run(*command).stderr
    assert files(tmp_path) == expected
    assert finished.items() <= identities(tmp_path).items()
    assert not (tmp_path / ".canon-fst/parts").exists()


@on_linux
def test_a_dead_workers_files_are_tried_again(library, tmp_path):
    source, expected = library
    process = subprocess.Popen([*COMMAND, "normalize", source, "-o", tmp_path, "--jobs", "2"])
    wait_until(lambda: any(tmp_path.glob("shelf*/*")))
    os.kill(children(process)[0], signal.SIGKILL)
    assert process.wait() == 0
    assert files(tmp_path) == expected


class Poisoned:
    def __repr__(self):
        return "poisoned"

    def dependencies(self):
        return []

    def start(self):
        return lambda path: os._exit(1) if path.name == "a.txt" else (None, ["done"])


def test_a_file_that_kills_every_worker_fails_alone(tree, tmp_path):
    poisoned, folder = Poisoned(), locate(str(tmp_path / "out"))
    mirror = Mirror(folder, poisoned, recipe_of(poisoned))
    with mirror.opened():
        outcomes = list(on_processes(mirror, list_inputs([str(tmp_path / "in")]).inputs, 2))
    assert [outcome.error[:22] for outcome in outcomes if outcome.error] == ["a.txt: its worker died"]
    assert set(files(tmp_path / "out")) == {"d.txt", "sub [1]/b.xml"}
    with pytest.raises(CanonError, match="another model"):
        converter(poisoned, "another recipe")


@on_linux
def test_a_full_disk_stops_the_job_and_leaves_only_whole_files(library, tmp_path):
    source, expected = library
    size = 7 * len(next(iter(expected.values()))) // 2
    (tmp_path / "disk").mkdir()
    # A small file system that only this shell sees.
    isolated = ["unshare", "--user", "--map-root-user", "--mount", "sh", "-c"]
    mount = f"mount -t tmpfs -o size={size} tmpfs {tmp_path}/disk"
    if not shutil.which("unshare") or subprocess.run([*isolated, mount], capture_output=True).returncode:
        pytest.skip("cannot make a small file system here")
    script = f'{mount} && "$@"; status=$?; cp -a {tmp_path}/disk {tmp_path}/out; exit $status'
    command = [*isolated, script, "sh", *COMMAND, "normalize", source, "-o", tmp_path / "disk"]
    done = subprocess.run(command, capture_output=True, encoding="utf-8")
    assert done.returncode == 1
    assert done.stderr.endswith("cannot write: No space left on device; make room and run again\n")
    assert len(files(tmp_path / "out")) == 3
    assert "9 written, 3 up to date" in run("normalize", source, "-o", tmp_path / "out").stderr
    assert files(tmp_path / "out") == expected


@on_linux
def test_a_cluster_that_loses_a_worker_gives_the_same_bytes(library, tmp_path):
    distributed = pytest.importorskip("distributed")
    source, expected = library
    with ExitStack() as stack:
        cluster = distributed.LocalCluster(
            n_workers=0, host="127.0.0.1", dashboard_address=None, processes=True
        )
        address = stack.enter_context(cluster).scheduler_address
        worker = [sys.executable, "-m", "distributed.cli.dask_worker", address, "--host", "127.0.0.1"]
        worker += ["--nthreads", "1", "--no-nanny", "--no-dashboard", "--local-directory", tmp_path / "dask"]
        workers = [subprocess.Popen(worker, stderr=subprocess.DEVNULL) for _ in range(2)]
        for process in workers:
            stack.callback(process.wait)
            stack.callback(process.kill)
        wait_until(lambda: len(cluster.scheduler.workers) == 2)
        command = [*COMMAND, "normalize", source, "-o", tmp_path / "out", "--scheduler", address]
        client = subprocess.Popen(command)
        wait_until(lambda: any(tmp_path.glob("out/shelf*/*")) or client.poll() is not None)
        workers[0].kill()
        assert len(files(tmp_path / "out")) < BOOKS
        assert client.wait() == 0
    assert files(tmp_path / "out") == expected


def test_jobs_give_the_same_bytes_for_one_file(cli, library):
    source, expected = library
    assert cli("normalize", source / "shelf0/0.txt", "--jobs", 2).encode() == expected["shelf0/0.txt"]
