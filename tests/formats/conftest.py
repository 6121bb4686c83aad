import json
import math

import pytest

from canon_fst import formats
from canon_fst.cli import main
from canon_fst.text.document import Candidate, Normalized


class Command:
    """`canon-fst normalize` on a file with the given content. It transliterates unless told otherwise."""

    def __init__(self, folder, capsys):
        self.folder, self._capsys = folder, capsys

    def file(self, content, name="input"):
        path = self.folder / name
        path.write_bytes(content if isinstance(content, bytes) else content.encode())
        return str(path)

    def __call__(self, content, *options, name="input"):
        output = self.folder / "output"
        status = main(
            ["normalize", self.file(content, name), "--method", "xlit", "-o", str(output), *options]
        )
        assert status == 0, self._capsys.readouterr().err
        return output.read_bytes().decode()

    def text(self, content, *options):
        return self(content, "--to", "text", *options)

    def tokens(self, content, *options):
        return [json.loads(line) for line in self(content, "--to", "jsonl", *options).splitlines()]

    def error(self, content, *options):
        """Also checks that the run left nothing behind and did not touch its input."""
        path = self.folder / "input"
        self.file(content)
        before, listing = path.read_bytes(), set(self.folder.iterdir())
        assert (
            main(["normalize", str(path), "--method", "xlit", "-o", str(self.folder / "new"), *options]) == 1
        )
        assert (path.read_bytes(), set(self.folder.iterdir())) == (before, listing)
        return self._capsys.readouterr().err.replace(f"{self.folder}/", "")


@pytest.fixture
def command(tmp_path, capsys):
    return Command(tmp_path, capsys)


@pytest.fixture(scope="session")
def convert(tmp_path_factory):
    """Reads and writes with no model: `forms` gives the modern forms, and an empty one marks a join."""
    path = tmp_path_factory.mktemp("convert") / "input"

    def candidate(form):
        return form if isinstance(form, Candidate) else Candidate(form, 0.0, "rewrite" if form else "joined")

    def run(content, writer, forms, reader=None):
        path.write_bytes(content.encode())
        document = formats.read(path, reader, None)
        rendered = []
        for passage in document.passages:
            chosen = [candidate(forms.get(word, word)) for word in passage.words]
            confidences = [math.exp(-each.cost) for each in chosen]
            normalized = Normalized(passage, [(each,) for each in chosen], chosen, confidences)
            rendered.append(formats.render(writer, normalized, "input"))
        return "".join(formats.finish(writer, document, rendered))

    return run
