"""Correction and normalization as steps of an OCR-D workflow, on canon-fst's public API."""

from pathlib import Path
from tempfile import TemporaryDirectory

from ocrd import OcrdPageResult, Processor, Workspace
from ocrd_modelfactory import page_from_file
from ocrd_models.ocrd_page import OcrdPage, to_xml

from canon_fst import CanonError, Normalizer
from canon_fst.ocr import CorrectionSettings, Corrector


class _BookProcessor(Processor):
    """OCR-D asks for one page after the other, so the whole book is done beforehand."""

    metadata_location = Path(__file__).with_name("ocrd-tool.json")

    def convert_book(self, mets: str, folder: str, group: str) -> None:
        raise NotImplementedError

    def convert_page(self, page: Path, output: Path) -> None:
        raise NotImplementedError

    def process_workspace(self, workspace: Workspace) -> None:
        self._done: dict[str, Path] = {}
        with TemporaryDirectory() as folder:
            # Pages that were picked out need not follow each other.
            if self.parameter["book"] and not self.page_id:
                self._prepare(workspace, folder)
            super().process_workspace(workspace)

    def _prepare(self, workspace: Workspace, folder: str) -> None:
        try:
            self.convert_book(workspace.mets_target, folder, self.input_file_grp)
        except CanonError as error:
            self.logger.warning("going on page by page: %s", error)
            return
        for file in workspace.mets.find_files(fileGrp=self.input_file_grp):
            path = Path(folder, file.local_filename or "")
            if path.is_relative_to(folder) and path.is_file():  # An absolute name leads to the input itself.
                self._done[file.pageId] = path

    def process_page_pcgts(self, *pages: OcrdPage, page_id: str = "") -> OcrdPageResult:
        if page_id in self._done:
            return OcrdPageResult(page_from_file(str(self._done[page_id])))
        with TemporaryDirectory() as folder:
            page, output = Path(folder, "page.xml"), Path(folder, "output.xml")
            page.write_text(to_xml(pages[0]), "utf-8")
            self.convert_page(page, output)
            return OcrdPageResult(page_from_file(str(output)))

    def _resource(self, name: str) -> str | None:
        return self.resolve_resource(self.parameter[name]) if self.parameter[name] else None


class Correct(_BookProcessor):
    executable = "ocrd-canon-fst-correct"

    def setup(self) -> None:
        self._corrector = Corrector(
            CorrectionSettings(
                model=self._resource("model"),
                patterns=self._resource("patterns"),
                confidence=self.parameter["confidence"],
            )
        )

    def convert_book(self, mets: str, folder: str, group: str) -> None:
        self._corrector.correct_book(mets, folder, file_group=group)

    def convert_page(self, page: Path, output: Path) -> None:
        output.write_text("".join(self._corrector.correct_file(page)), "utf-8")


class Normalize(_BookProcessor):
    executable = "ocrd-canon-fst-normalize"

    def setup(self) -> None:
        self._normalizer = Normalizer(
            self._resource("model"),
            profile=self.parameter["profile"] or None,
            exceptions=self._resource("exceptions") or (),
            keep_case=self.parameter["keep_case"],
        )

    def convert_book(self, mets: str, folder: str, group: str) -> None:
        self._normalizer.normalize_book(mets, folder, file_group=group)

    def convert_page(self, page: Path, output: Path) -> None:
        self._normalizer.normalize_file(page, output)
