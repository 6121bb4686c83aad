"""The job behind CAB's /query."""

import re
from collections.abc import Iterator
from functools import cache, partial
from itertools import accumulate, islice

from canon_fst import formats
from canon_fst.errors import CanonError
from canon_fst.formats.source import Document, Source
from canon_fst.io.files import InMemory, read_text
from canon_fst.jobs.loop import Steps, write_document
from canon_fst.normalize.pipeline import Pipeline
from canon_fst.search.index import has_lemmas
from canon_fst.search.lemmas import can_lemmatize
from canon_fst.search.terms import LONGEST_PHRASE, is_listed, words_of
from canon_fst.server.cab import formats as cab_formats
from canon_fst.server.cab import markup
from canon_fst.server.cab.lines import Json, part_of
from canon_fst.server.cab.options import CHAINS, EXPANSIONS, FORMATS, Options
from canon_fst.server.config import Choices
from canon_fst.server.service import Service
from canon_fst.text.alphabet import MARK_RANGES, character_class
from canon_fst.text.document import Annotation, Candidate, Normalized, Passage, merge_short

# CAB's names of the formats that we have readers and writers for.
_SHARED = {name: name.partition("-")[0] for name in FORMATS if name.startswith(("conllu", "tcf", "tei"))}
# The flat XML whose words CAB puts into a TEI file, and which it sends if there is no such file.
_WORD_STYLES = {"tei": "txml", "tei-fast": "ftxml"}
_WITHOUT_NORMS = ("tcf-pos", "tcf-tok")
_ANALYSES = ("xlit", "moot", "mapclass", *EXPANSIONS)
_LATIN_1 = re.compile("[\0-\xff]*")
_LATIN = re.compile(
    f"[\0-\u024f\u1e00-\u1eff\u2000-\u206f\u2e17\ua720-\ua7ff\ufb00-\ufb06{character_class(*MARK_RANGES)}]*"
)
_GENERATED = 10


def chain_names(_: Service, pattern: str) -> list[str]:
    try:
        return sorted(filter(re.compile(pattern).search, CHAINS))
    except (re.error, RecursionError, OverflowError) as error:
        raise CanonError(f"a: not a regular expression: {error}") from None


def analyze(service: Service, file: InMemory, options: Options) -> bytes:
    chain, reader, writer = options.chain, options.reader, options.writer
    if reader == "tei" and markup.is_flat(next(read_text(file), "")):
        reader, writer = "cab-xml", "cab-xml" if writer == "tei" else writer
    given = None
    if reader == "raw" or reader in _SHARED:
        document = formats.read(file, _SHARED.get(reader, "text"), None)
    else:
        given = cab_formats.read(file, reader, keeps_analyses=not chain.method)
        document = Document(file.name, reader, merge_short(map(_passage, given["body"])))
    if document.format != "tei":
        writer = _WORD_STYLES.get(writer, writer)
    profile = chain.profile if chain.profile in service.model.profiles else None
    pipeline = service.pipeline(Choices(chain.method or "id", profile))
    annotator = service.annotator if options.annotate and can_lemmatize() else None
    results = list(map(_underscored, Steps(pipeline, partial(_unjoined, pipeline), annotator).over(document)))
    is_tokenized = given is not None
    given = given or {"body": [sentence for result in results for sentence in _sentences(result.passage)]}
    tokens = [token for sentence in given["body"] for token in sentence["tokens"]]
    if not chain.method:
        if not is_tokenized:
            _add_given_analyses(tokens, document, file, results)
        _take_analyses(results, tokens)
    elif writer not in _SHARED or writer in _WORD_STYLES:
        for token, analysis in zip(tokens, _analyses(service, pipeline, results, options), strict=True):
            for key in _ANALYSES:
                token.pop(key, None)
            token.update(analysis)
    if writer not in _SHARED:
        return cab_formats.write(given, writer, options.level)
    output = _in_shared_format(pipeline, document, results, writer)
    if style := _WORD_STYLES.get(writer):
        output = "".join(
            markup.with_children(Source(file.name, output), "".join(read_text(file)), tokens, style)
        )
    return output.encode(errors="replace")


def _add_given_analyses(
    tokens: list[Json], document: Document, file: InMemory, results: list[Normalized]
) -> None:
    places = [(token.start, token.end) for result in results for token in result.tokens()]
    analyses = markup.given_analyses(document, "".join(read_text(file)), places)
    for token, moot in zip(tokens, analyses, strict=True):
        token.update({"moot": moot} if moot else {})


def _take_analyses(results: list[Normalized], tokens: list[Json]) -> None:
    """So that our writers convert what a document came with."""
    moots = (part_of(token, "moot") for token in tokens)
    for result in results:
        own = list(islice(moots, len(result.chosen)))
        result.chosen = [
            kept._replace(text=" ".join(moot.get("word", "").split()) or kept.text)
            for kept, moot in zip(result.chosen, own, strict=True)
        ]
        result.annotations = [
            Annotation(*(" ".join(moot.get(key, "").split()) for key in ("lemma", "tag"))) for moot in own
        ]


