"""JSON Lines: one object for each token, with offsets, candidates and costs."""

import json

from canon_fst.text.document import Normalized

_encode = json.JSONEncoder(ensure_ascii=False).encode


def write(normalized: Normalized, file: str) -> str:
    sentence_ends = set(normalized.passage.sentence_ends)
    return "".join(
        _encode(
            {
                "file": file,
                "start": token.start,
                "end": token.end,
                "original": token.original,
                "modern": token.modern,
                "source": token.source,
                "flagged": token.flagged,
                "confidence": round(token.confidence, 3),
                "profile": normalized.profile,
                "ends_sentence": number in sentence_ends,
                "candidates": [
                    {"text": text, "cost": round(cost, 3), "source": source}
                    for text, cost, source in token.candidates
                ],
                **(normalized.annotations[number - 1]._asdict() if normalized.annotations else {}),
            }
        )
        + "\n"
        for number, token in enumerate(normalized.tokens(), 1)
    )
