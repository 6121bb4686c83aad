import gzip
import json
import socket
import threading
import time
from contextlib import suppress
from pathlib import Path

import httpx
import psutil
import pytest

from canon_fst.cli import serve
from canon_fst.server import schemas

TEXT = "Jch gieng bey der Thuͤr hinaus / vnd wir kamen wider heim.\r\nWas haſtu ge-\r\nthan? <b>&"
TEI = "<TEI><text><p>Ein <hi>T</hi>heil bey der Thür.</p></text></TEI>"


def cause(response, status):
    assert response.status_code == status, response.text
    return response.json()["detail"]


def test_normalize_answers_as_the_command_line(server, cli):
    answer = server.post("/api/normalize", json={"text": TEXT}).json()
    schemas.NormalizedText.model_validate(answer)
    assert answer["modern"] == cli("normalize", stdin=TEXT)
    tokens = [json.loads(line) for line in cli("normalize", "--to", "jsonl", stdin=TEXT).splitlines()]
    assert answer["tokens"] == [token | {"file": "text"} for token in tokens]
    assert server.post("/api/normalize", json={"text": "ſeyn", "method": "xlit"}).json()["modern"] == "seyn"
    assert server.post("/api/normalize", json={"text": ""}).json() == {"modern": "", "tokens": []}


@pytest.mark.parametrize("writer", ["text", "csv", "html", "tei", "tei-choice", "tcf", "conllu"])
def test_convert_gives_the_bytes_of_the_command_line(server, cli, writer):
    Path("ü.xml").write_bytes(gzip.compress(TEI.encode("utf-16")))
    response = server.post(
        "/api/convert", files={"file": ("ü.xml", Path("ü.xml").read_bytes())}, data={"to": writer}
    )
    assert response.content.decode() == cli("normalize", "ü.xml", "--to", writer)
    assert "filename*=UTF-8''%C3%BC.modern." in response.headers["content-disposition"]


def test_corrections(server):
    def convert(corrections):
        return server.post("/api/convert", files={"file": TEI.encode(), "corrections": corrections})

    assert '<w norm="&lt;Tor&gt;">Thür</w>' in convert(b'{"4": "<Tor>"}').text
    assert "no token 6" in cause(convert(b'{"6": "Tor"}'), 400)
    assert "corrections: 4" in cause(convert(b'{"4": "a\\tb"}'), 400)


def test_saved_corrections_must_all_find_their_place(server):
    def convert(*olds):
        listed = [{"before": "", "old": old, "after": "vns", "new": "mit"} for old in olds]
        work = json.dumps({"format": "canon-fst corrections", "version": 1, "corrections": listed})
        return server.post("/api/convert", files={"file": b"bey vns", "corrections": work.encode()})

    assert convert("bey").text == "mit uns"
    assert "lacks 1 of its 6 places" in cause(convert(*["bey"] * 5, "vor"), 400)
    assert "belongs to another text" in cause(convert("vor"), 400)


@pytest.mark.parametrize(("questions", "answers"), [(b"[[1]]", b"[]"), (b"[]", b"{"), (b"[]", b'[[0, "x"]]')])
def test_the_agenda_refuses_what_the_page_would_not_send(server, questions, answers):
    assert "answers" in cause(
        server.post("/page/agenda", files={"questions": questions, "answers": answers}), 400
    )


def test_explain(server):
    answer = server.get("/api/explain", params={"word": "Theyl"}).json()
    best = answer["candidates"][0]
    assert (best["text"], [rule["position"] for rule in best["rules"]]) == ("Teil", [0, 3])
    assert best["rules"][0]["rule"] in answer["report"]


def test_ocr_suggestions(server):
    first = server.get("/api/ocr", params={"word": "Freyheir"}).json()["suggestions"][0]
    assert (first["historical"], first["modern"]) == ("Freyheit", "Freiheit")
    assert first["ocr_trace"] == [{"left": "t", "right": "r", "position": 7}]
    assert "edits" in cause(server.get("/api/ocr", params={"word": "a", "edits": 3}), 422)


