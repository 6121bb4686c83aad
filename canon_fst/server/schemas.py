"""The JSON API's requests and answers, as the OpenAPI description shows them."""

from enum import StrEnum
from typing import Any

from pydantic import BaseModel, ConfigDict, Field

from canon_fst import formats
from canon_fst.normalize.candidates.analysis import METHODS
from canon_fst.search import Line, Spelling, Usage
from canon_fst.search.terms import RELATIONS


def _choice(name: str, values: Any) -> Any:
    return StrEnum(name, {value: value for value in values})


Method: Any = _choice("Method", METHODS)
Reader: Any = _choice("Reader", formats.READERS)
Writer: Any = _choice("Writer", formats.WRITERS)
Relation: Any = _choice("Relation", RELATIONS)

PROFILE = "The text's period, one of the profiles in /api/health. By default it is picked from the text."


class Problem(BaseModel):
    detail: str = Field(description="The cause.")


class Text(BaseModel):
    model_config = ConfigDict(
        extra="forbid", json_schema_extra={"example": {"text": "Jch gieng bey der Thür"}}
    )

    text: str = Field(description="Running text. Markup in it is text too.")
    method: Method = Method.hmm
    profile: str | None = Field(None, max_length=100, description=PROFILE)
    keep_case: bool | None = Field(None, description="Keep the original's capitals.")


class Candidate(BaseModel):
    text: str
    cost: float = Field(description="Minus the natural log of the probability out of context.")
    source: str


class Token(BaseModel):
    file: str
    start: int = Field(description="In Unicode code points.")
    end: int
    original: str
    modern: str
    source: str
    flagged: bool = Field(description="No candidate was convincing.")
    confidence: float
    ends_sentence: bool
    candidates: list[Candidate]


class NormalizedText(BaseModel):
    modern: str
    tokens: list[Token]


class AppliedRule(BaseModel):
    rule: str = Field(description="old → new / context")
    position: int = Field(description="The number of letters before it.")
    cost: float


class Reading(BaseModel):
    text: str
    probability: float = Field(description="Out of context.")
    source: str
    rules: list[AppliedRule]


class Explanation(BaseModel):
    word: str
    profile: str
    transliteration: str
    candidates: list[Reading]
    report: str = Field(description="What canon-fst explain prints.")


class Step(BaseModel):
    left: str
    right: str = Field(description="What left became.")
    position: int


class Suggestion(BaseModel):
    historical: str = Field(description="What the page probably has.")
    modern: str
    pattern_trace: list[Step] = Field(description="From the modern to the historical spelling.")
    ocr_trace: list[Step] = Field(description="From the historical spelling to what was read.")
    cost: float


class Suggestions(BaseModel):
    suggestions: list[Suggestion]


class Expansion(BaseModel):
    attested: bool = Field(description="False if the server has no index and generated the spellings.")
    spellings: list[Spelling]


class Offer(BaseModel):
    query: str
    total: int


class SearchResult(BaseModel):
    total: int
    lines: list[Line]
    timeline: list[Usage] = Field(description="All matches by year and spelling.")
    nearest: list[Offer] = Field(description="If nothing matches: queries like it that have matches.")


class IndexState(BaseModel):
    files: int
    words: int
    stale_files: int = Field(description="Indexed with another model than the server's.")
    has_lemmas: bool


class Health(BaseModel):
    status: str
    version: str
    most_bytes: int = Field(description="The largest request.")
    profiles: list[str]
    annotate: bool = Field(description="Whether the tagger is installed.")
    index: IndexState | None
