import json
from urllib.parse import quote
from xml.etree import ElementTree

import pytest

ID = "{http://www.w3.org/XML/1998/namespace}id"


def get(server, **parameters):
    response = server.get("/query", params=parameters)
    assert response.status_code == 200, response.text
    return response.text


def tokens(text):
    return [token for sentence in json.loads(text)["body"] for token in sentence["tokens"]]


def test_a_json_client_gets_its_tokens_back_one_for_one(server):
    sentences = [["Wir", "kamen", "zu", "ſammen", "bey", "der", "Thuͤr."], [], ["haſtu", "", " a\tb ", "%%"]]
    body = [{"n": 1, "tokens": [{"text": text, "id": text} for text in sentence]} for sentence in sentences]
    options = "qname=qd&a=default&exlex_enabled=1&static_enabled=0&clean=1&ifmt=json&ofmt=json"
    response = server.post(f"/query?{options}", files={"qd": json.dumps({"body": body}).encode()})
    assert response.headers["content-type"] == "application/json"
    answer = response.json()["body"]
    assert [[token["text"] for token in sentence["tokens"]] for sentence in answer] == sentences
    assert all(token["id"] == token["text"] and "word" in token["moot"] for token in tokens(response.text))
    assert answer[0]["tokens"][1]["moot"] == {"word": "kamen", "tag": "VVFIN", "lemma": "kommen"}
    assert answer[0]["tokens"][6]["xlit"] == {"latin1Text": "Thür.", "isLatin1": 0, "isLatinExt": 1}
    assert (answer[2]["n"], answer[2]["tokens"][0]["moot"]["word"]) == (1, "hast_du")


def test_every_way_to_send_a_document(server):
    document, expected = "bey\nder\nThür\n\nvnd\n", "bei der Tür\nund\n"
    assert get(server, qd=document, ofmt="raw") == expected
    assert server.post("/query", data={"qd": document, "ofmt": "raw"}).text == expected
    assert server.post("/query?ofmt=raw", data={"qd": document, "ofmt": "json"}).text == expected
    assert server.post("/query", files={"qd": (None, document), "ofmt": (None, "raw")}).text == expected
    assert server.post("/query?ofmt=raw", content=document.encode("utf-16")).text == expected
    assert server.get(f"/query?ofmt=raw&qd={quote(document, encoding='latin-1')}").text == expected
    assert get(server, q="Thür", qd="vnd", fmt="json", format="raw", colour="blue") == "Tür\n"
    assert server.head("/query").status_code == 200


def test_a_long_form_is_read_whole(server):
    answer = server.post("/query", data={"q": "Die Thür. " * 12_000, "fmt": "raw"})
    assert answer.text == "Die Tür .\n" * 12_000


LINES = {
    "tt": "bey\t[xlit] l1=1 lx=1 l1s=bey\t[moot/word] bei\t[moot/tag] APPR\t[moot/lemma] bei\n",
    "text": "bey\n\t+[xlit] l1=1 lx=1 l1s=bey\n\t+[moot/word] bei\n",
    "csv": "bey\tbey\tbei\tAPPR\tbei\nuns\t",
    "tj": 'bey\t{"text":"bey",',
    "xlist": "bey\tbey\nuns\tuns\n\n",
    "conllu": "1\tbey\tbei\t_\tAPPR\t_\t_\t_\t_\tTranslit=bey|norm=bei\n",
    "tcf": '<correction tokenIDs="w1" operation="replace">bei</correction>',
    "tei-ling": '<s xml:id="s1"><w xml:id="w1" norm="bei" lemma="bei" pos="APPR">bey</w>',
    "cab-xml": '<w text="bey"><xlit latin1Text="bey" isLatin1="1" isLatinExt="1"/><moot word="bei"',
    "txml": '<w t="bey"><xlit latin1Text="bey"',
    "ftwxml": '<s>\n  <w t="bey"><moot word="bei" tag="APPR" lemma="bei"/></w>',
    "ltxml": '<w lemma="bei" pos="APPR" norm="bei">bey</w>',
}


@pytest.mark.parametrize("name", LINES)
def test_formats_are_written_and_read_back(server, name):
    written = get(server, q="bey uns", fmt=name)
    assert LINES[name] in written
    assert get(server, qd=written, ifmt=name, ofmt="raw") == "bei uns\n"
    assert LINES[name] in get(server, qd="%% a comment\nbey\nuns\n", ofmt=name)


