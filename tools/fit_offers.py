"""Prints WEIGHTS of normalize/review/agenda.py: python -m tools.fit_offers PAIRS...

Each file of pairs is one book. A simulated editor works through its beginning, and a logistic
regression learns which of the forms that the corrections suggest for other words are right.
"""

import sys
from itertools import islice
from pathlib import Path
from tempfile import TemporaryDirectory

from sklearn.linear_model import LogisticRegression

from benchmarks.review import DECISIONS, Book, growing_answers
from canon_fst.io.files import read_lines
from canon_fst.normalize.pipeline import Pipeline, Settings
from canon_fst.normalize.review.agenda import WEIGHTS

_TOKENS = 20_000


def beginning(pipeline: Pipeline, path: str) -> Book:
    with TemporaryDirectory() as folder:
        lines = (line.rstrip("\r\n") + "\n" for line in islice(read_lines(path), _TOKENS))
        (part := Path(folder, "pairs.tsv")).write_text("".join(lines), "utf-8")
        return Book(pipeline, [part])


def main(paths: list[str]) -> None:
    pipeline, rows, labels = Pipeline(Settings()), [], []
    for book in (beginning(pipeline, path) for path in paths):
        for answers in islice(growing_answers(book), DECISIONS[1]):
            for trial in book.agenda.trials(answers) if len(answers) in DECISIONS else ():
                rows.append([trial.features[name] for name in WEIGHTS])
                labels.append(trial.form == book.verdict(book.numbers[trial.question]))
    fitted = LogisticRegression(fit_intercept=False, max_iter=1000).fit(rows, labels)
    print(f"# {sum(labels):,} of {len(labels):,} offers were right")
    for name, weight in zip(WEIGHTS, fitted.coef_[0], strict=True):
        print(f'    "{name}": {weight:.1f},')


if __name__ == "__main__":
    main(sys.argv[1:])
