"""Compiles the hot path with Cython, and the default model when a wheel is made."""

import json
import os
import subprocess
import sys
import zlib
from pathlib import Path

from Cython.Build import cythonize
from setuptools import Extension, setup
from setuptools.command.build_ext import build_ext
from setuptools.command.build_py import build_py

# These work on raw arrays and check their own bounds.
KERNELS = "fst.kbest fst.viterbi ocr.suggest.traversal ocr.channel.beam"
UNCHECKED = {"boundscheck": False, "wraparound": False, "cdivision": True}
# Ordinary Python that runs for every token or word type. A .pxd beside a module gives it C structs.
HOT_PATH = """
    text.tokenizer formats.plain.text model.weights model.lexicon model.spelling model.language_model
    model.respelling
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
# Debugging symbols would double the time of a build.
FLAGS = [] if sys.platform == "win32" else ["-O2", "-g0"]


def source_of(module: str) -> str:
    return f"canon_fst/{module.replace('.', '/')}.py"


# canon_fst/io/checkout.py holds these against the files. They are taken before compiling begins.
SOURCES = {
    path.as_posix(): zlib.crc32(path.read_bytes())
    for path in (*map(Path, map(source_of, (KERNELS + HOT_PATH).split())), *Path("canon_fst").rglob("*.pxd"))
}


def compiled(modules: str, directives: dict[str, bool]) -> list[Extension]:
    extensions = [
        Extension(f"canon_fst.{module}", [source_of(module)], language="c++", extra_compile_args=FLAGS)
        for module in modules.split()
    ]
    return cythonize(extensions, compiler_directives=directives, build_dir=".build/cython", quiet=True)


def compile_in_place() -> None:
    subprocess.run([sys.executable, "setup.py", "--quiet", "build_ext", "--inplace"], check=True)


class BuildModules(build_ext):
    def run(self) -> None:
        # An editable install would compile everything afresh in a temporary folder.
        if self.editable_mode:
            compile_in_place()
        else:
            is_in_place = self.inplace
            super().run()
            if is_in_place:
                Path(".build/compiled.json").write_text(json.dumps(SOURCES))


class BuildWithModel(build_py):
    def run(self) -> None:
        # An editable install leaves the model to `python build.py`.
        if not self.editable_mode:
            compile_in_place()  # build.py runs the kernels.
            subprocess.run([sys.executable, "build.py"], check=True)
        super().run()


setup(
    cmdclass={"build_ext": BuildModules, "build_py": BuildWithModel},
    ext_modules=[*compiled(KERNELS, UNCHECKED), *compiled(HOT_PATH, {})],
    options={"build": {"build_base": ".build/setuptools"}, "build_ext": {"parallel": os.cpu_count()}},
)