@pytest.mark.parametrize("name", [name for name in [*LINES, "json"] if name != "xlist"])
def test_the_null_chain_converts_analyses_and_makes_none(server, name):
    given = {"word": "Pforte", "tag": "NE", "lemma": "Tor"}
    document = json.dumps({"body": [{"tokens": [{"text": "Thür", "moot": given}]}]})
    written = get(server, qd=document, ifmt="json", ofmt=name, a="null")
    assert [token["moot"] for token in tokens(get(server, qd=written, ifmt=name, ofmt="json", a="null"))] == [
        given
    ]
    odd = [
        {"text": "a", "moot": 1, "xlit": [], "eqrw": [1], "other": 2, "<": {"": []}},
        {"text": "<", "moot": {"word": []}},
    ]
    assert get(server, qd=json.dumps({"body": [{"tokens": odd}]}), ifmt="json", ofmt=name, a="null")


def test_the_null_chain_keeps_fields_that_we_never_write(server):
    line = "bey\t0 3\t[rw] bei <1.25>\t[moot/word] bei\t[morph/safe] 0\t[dmoot/tag] bei\tfree\n\n"
    assert get(server, qd=get(server, qd=line, ofmt="tj", a="null"), ifmt="tj", ofmt="tt", a="null") == line
    assert tokens(get(server, q="bey", fmt="json", a="null")) == [{"text": "bey"}]


@pytest.mark.parametrize(
    ("alias", "name"),
    [
        ("conll-u", "conllu"),
        ("tcf-xml", "tcf"),
        ("teiling", "tei-ling"),
        ("tei ling", "tei-ling"),
        ("JSON-XS", "json"),
        ("xml", "txml"),
        ("ftei", "ftxml"),
    ],
)
def test_aliases(server, alias, name):
    assert get(server, q="bey", fmt=alias) == get(server, q="bey", fmt=name)


def test_tcf_has_the_layers_that_its_name_asks_for(server):
    answers = (get(server, q="bey", fmt=name) for name in ("tcf-tok", "tcf-pos", "tcf-orth"))
    layers = [("<lemmas>" in answer, "<orthography>" in answer) for answer in answers]
    assert layers == [(False, False), (True, False), (False, True)]


def test_xml_is_tei_with_the_analyses_inside_each_word(server):
    source = (
        '<TEI xmlns="http://www.tei-c.org/ns/1.0"><text><p>Die Thuͤ-<fw>re</fw>re &amp; '
        '<w xml:id="w1" n="1">bey</w> <hi>vnd</hi>.</p></text></TEI>'
    )
    answer = server.post("/query?a=caberr&fmt=xml&clean=1&pretty=1&raw=1&qname=qd", content=source).text
    for text in (answer, get(server, qd=answer, fmt="teiws")):
        root = ElementTree.fromstring(text)
        assert "".join(root.itertext()) == "Die Thuͤ-rere & bey vnd."
        words = [word for word in root.iterfind(".//{*}w") if word.get("t")]
        analyses = [
            (word.get("t"), *(moot.get("word") for moot in word.findall("{*}moot"))) for word in words
        ]
        assert analyses[1:5] == [("Thuͤre", "Türe"), ("&", "&"), ("bey", "bei"), ("vnd", "und")]
        assert (words[3].get(ID), words[3].get("n"), words[4].get("norm")) == ("w1", "1", None)
        assert words[1].find("{*}xlit").get("latin1Text") == "Thüre"
        assert "-xid" in words[1].get("mapclass")
    assert tokens(get(server, qd=answer, ifmt="teiws", ofmt="json", a="null"))[0]["moot"]["tag"] == "ART"
    assert "<xlit" not in get(server, qd=source, fmt="tei-fast")
    flat = get(server, qd='<doc><s id="a"><w text="bey"/></s></doc>', fmt="xml")
    assert '<s id="a">\n  <w text="bey"><xlit' in flat


def test_caberr_adds_the_class_of_each_mapping(server):
    kept, changed = tokens(get(server, q="iſt gethan", a="caberr", fmt="json", clean=1))
    assert kept["mapclass"] == "-exlex,-id,+xid,+msafe,+moota,-mootxy"
    assert (changed["moot"]["word"], changed["mapclass"][6:]) == ("getan", ",-id,-xid,-msafe,+moota,-mootxy")


