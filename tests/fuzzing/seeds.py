# ruff: noqa: E501 (markup reads best unbroken)
"""What fuzzing starts from. A seed should use all that its parser knows."""

import json

from tests.formats.docx.packages import BOLD, members, paragraph, run
from tests.formats.layout import sheets
from tests.formats.layout.sheets import alto_block, box, characters, line, reading, region, span, string, word
from tests.fuzzing import documents, others

_DECLARATION = '<?xml version="1.0" encoding="UTF-8"?>\n'
_ROW = "\t_" * 8 + "\n"
_CONLLU = [
    "# global.columns = ID FORM LEMMA UPOS XPOS FEATS HEAD DEPREL DEPS MISC\n"
    f"1-2\tvm{_ROW}1\tſo{_ROW}2\tm{_ROW}2.1\tx{_ROW}\n# text = a\n1\tzu{_ROW}2\tſammen{_ROW}\n1\thaſtu{_ROW}",
    "# global.columns = FORM X:Y MISC\r\nWiſ-<lb/>ſen\ta|b\tSpaceAfter=No\r\n#\t_\tnorm=a\r\n\r\nſo\t_\t_\r\n",
]
_TEI = [
    "<TEI><text><p><hi>W</hi>iſ-<lb/><fw>a</fw>ſen &amp; <note>n</note><w>ſo</w></p></text></TEI>",
    '<!DOCTYPE TEI [<!ENTITY e "ſo. Und">]><TEI xmlns="http://www.tei-c.org/ns/1.0"><teiHeader><fileDesc>'
    '<sourceDesc><date when="1700"/></sourceDesc></fileDesc><char xml:id="g"><mapping>ſt</mapping></char>'
    '</teiHeader><text><body><div><head>Theil &e;</head><pb n="1"/><p xml:lang="la">zu ſammen i<g ref="#g"/>'
    "<choice><abbr>v<am>.</am></abbr><expan>v<ex>nd</ex></expan></choice> ha<gap/>tu <![CDATA[ſo]]></p>"
    '<sp><speaker>A.</speaker><l>haſtu<stage>ab</stage></l></sp><delSpan spanTo="#z"/><p>weg</p>'
    '<anchor xml:id="z"/><p><s part="I"><w part="I">ſo</w><pc>-</pc><lb break="no"/><w join="left">n</w></s>'
    "<subst><del>a</del><add>ſ</add></subst><app><lem>ſie</lem><rdg>er</rdg></app><foreign>et</foreign>"
    "<choice><orig>thun</orig><reg>tun</reg></choice></p></div></body></text></TEI>",
]
_TCF = [
    '<D-Spin xmlns="http://www.dspin.de/data"><MetaData>x</MetaData><TextCorpus><text>zu ſam-\nmen haſtu.</text>'
    f"{layers}</TextCorpus></D-Spin>"
    for layers in (
        "",
        '<tokens><token ID="a">zu</token><token ID="b">ſammen</token><token>ſo</token><token ID="c">thun</token>'
        '</tokens><sentences><sentence tokenIDs="a b"/></sentences><lemmas/><POStags tagset="stts"/>'
        '<orthography><correction tokenIDs="c">tun</correction></orthography>',
    )
]
_CORA = (
    '<text><cora-header/><header>date: 1350</header><layoutinfo><page id="p" no="1" side="r" range="c"/>'
    '<column id="c" range="l..m"/><line id="l" range="d..e"/></layoutinfo><token trans="a"><dipl id="d" '
    'utf="ſa-"/><dipl id="e" utf="ge"/><mod utf="ſa-ge"><boundary tag="Satz"/></mod></token><comment>c</comment>'
    '<token><tok_dipl trans="zu"/></token><token><tok_anno utf="ſammen"><punc tag="DE"/></tok_anno></token>'
    '<token trans="vnd"/></text>'
)
_TAGS = 'custom="abbrev {offset:0; length:2; expansion:Herr;} person {offset:3; length:3; continued:true;}"'
_PAGES = [
    sheets.page(
        '<ReadingOrder><OrderedGroup><RegionRefIndexed index="0" regionRef="b"/></OrderedGroup></ReadingOrder>',
        sheets.relation("join", "a", "b"),
        region(line("D"), attributes='id="a" type="drop-capital"'),
        region(line("as ift Ge ſicht zu ſam-", has_words=True), reading("as ift"), attributes='id="b"'),
        region(line("Hr ift", _TAGS), attributes='type="header" primaryLanguage="Latin"'),
    ),
    sheets.page(
        region(
            box("TextLine", word("rnit", has_text=False, has_glyphs=True)), line("vnddie", has_words=True)
        ),
        region(reading("zu ſammen\nift", 'index="1" conf="0.5"'), reading("haſtu", 'index="2"')),
        '</Page><Page imageFilename="b.png">',
        box("TableRegion", box("TableCell", line("Wifſen ſo"), attributes='row="0" col="1"')),
        year=2013,
        metadata='<Comments/><TranskribusMetadata status="NEW"/>',
    ),
]
_HALVES = (
    string("Wifſen", 'SUBS_TYPE="HypPart1" SUBS_CONTENT="Wifſenſchaft"') + '<HYP CONTENT="-"/>',
    string("ſchaft", 'SUBS_TYPE="HypPart2" SUBS_CONTENT="Wifſenſchaft"'),
)
_CHECKED = string("rnit", 'CS="true" ID="s"')
_ALTOS = [
    sheets.alto(
        alto_block("Ge ſicht zu ſammen", _HALVES[0], attributes='ID="a" LANG="la"'),
        f'</PrintSpace></Page><Page PRINTED_IMG_NR="2"><TopMargin>{alto_block("12")}</TopMargin><PrintSpace>',
        alto_block(_HALVES[1] + string("ift", 'WC="0.5" CC="1 2 3" HPOS="1" WIDTH="2"', has_glyphs=True)),
    ),
    sheets.alto(
        alto_block(string("Hr.", 'SUBS_TYPE="Abbreviation" SUBS_CONTENT="Herr"'), attributes='IDNEXT="c"'),
        f'<ComposedBlock ID="c">{alto_block("vnddie haſtu", _CHECKED)}</ComposedBlock>',
        alto_block('<String CONTENT="ift"><ALTERNATIVE>iſt</ALTERNATIVE></String>'),
        order='<ReadingOrder><OrderedGroup><ElementRef REF="c s"/></OrderedGroup></ReadingOrder>',
        version=3,
    ),
]
_HOCR = (
    sheets.hocr(
        "<p class='ocr_par' lang='lat'>",
        span(
            "ocr_line",
            *(span("ocrx_word", each, title="bbox 0 0 9 9; x_wconf 5") for each in ("Ge", "ſicht")),
        ),
        span("ocr_header", "ift <b>vnddie</b> zu ſam-<br/>men"),
        "</p></div><div class='ocr_page' title='image \"a.png\"; lpageno 2'>",
        span("ocrx_word", *(span("ocrx_cinfo", each, title="x_conf 50") for each in "ift")),
        span("ocrx_word", span("alternatives", "<ins>rnit</ins><del title='nlp 0.5'>mit</del>")),
        span(
            "ocrx_word",
            span("ocrx_cinfo", span("ocrx_cinfo", "a", title="x_confs 9"), span("ocrx_cinfo", "b")),
        ),
    )
    .replace("'", '"')
    .replace('"a.png"', "a.png")
)
_VARIANT = "<charRecVariants><charRecVariant charConfidence='9'>ſ</charRecVariant></charRecVariants>"
_ABBYY = sheets.abbyy(
    characters("Ge ſicht i") + f"<charParams>f{_VARIANT}</charParams>" + characters("t"),
    "vnddie rnit zu ſam-",
    characters("ift", 'proofed="1"'),
).replace(
    "</page>", "</page><page><par><line><formatting>men</formatting></line></par></page><documentData/>"
)
_METS = (
    '<mets xmlns:x="http://www.w3.org/1999/xlink"><dmdSec ID="d"><mods><originInfo eventType="publication">'
    '<dateIssued keyDate="yes">1700</dateIssued><edition>2</edition></originInfo></mods></dmdSec><fileSec>'
    '<fileGrp USE="FULLTEXT"><file ID="a" SEQ="2" MIMETYPE="text/xml"><FLocat x:href="text/1.xml"/></file>'
    '<file ID="b" SEQ="1"><FLocat x:href="https://example.org/a/text/%32.xml"/></file><file ID="c">'
    '<FLocat x:href="../3.xml"/><FLocat x:href="file:///3.xml"/></file></fileGrp></fileSec>'
    '<structMap TYPE="PHYSICAL"><div DMDID="d"><div ORDER="1" ORDERLABEL="IV"><fptr FILEID="a"/></div>'
    '<div ORDER="2"><fptr><area FILEID="b"/></fptr></div></div></structMap></mets>'
)
_LEAVES = ["Es iſt Wiſſen-", "ſchaft zu", "ſammen."]
_BOX = f"<w:txbxContent>{paragraph('ſo')}</w:txbxContent>"
_DOCX = (
    paragraph(
        "zu ſam", run("men haſtu", BOLD), "<w:r><w:t>thun</w:t><w:softHyphen/><w:t>ſo</w:t><w:tab/></w:r>"
    )
    + paragraph(
        f'<w:ins w:id="1" w:author="A">{run("Wiſ-")}</w:ins><w:del><w:r><w:delText>x</w:delText></w:r></w:del>'
    )
    + paragraph(
        "ſen",
        run("1", '<w:vertAlign w:val="superscript"/><w:lang w:val="la"/>'),
        '<w:r><w:fldChar w:fldCharType="begin"/><w:instrText>REF</w:instrText><w:br/><w:sym/>'
        '<w:fldChar w:fldCharType="separate"/><w:t>ſie</w:t><w:fldChar w:fldCharType="end"/></w:r>',
        f"<w:r><mc:AlternateContent><mc:Choice>{_BOX}</mc:Choice><mc:Fallback>{_BOX}</mc:Fallback>"
        f"</mc:AlternateContent></w:r><w:sdt><w:sdtPr><w:date/></w:sdtPr>{run('ſ')}</w:sdt><m:oMath/>",
    )
    + paragraph('<w:pPr><w:framePr w:dropCap="drop"/></w:pPr>', "A")
    + f"<w:tbl><w:tc>{paragraph('ſt')}</w:tc></w:tbl>\f<w:footnote>{paragraph('Muth')}</w:footnote>"
)
_PLACES = [
    {"before": "Da kamen ſie", "old": "zu ſammen", "after": ", vnd haſtu", "new": "zusammen"},
    {"before": "", "old": "Da", "after": "kamen ſie zu", "new": "D <a", "repeat": [1, 1]},
    {"before": "kamen ſie zu", "old": "ſammen", "after": ", vnd haſtu", "new": "Samen"},
]
_TOKEN = {"text": "ſo", "id": "w1", "moot": {"word": "so", "tag": "A"}, "rw": [{"hi": "a", "w": 1.5}]}
_FIELDS = ["[xlit] l1=0 lx=1 l1s=so", "[moot/word] so", "[rw] so <1.5>", "[exlex] a", "[x] y"]
_CAB = {
    "null json txml": json.dumps(
        {"id": "d", "body": [{"tokens": [_TOKEN, {"text": "zu", "other": {"a": 1}}]}]}
    ),
    "null tt json": "%% c\nſo\t0 2\t" + "\t".join(_FIELDS) + "\n\nzu\n",
    "null text cab-xml": "ſo\n\t+" + "\n\t+".join(_FIELDS) + "\n",
    "null tj tt": f"ſo\t{json.dumps(_TOKEN)}\n",
    "norm csv ltxml": "haſtu\thastu\thast_du\tV\thaben\n",
    "null cab-xml tcf": '<doc><s id="s"><w t="ſo" norm="so"><rw><a hi="a" w="1.5"/></rw></w></s></doc>',
    "norm tei tei": _TEI[0],
    "null tei tei-fast": '<TEI><text><p><w xml:id="w1" norm="so"><moot tag="A"/>ſo</w> zu</p></text></TEI>',
    "caberr raw tei-ling": "Da haſtu zu ſammen.",
    "null tcf conllu": _TCF[1],
    "null conllu xlist": _CONLLU[0],
}

