"""Compiles the hot path with Cython, and the default model when a wheel is made."""

import json
import os
import sys
import zlib
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path

from setuptools import Extension, setup
from setuptools.command.build_ext import build_ext
from setuptools.command.build_py import build_py

from install.description import without_local_links
from install.progress import run_python, tell

# These work on raw arrays and check their own bounds.
KERNELS = """
    fst.kbest fst.beam fst.table fst.viterbi text.builder normalize.candidates.common
    ocr.suggest.traversal ocr.channel.beam
"""
UNCHECKED = {"boundscheck": False, "wraparound": False, "cdivision": True}
# Ordinary Python that runs for every token or word type. A .pxd beside a module gives it C structs.
HOT_PATH = """
    text.tokenizer text.passages formats.plain.text formats.plain.jsonl
    model.weights model.lexicon model.spelling model.language_model model.respelling
    formats.flow formats.reading formats.xml.tree formats.corpus.conllu
    formats.tei.reader formats.tei.fragments formats.tei.writer
    normalize.pipeline normalize.period
    normalize.candidates.analysis normalize.candidates.cache normalize.candidates.exceptions
    normalize.candidates.grammar normalize.candidates.torn text.endings
    normalize.candidates.joins normalize.candidates.names normalize.candidates.options
    normalize.candidates.proposer normalize.candidates.scoring
    normalize.context.capitals normalize.context.chooser normalize.context.classes normalize.context.foreign
    normalize.context.reranker
"""
# Cython's own helpers, which would otherwise be compiled into every module.
SHARED = "canon_fst._cython"
COMPILED = Path(".build/compiled.json")


def source_of(module: str) -> str:
    return f"canon_fst/{module.replace('.', '/')}.py"


# canon_fst/io/checkout.py holds these against the files. They are taken before compiling begins.
SOURCES = {
    path.as_posix(): zlib.crc32(path.read_bytes())
    for path in (*map(Path, map(source_of, (KERNELS + HOT_PATH).split())), *Path("canon_fst").rglob("*.pxd"))
}


def extension(name: str, sources: list[str], level: int) -> Extension:
    # Debugging symbols would double the time of a build.
    flags = [] if sys.platform == "win32" else [f"-O{level}", "-g0"]
    return Extension(name, sources, language="c++" if sources else None, extra_compile_args=flags)


def extensions() -> list[Extension]:
    """The slowest to compile come first, so that all cores finish together."""
    # The hot path mostly calls into Python, and -O2 would only make it slower to compile.
    return [
        *(extension(f"canon_fst.{name}", [source_of(name)], 2) for name in KERNELS.split()),
        extension(SHARED, [], 2),
        *(extension(f"canon_fst.{name}", [source_of(name)], 1) for name in HOT_PATH.split()),
    ]


def translate(modules: list[Extension], directives: dict[str, bool]) -> None:
    """Gives each module its source in C or C++, which Cython writes unless it is up to date."""
    from Cython.Build import cythonize

    results = cythonize(
        modules,
        compiler_directives=directives,
        shared_utility_qualified_name=SHARED,
        build_dir=".build/cython",
        nthreads=os.cpu_count(),
        quiet=True,
    )
    for module, result in zip(modules, results, strict=True):
        module.sources = result.sources


class BuildModules(build_ext):
    def run(self) -> None:
        # An editable install would compile everything afresh in a temporary folder.
        if self.editable_mode:
            compile_in_place()
            return
        if not COMPILED.exists() or json.loads(COMPILED.read_bytes()) != SOURCES:
            print("translating the modules with Cython", file=sys.stderr)
        kernels = len(KERNELS.split())
        translate(self.extensions[:kernels], UNCHECKED)
        translate(self.extensions[kernels:], {})
        is_in_place = self.inplace
        super().run()
        if is_in_place:
            COMPILED.write_text(json.dumps(SOURCES))

    def build_extensions(self) -> None:
        with ThreadPoolExecutor(os.cpu_count()) as pool:
            for number, name in enumerate(pool.map(self._compile, self.extensions), 1):
                if name:
                    print(f"compiled {name} ({number} of {len(self.extensions)})", file=sys.stderr)

    def _compile(self, module: Extension) -> str | None:
        """Its name, unless it was up to date."""
        binary = Path(self.get_ext_fullpath(module.name))
        before = binary.exists() and binary.stat().st_mtime_ns
        self.build_extension(module)
        return None if binary.stat().st_mtime_ns == before else module.name


def compile_in_place() -> None:
    run_python("setup.py", "--quiet", "build_ext", "--inplace")


class BuildWithModel(build_py):
    def run(self) -> None:
        # An editable install leaves the model to `python build.py`.
        if not self.editable_mode:
            compile_in_place()  # build.py runs the kernels.
            run_python("build.py")
            tell("packing the wheel")
        super().run()


if __name__ == "__main__":
    setup(
        cmdclass={"build_ext": BuildModules, "build_py": BuildWithModel},
        ext_modules=extensions(),
        long_description=without_local_links(Path("README.md").read_text("utf-8")),
        long_description_content_type="text/markdown",
        options={"build": {"build_base": ".build/setuptools"}},
    )