def test_tokens_are_never_merged(server):
    text = "Sie kamen zu ſammen vnd aſſen."
    written = get(server, q=text, fmt="conllu", a="null")
    for answer in (get(server, q=text, fmt="json"), get(server, qd=written, ifmt="conllu", ofmt="json")):
        words = [token["moot"]["word"] for token in tokens(answer)]
        assert (len(words), words[2], all(words)) == (7, "zu", True)


def test_tei_keeps_its_markup_and_links_fragments(server):
    source = '<TEI><text><p xml:id="w1">Die Thuͤ-<fw>re</fw>re, vnd.</p></text></TEI>'
    root = ElementTree.fromstring(get(server, qd=source, fmt="tei-ling"))
    assert "".join(root.itertext()) == "Die Thuͤ-rere, vnd."
    ids = [element.get(ID) for element in root.iter() if element.tag in ("p", "s", "w")]
    assert len(set(ids)) == len(ids) == 8
    _, first, second, comma, *_ = root.iter("w")
    assert (first.get("next"), second.get("prev")) == (f"#{second.get(ID)}", f"#{first.get(ID)}")
    assert (first.get("join"), comma.get("join")) == ("right", "left")


def test_chains(server, small_server):
    names = server.get("/query/list").text.splitlines()
    assert names == sorted(names) == server.get("/query/list?fmt=json").json()
    assert {"default", "norm1.1700-1800", "expand.eqlemma"} <= set(names)
    for name in set(names) - {"null", "sub.null", "clean", "sub.xlit", "default.xlit"}:
        assert get(server, q="Theyl", a=f"dta.cab.{name}", fmt="raw") == "Teil\n"
    assert server.get("/query/list", params={"a": "^norm1?$"}).text == "norm\nnorm1\n"
    (token,) = tokens(get(server, q="Teil", a="expand.eqpho", fmt="json"))
    assert ([each["hi"] for each in token["eqpho"]], "eqrw" in token) == (["Theil", "Teil", "Theyl"], False)
    assert get(server, q="ging", a="expand.eqlemma", fmt="xlist", pretty=1) == "geht\ngieng\nging\n\n"
    assert "Theil" in get(small_server, q="Teil, haſtu!", a="expand", fmt="xlist").split("\t")
    assert tokens(get(server, q="bey", fmt="json", moot_enabled=0))[0]["moot"]["tag"] == ""


def test_headers(server):
    named = server.get("/query", params={"q": "a", "fmt": "tcf", "file": '../x"\r\nSet-Cookie: y'}).headers
    assert named["content-disposition"] == 'attachment; filename="x_Set-Cookie_y.tcf.xml"'
    assert named["content-type"].startswith("text/tcf+xml")
    raw = server.get("/query", params={"q": "a", "fmt": "json", "raw": 1}).headers
    assert (raw["content-type"], "content-disposition" in raw) == ("text/plain; charset=utf-8", False)


@pytest.mark.parametrize(
    ("address", "status", "expected"),
    [
        ("/query", 400, "no query"),
        ("/query?q=a&a=none", 404, "unknown analyzer 'none'"),
        ("/query?q=a&fmt=yaml", 400, "unknown output format 'yaml'"),
        ("/query?q=a&pretty=x", 400, "pretty"),
        ("/query?qd={&fmt=json", 400, "qd:1: malformed JSON"),
        ('/query?qd={"body":[{"tokens":[1]}]}&fmt=json', 400, "body[0].tokens[0]"),
        pytest.param("/query?qd=" + "[" * 15_000 + "&fmt=json", 400, "nested too deeply", id="nested"),
        ("/query?qd=a&fmt=tcf", 400, "malformed XML"),
        ("/query?qd=<doc><w t='a'/></doc>&fmt=ftwxml", 400, "outside every <s>"),
        ("/query?qd=<TEI/>&fmt=ftwxml", 400, "the root is <TEI>"),
        ("/query?qd=%0Aa%09{&fmt=tj", 400, "qd:2: malformed JSON"),
        ("/query/list?a=(", 400, "not a regular expression"),
    ],
    ids=lambda value: str(value)[:30],
)
def test_bad_queries_name_their_cause(server, address, status, expected):
    response = server.get(address)
    assert response.status_code == status
    assert expected in response.json()["detail"]