SEEDS = {
    documents.tsv: ['vnd\tund\n"zu ſammen"\tzusammen\topen\n\n;\t;\n'],
    documents.conllu: _CONLLU,
    documents.tei: _TEI,
    documents.tcf: _TCF,
    documents.cora: [_CORA],
    documents.page: _PAGES,
    documents.alto: _ALTOS,
    documents.hocr: [_DECLARATION + _HOCR, '<!DOCTYPE html><meta charset="latin-1">' + _HOCR],
    documents.abbyy: [_ABBYY],
    documents.mets: [
        "\f".join([_METS, *(sheets.alto(alto_block(text), alto_block("2")) for text in _LEAVES)]),
        "\f".join([_METS, *(sheets.page(region(line(text))) for text in _LEAVES)]),
    ],
    documents.docx: [_DOCX],
    documents.docx_package: [
        "".join(f"{name} {text}\n" for name, text in members("", footnotes="").items() if "rels" in name),
        "".join(f"{offset} 0\n" for offset in (1, 2)) + "word/a.png 12 34 56 78 90 255\n",
    ],
    documents.guess: [
        *[
            _CONLLU[1],
            _TEI[0],
            _TCF[0],
            _CORA,
            _HOCR,
            _ABBYY,
            "ſo\tso\nvnd\tund\n",
            "1.\tDa ſprach er ſo\n2.\tja\n",
        ],
        f'<?xml version="1.0" encoding="latin-1"?><!-- c --><!DOCTYPE alto [ ]>{sheets.alto()}',
    ],
    documents.tokenizer: [
        "A\nber Zuk-\nker, hab' ich's/ Hr. Muͤller.\n\nEin⸗\r\nund www.a.de &c. ‚dē‘ zu ſammen"
    ],
    documents.marks: [
        "Noth[S. 12]wendi[g] vn(d) ⟨v⟩nd Gna[den vnd Her]ren zu|13|ſammen ge|ben zu [2] ſammen",
        "ha[ſ]tu Thü[fol. 3v]r ſey{n}[!] KAY[SER] Wiſ-\n[4]ſen f(x) zu ſam[5]men ſo||ll[sic]",
    ],
    others.rules: [
        'old\tnew\tcontext\tcost\texample\n# note\nth\tt\t#_[^aV]\t1,5\tthun>tun\n"y"\t-\ti_\t5\n'
    ],
    others.patterns: ["t:th\n# note\n^u:^v\nei$:ey$\n"],
    others.corrections: [
        json.dumps(
            {"format": "canon-fst corrections", "version": 1, "profile": "late", "corrections": _PLACES},
            ensure_ascii=False,
        )
    ],
    others.selection: ["note[@n='1'], /TEI//*\ndiv[@type=a]/p | tei:note[@n]"],
    others.query: ["zusammen und\n17*", "hast du", "T*r", "Sachſen-Weimar", "ja, ja", "Tühr", "GESEHEN"],
    others.cab: [f"{names}\n{content}" for names, content in _CAB.items()],
    others.sources: [
        "alt;neu\nvnd;und\nſo;so;word;soo|s\n\n.;.;punct\n",
        '<TEI><text><p><w norm="so">ſo</w> <choice><orig>zu ſammen thun</orig><reg>zusammen tun</reg></choice>'
        " a<choice><orig>ſ</orig><reg>s</reg></choice>t <foreign>et</foreign>.</p></text></TEI>",
        "Da haſtu die Thür zu ſammen gethan.\fDa hast du die Tür zusammengetan!",
    ],
    others.ocr_model: [
        '{"format": 2}\fprinted\tread\tcost\ns\tf\t2.0\nm\trn\t3\n∅\t␣\t4\nU+002D\t∅\t5\n\fcount\tword\n3\tWissen\n'
        "\fcount\tfirst\tsecond\n2\tdas\tist\n\fcount\tof\tread\tprinted\n9\t9\ttbe\tdie\n"
    ],
}
