"""Jobs on single words and queries."""

import math
from dataclasses import asdict
from pathlib import Path
from typing import Any

from canon_fst.model.spelling import WORD
from canon_fst.normalize import explain as report
from canon_fst.search.index import summarize
from canon_fst.search.lemmas import can_lemmatize
from canon_fst.search.terms import LONGEST_WORD
from canon_fst.server.config import Choices, Refusal
from canon_fst.server.service import Service
from canon_fst.text.alphabet import SPLIT

Json = dict[str, Any]

_GENERATED = 10


def warm_up(service: Service) -> Json:
    if can_lemmatize():
        _ = service.annotator
    return health(service)


def health(service: Service) -> Json:
    index = summarize(service.index)._asdict() if service.index else None
    return {"index": index, "profiles": service.model.profiles, "annotate": can_lemmatize()}


def explain(service: Service, word: str, profile: str | None) -> Json:
    pipeline = service.pipeline(Choices(profile=profile))
    profile, speller = pipeline.profile_of([word]), pipeline.analyzer.speller
    transliteration = speller.transliterate(word)
    candidates = []
    for text, cost, source in pipeline.analyzer.analyze(word, False, profile).candidates:
        rules = []
        olds, news = WORD.findall(transliteration), WORD.findall(text)
        if len(olds) != len(news):  # A split or a join.
            olds, news = ["".join(olds)], [SPLIT.join(news)]
        for old, new in zip(olds, news, strict=True) if source == "rewrite" else ():
            steps = service.deriver(profile).derive(speller.key(old[:LONGEST_WORD]), new.lower()) or ()
            rules += [{"rule": rule.name, "position": at, "cost": rule.cost} for at, rule in steps]
        candidates.append({"text": text, "probability": math.exp(-cost), "source": source, "rules": rules})
    return {
        "word": word,
        "profile": profile,
        "transliteration": transliteration,
        "candidates": candidates,
        "report": report.explain(pipeline, word),
    }


def suggest(service: Service, word: str, edits: int, limit: int) -> Json:
    suggestions = [
        found._asdict()
        | {name: [step._asdict() for step in getattr(found, name)] for name in ("pattern_trace", "ocr_trace")}
        for found in service.suggester.suggest(word, edits)[:limit]
    ]
    return {"suggestions": suggestions}


def expand(service: Service, word: str, manner: Json, limit: int | None) -> Json:
    if service.index:
        spellings = service.index.expand(word, **manner)[:limit]
    elif any(value for name, value in manner.items() if name != "by"):
        raise Refusal(404, "compounds, since, until and file need an index; start the server with --index")
    else:
        spellings = service.generator.expand(word, manner["by"], limit or _GENERATED)
    return {"attested": bool(service.index), "spellings": list(map(asdict, spellings))}


def search(service: Service, query: str, manner: Json, limit: int, offset: int, context: int) -> Json:
    if not (index := service.index):
        raise Refusal(404, "the server has no index; start it with --index")
    found = index.search(query, limit=limit, offset=offset, context=context, **manner)
    # Clients need not know where the server keeps the files.
    folder = Path(summarize(index).folder)
    lines = [asdict(line) | {"file": _name(Path(line.file), folder)} for line in found.lines]
    timeline, nearest = (
        (index.timeline(query, **manner), []) if found.total else ([], index.nearest(query, **manner))
    )
    return {
        "total": found.total,
        "lines": lines,
        "timeline": list(map(asdict, timeline)),
        "nearest": [{"query": other, "total": total} for other, total in nearest],
    }


def _name(file: Path, folder: Path) -> str:
    return file.relative_to(folder).as_posix() if file.is_relative_to(folder) else file.name
