"""The spaCy pipeline component `canon_fst`. spaCy finds it through an entry point."""

from itertools import chain, pairwise

from spacy.language import Language
from spacy.tokens import Doc, Token

from canon_fst.normalizer import Normalizer
from canon_fst.text.tokenizer import find_sentence_ends


class Component:
    """Sets `token._.modern`, and for a changed word `token.norm_`, which spaCy's models and matchers read."""

    def __init__(
        self, model: str | None, profile: str | None, exceptions: list[str], keep_case: bool
    ) -> None:
        self._arguments = model, profile, exceptions, keep_case
        self._normalizer = Normalizer(model, profile=profile, exceptions=exceptions, keep_case=keep_case)
        Token.set_extension("modern", default=None, force=True)

    def __call__(self, doc: Doc) -> Doc:
        tokens = [token for token in doc if not token.is_space]
        words = [token.text for token in tokens]
        if doc.has_annotation("SENT_START"):
            ends = [
                *(number for number, token in enumerate(tokens) if number and token.is_sent_start),
                len(words),
            ]
        else:
            ends = find_sentence_ends(doc.text, words, [token.idx + len(token) for token in tokens])
        sentences = (words[begin:end] for begin, end in pairwise([0, *ends]))
        forms = chain.from_iterable(self._normalizer.normalize_sentences(sentences))
        for token, modern in zip(tokens, forms, strict=True):
            token._.modern = modern
            # spaCy's own norm may say more, as `herr` does for `Hr.`
            if modern.lower() != token.lower_:
                token.norm_ = modern.lower()
        return doc

    def __reduce__(self) -> tuple[type, tuple[object, ...]]:
        """`nlp.pipe(n_process=…)` may copy the pipeline, and a mapped model cannot be copied."""
        return Component, self._arguments


@Language.factory(
    "canon_fst",
    default_config={"model": None, "profile": None, "exceptions": [], "keep_case": False},
    assigns=["token.norm", "token._.modern"],
)
def make_component(
    nlp: Language, name: str, model: str | None, profile: str | None, exceptions: list[str], keep_case: bool
) -> Component:
    return Component(model, profile, exceptions, keep_case)