def test_search_takes_filters_and_offers_the_nearest_words(server):
    def search(query, **parameters):
        return server.get("/api/search", params={"query": query, **parameters})

    first, *_ = lines = search("Tei*").json()["lines"]
    early = search("Tei*", until=first["year"], file=first["file"], compounds=True).json()
    assert first in early["lines"]
    assert early["total"] == sum(usage["count"] for usage in early["timeline"]) < len(lines)
    assert search("Teik").json()["nearest"][0] == {"query": "Teil", "total": search("Teil").json()["total"]}
    assert "no file that fits" in cause(search("Teil", file="/tmp"), 400)


def test_search_and_expand(server, small_server):
    found = server.get("/api/search", params={"query": "Teil", "limit": 1, "offset": 3}).json()
    (line,) = found["lines"]
    assert (found["total"], line["file"], line["page"], line["match"]) == (5, "1790_brief.txt", "2", "Theil")
    assert {"year": 1790, "spelling": "theil", "count": 2} in found["timeline"]
    attested = server.get("/api/expand", params={"word": "gehen", "by": "lemma"}).json()
    assert [(each["text"], each["count"]) for each in attested["spellings"]] == [("geht", 1), ("gieng", 1)]
    generated = small_server.get("/api/expand", params={"word": "Teil"}).json()
    assert not generated["attested"]
    assert "Theil" in [each["text"] for each in generated["spellings"]]
    assert "no index" in cause(small_server.get("/api/search", params={"query": "Teil"}), 404)


def test_health_and_description(server):
    health = server.get("/api/health").json()
    assert (health["status"], health["most_bytes"]) == ("ok", 32_000_000)
    assert health["index"] == {"files": 3, "words": 27, "stale_files": 0, "has_lemmas": True}
    assert {"/api/normalize", "/api/ocr", "/query"} <= server.get("/openapi.json").json()["paths"].keys()


@pytest.mark.parametrize(
    ("route", "request_", "status", "expected"),
    [
        ("/api/normalize", {"json": {}}, 422, "text: Field required"),
        ("/api/normalize", {"json": {"text": "a", "method": "x"}}, 422, "method: Input should be 'id'"),
        ("/api/normalize", {"json": {"text": "a", "profile": "x"}}, 400, "no profile 'x'"),
        ("/api/normalize", {"json": {"text": "a\0"}}, 400, "control byte"),
        ("/api/normalize", {"content": b"{", "headers": {"content-type": "application/json"}}, 422, "JSON"),
        (
            "/api/normalize",
            {"content": rb'{"text": "\ud800"}', "headers": {"content-type": "application/json"}},
            400,
            "surrogate",
        ),
        ("/api/normalize", {"data": {"text": "a"}}, 422, "application/json"),
        ("/api/convert", {"files": {"file": ("a.xml", b"<TEI><text>")}}, 400, "a.xml:1: malformed XML"),
        ("/api/convert", {"files": {"file": b"a\x81"}}, 400, "such as encoding=windows-1252"),
        ("/api/convert", {"files": {"file": b"\x1f\x8bab"}}, 400, "damaged gzip"),
        ("/api/convert", {"files": {"file": b"a"}, "data": {"to": "page"}}, 400, "to=page needs page input"),
    ],
)
def test_bad_requests_name_their_cause(server, route, request_, status, expected):
    assert expected in cause(server.post(route, **request_), status)


