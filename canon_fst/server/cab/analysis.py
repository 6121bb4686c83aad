"""The job behind CAB's /query."""

import re
from collections.abc import Iterator
from functools import cache, partial
from itertools import accumulate

from canon_fst import formats
from canon_fst.errors import CanonError
from canon_fst.formats.source import Document
from canon_fst.io.files import InMemory
from canon_fst.jobs.loop import Steps, write_document
from canon_fst.normalize.pipeline import Pipeline
from canon_fst.search.index import has_lemmas
from canon_fst.search.lemmas import can_lemmatize
from canon_fst.search.terms import LONGEST_PHRASE, words_of
from canon_fst.server.cab import formats as cab_formats
from canon_fst.server.cab.formats import Json
from canon_fst.server.cab.options import CHAINS, EXPANSIONS, Options
from canon_fst.server.config import Choices
from canon_fst.server.service import Service
from canon_fst.text.alphabet import MARK_RANGES, character_class
from canon_fst.text.document import Normalized, Passage, merge_short

# CAB's names of the formats that we have readers and writers for.
_SHARED = {"conllu": "conllu", "tcf": "tcf", "tcf-orth": "tcf", "tei-ling": "tei"}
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
    given = None
    if options.reader == "raw" or options.reader in _SHARED:
        document = formats.read(file, _SHARED.get(options.reader, "text"), None)
    else:
        given = cab_formats.read(file, options.reader)
        document = Document(file.name, options.reader, merge_short(map(_passage, given["body"])))
    chain = options.chain
    profile = chain.profile if chain.profile in service.model.profiles else None
    pipeline = service.pipeline(Choices(chain.method or "id", profile))
    annotator = service.annotator if options.annotate and can_lemmatize() else None
    results = list(map(_underscored, Steps(pipeline, partial(_unjoined, pipeline), annotator).over(document)))
    if options.writer in _SHARED:
        return _in_shared_format(pipeline, document, results, options.writer)
    given = given or {"body": [sentence for result in results for sentence in _sentences(result.passage)]}
    tokens = (token for sentence in given["body"] for token in sentence["tokens"])
    for token, analysis in zip(tokens, _analyses(service, pipeline, results, options), strict=True):
        for key in ("xlit", "moot", *EXPANSIONS):
            token.pop(key, None)
        token.update(analysis if chain.method else {})
    return cab_formats.write(given, options.writer, options.level)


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


def _in_shared_format(pipeline: Pipeline, document: Document, results: list[Normalized], name: str) -> bytes:
    options: dict[str, object] = {"with_ids": True}
    if name == "conllu":
        transliterate = pipeline.analyzer.speller.transliterate
        words = (word for result in results for word in result.passage.words)
        options = {"misc": [{"Translit": transliterate(word)} for word in words]}
    return "".join(write_document(document, _SHARED[name], results, **options)).encode(errors="replace")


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
            yield {"xlit": transliteration(word), "moot": moot, **expansions(chosen.text)}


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
