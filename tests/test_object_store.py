"""Against moto's imitation of S3, on the loopback address and with made-up keys."""

import os
import subprocess
import sys
from pathlib import Path

import pytest
import s3fs
from moto.core import DEFAULT_ACCOUNT_ID
from moto.s3.models import s3_backends
from moto.server import ThreadedMotoServer

from canon_fst.cli import main
from canon_fst.jobs.mirror import Mirror

BOOKS = ["a.txt", "b [1].txt", "sub/c.txt"]


@pytest.fixture
def server(monkeypatch, tmp_path):
    server = ThreadedMotoServer("127.0.0.1", 0, verbose=False)
    server.start()
    for name in [name for name in os.environ if name.upper().startswith(("AWS_", "FSSPEC_"))]:
        monkeypatch.delenv(name)
    settings = {
        "AWS_ENDPOINT_URL": "http://{}:{}".format(*server.get_host_and_port()),
        "AWS_ACCESS_KEY_ID": "test",
        "AWS_SECRET_ACCESS_KEY": "test",
        "AWS_CONFIG_FILE": os.devnull,
        "AWS_SHARED_CREDENTIALS_FILE": os.devnull,
        "AWS_EC2_METADATA_DISABLED": "true",
        "AWS_MAX_ATTEMPTS": "1",
        "no_proxy": "127.0.0.1",
    }
    for name, value in settings.items():
        monkeypatch.setenv(name, value)
    monkeypatch.setattr(s3fs.S3FileSystem, "retries", 1)
    monkeypatch.chdir(tmp_path)
    s3fs.S3FileSystem.clear_instance_cache()
    yield server
    server.stop()
    s3_backends[DEFAULT_ACCOUNT_ID].reset()


@pytest.fixture
def store(server):
    """The same books in the folder `in` and in the bucket `library`."""
    store = s3fs.S3FileSystem(use_listings_cache=False)
    store.mkdir("library")
    for name in BOOKS:
        store.pipe_file(f"library/in/{name}", b"ein Theil")
        Path("in", name).parent.mkdir(exist_ok=True)
        Path("in", name).write_bytes(b"ein Theil")
    return store


def messages(capsys):
    return [line for line in capsys.readouterr().err.splitlines() if " HTTP/1.1" not in line]


def test_workers_mirror_a_bucket_and_resume(store):
    command = [sys.executable, "-m", "canon_fst", "normalize", "s3://library/in", "-o", "s3://library/out"]
    done = subprocess.run([*command, "--jobs", "2"], capture_output=True, text=True)
    assert done.stderr == "s3://library/out: 3 written, 0 up to date, 0 failed\n"
    assert [store.cat_file(f"library/out/{name}") for name in BOOKS] == [b"ein Teil"] * 3
    assert "3 up to date" in subprocess.run(command, capture_output=True, text=True).stderr
    assert not store.find("library/out/.canon-fst/parts")


def test_a_mistyped_bucket_is_an_error_and_is_not_created(store, cli):
    assert "there is no bucket 'libary'" in cli("normalize", "in", "-o", "s3://libary/out", status=1)
    assert store.ls("") == ["library"]


def test_a_missing_object_fails_alone(store, cli):
    message = cli("normalize", "s3://library/in/a.txt", "s3://library/in/none.txt", "-o", "out", status=1)
    assert "none.txt: cannot read" in message
    assert "1 written, 0 up to date, 1 failed" in message


@pytest.mark.parametrize(("source", "output"), [("s3://library/in", "out"), ("in", "s3://library/out")])
def test_a_store_that_goes_away_stops_the_run_with_one_message(
    store, server, monkeypatch, capsys, source, output
):
    finish, begun = Mirror.finish, []

    def finish_then_stop(mirror, book):
        begun.append(book.name)
        outcome = finish(mirror, book)
        server.stop()
        return outcome

    monkeypatch.setattr(Mirror, "finish", finish_then_stop)
    assert main(["normalize", source, "-o", output]) == 1
    (message,) = messages(capsys)
    assert "the store has gone away" in message
    assert begun == BOOKS[:2]


@pytest.mark.parametrize(("source", "output"), [("s3://library/in", "out"), ("in", "s3://library/out")])
def test_a_store_that_is_down_from_the_start_is_one_message(store, server, capsys, source, output):
    server.stop()
    assert main(["normalize", source, "-o", output]) == 1
    (message,) = messages(capsys)
    assert "Could not connect" in message