def test_no_request_names_a_file(server, tmp_path):
    (table := tmp_path / "mine.tsv").write_text("Thür\tGeheimnis\n", "utf-8")
    assert "Extra inputs" in cause(
        server.post("/api/normalize", json={"text": "", "exceptions": str(table)}), 422
    )
    upload = server.post(
        "/api/convert", files={"file": (str(table), "Thür".encode())}, data={"exceptions": str(table)}
    )
    assert upload.text.startswith("Thür\tTür\t")
    assert "file" in cause(server.post("/api/convert", data={"file": str(table)}), 422)
    entity = f'<!DOCTYPE TEI [<!ENTITY e SYSTEM "{table.as_uri()}">]><TEI><text>&e;</text></TEI>'
    assert "never fetched" in cause(server.post("/api/convert", files={"file": entity.encode()}), 400)
    assert server.get("/static/..%2Fapp.py").status_code == 404


def test_too_large_a_request_is_refused_before_its_body_comes(small_server):
    with socket.create_connection((small_server.base_url.host, small_server.base_url.port), 10) as connection:
        connection.sendall(b"POST /query HTTP/1.1\r\nHost: localhost\r\nContent-Length: 1000001\r\n\r\n")
        assert connection.recv(100).startswith(b"HTTP/1.1 413")


def test_the_limit_holds_for_streams_and_gzip(small_server):
    for route in ("/query", "/api/normalize"):
        assert "larger than 1 MB" in cause(small_server.post(route, content=iter([b"a " * 300_000] * 2)), 413)
    packed = {"file": gzip.compress(b"a " * 600_000)}
    assert "unpacked" in cause(small_server.post("/api/convert", files=packed), 413)


def test_only_known_host_names_are_answered(small_server):
    assert "--allow-host" in cause(small_server.get("/", headers={"host": "other.example"}), 403)
    for host in ("localhost:80", "texts.example", "[::1]:80"):
        assert small_server.get("/", headers={"host": host}).status_code == 200


def workers(server):
    """Only those that run their own program: suspending one before that would suspend the server."""
    found = set()
    for child in psutil.Process(server.pid).children():
        with suppress(psutil.NoSuchProcess):
            if "--multiprocessing-fork" in child.cmdline():
                found.add(child)
    return found


def wait_for(condition):
    deadline = time.monotonic() + 30
    while not (result := condition()):
        assert time.monotonic() < deadline
        time.sleep(0.02)
    return result


BOOK = ("Ein Theil bey der Thür. " * 50_000).encode()


def test_short_requests_pass_a_long_one_and_a_dead_worker_is_reported(server):
    before, answers = workers(server), []
    address = server.base_url.join("/api/convert")
    long = threading.Thread(
        target=lambda: answers.append(httpx.post(address, files={"file": BOOK}, timeout=60, trust_env=False))
    )
    long.start()
    (busy,) = wait_for(lambda: workers(server) - before)
    busy.suspend()  # The book now takes for ever.
    try:
        assert server.get("/query", params={"q": "Thür", "fmt": "raw"}).text == "Tür\n"
        assert not answers
    finally:
        busy.kill()
        long.join()
    assert "worker process died" in cause(answers[0], 503)
    assert server.post("/api/convert", files={"file": BOOK}).text == "Ein Teil bei der Tür. " * 50_000


def test_work_ends_when_its_client_leaves(server):
    before = workers(server)
    with socket.create_connection((server.base_url.host, server.base_url.port), 10) as connection:
        connection.sendall(
            b"POST /query HTTP/1.1\r\nHost: localhost\r\nContent-Length: %d\r\n\r\n%b" % (len(BOOK), BOOK)
        )
        (busy,) = wait_for(lambda: workers(server) - before)
        busy.suspend()
    wait_for(lambda: busy not in workers(server))


def test_start_up_errors(server, cli, monkeypatch):
    assert "cannot listen on 127.0.0.1" in cli("serve", "--port", server.base_url.port, status=1)
    assert "no index here" in cli("serve", "--port", 0, "--index", "none.db", status=1)
    monkeypatch.setattr(serve, "find_spec", lambda _: None)
    assert "needs the extra 'serve'" in cli("serve", status=1)
