"""The three kinds of file. A writer and its libraries are imported only when it is used."""

from dataclasses import dataclass
from importlib import import_module

from hsbqr_core.briefing.content import Briefing

_OFFICE = "application/vnd.openxmlformats-officedocument"


@dataclass(frozen=True)
class FileFormat:
    label: str
    media_type: str
    module: str

    def write(self, briefing: Briefing) -> bytes:
        return import_module(f"{__package__}.{self.module}").write(briefing)


FORMATS = {
    ".html": FileFormat("Web page to read or print", "text/html", "web_page"),
    ".pptx": FileFormat("PowerPoint slides", f"{_OFFICE}.presentationml.presentation", "slides"),
    ".xlsx": FileFormat("Excel workbook", f"{_OFFICE}.spreadsheetml.sheet", "workbook"),
}