def _passage(sentence: Json) -> Passage:
    words = [" ".join(token["text"].split()) for token in sentence["tokens"]]
    *starts, _ = accumulate((len(word) + 1 for word in words), initial=0)
    ends = [start + len(word) for start, word in zip(starts, words, strict=True)]
    return Passage(words, starts, ends, [len(words)] if words else [], "".join(f"{word} " for word in words))


def _sentences(passage: Passage) -> Iterator[Json]:
    for begin, end in passage.sentences():
        yield {"tokens": [{"text": word} for word in passage.words[begin:end]]}


def _unjoined(pipeline: Pipeline, result: Normalized) -> Normalized:
    """CAB never merges tokens."""
    words, chosen = result.passage.words, result.chosen
    joined = [index for index, candidate in enumerate(chosen) if candidate.source == "joined"]
    for index in {*joined, *(index - 1 for index in joined)}:
        chosen[index] = pipeline.analyzer.analyze(words[index], False, result.profile).candidates[0]
    return result


def _underscored(result: Normalized) -> Normalized:
    """CAB writes a split with an underscore."""
    passage, chosen = result.passage, result.chosen
    result.annotations = [each._replace(lemma=each.lemma.replace(" ", "_")) for each in result.annotations]
    for index, candidate in enumerate(chosen):
        if " " in candidate.text and " " not in passage.words[index]:
            chosen[index] = candidate._replace(text=candidate.text.replace(" ", "_"))
    return result


def _in_shared_format(pipeline: Pipeline, document: Document, results: list[Normalized], name: str) -> str:
    options: dict[str, object] = {"with_ids": True}
    for result in results:
        if name in _WITHOUT_NORMS:
            pairs = zip(result.chosen, result.passage.words, strict=True)
            result.chosen = [chosen._replace(text=word) for chosen, word in pairs]
        if not FORMATS[name].holds_annotations:
            result.annotations = []
    if name == "conllu":
        transliterate = pipeline.analyzer.speller.transliterate
        words = (word for result in results for word in result.passage.words)
        options = {"misc": [{"Translit": transliterate(word)} for word in words]}
    return "".join(map(str, write_document(document, _SHARED[name], results, **options)))


def _analyses(
    service: Service, pipeline: Pipeline, results: list[Normalized], options: Options
) -> Iterator[Json]:
    @cache
    def transliteration(word: str) -> Json:
        return {
            "latin1Text": pipeline.analyzer.speller.transliterate(word),
            "isLatin1": int(bool(_LATIN_1.fullmatch(word))),
            "isLatinExt": int(bool(_LATIN.fullmatch(word))),
        }

    @cache
    def expansions(modern: str) -> Json:
        return {name: _spellings(service, modern, EXPANSIONS[name]) for name in options.chain.expansions}

    for result in results:
        for index, (word, chosen) in enumerate(zip(result.passage.words, result.chosen, strict=True)):
            lemma, tag = result.annotations[index] if result.annotations else ("", "")
            moot = {"word": chosen.text, "tag": tag, "lemma": lemma}
            if options.writer == "csv":
                moot["details"] = f"{chosen.source} <{chosen.cost:.2f}>"
            analysis: Json = {"xlit": transliteration(word)}
            if options.chain.method != "xlit":
                analysis |= {"moot": moot, **expansions(chosen.text)}
            if options.chain.has_map_class:
                analysis["mapclass"] = _map_class(pipeline, word, analysis["xlit"]["latin1Text"], chosen, tag)
            yield analysis


def _map_class(pipeline: Pipeline, word: str, transliterated: str, chosen: Candidate, tag: str) -> str:
    """The six signs by which the DTA sorts errors, each from our nearest counterpart."""
    is_kept = chosen.text.lower() == transliterated.lower() and chosen.source != "unknown"
    signs = {
        "exlex": chosen.source in ("exception", "entry"),
        "id": chosen.text == word,
        "xid": chosen.text == transliterated,
        "msafe": is_kept or is_listed(pipeline, transliterated),
        "moota": chosen.source != "unknown",
        "mootxy": tag in ("XY", "FM", "NE"),
    }
    return ",".join(f"{'+' if holds else '-'}{name}" for name, holds in signs.items())


def _spellings(service: Service, modern: str, by: str) -> list[Json]:
    """Where lemmas are missing, the spellings of the form itself are the best that there is."""
    index = service.index
    costs: dict[str, float] = {}
    if by == "lemma" and not (index and has_lemmas(index)):
        by = "canonical"
    if (words := words_of(modern)) and len(words) <= (LONGEST_PHRASE if index else 1):
        query = " ".join(words)  # A star in a token is no wildcard.
        for each in (
            index.expand(query, by=by) if index else service.generator.expand(query, [by], _GENERATED)
        ):
            costs.setdefault(each.text, round(each.cost, 2))
    return [{"hi": text, "w": cost} for text, cost in (costs or {modern: 0}).items()]
