"""The three kinds of file. A renderer and its libraries are imported only when it is used."""

from dataclasses import dataclass
from importlib import import_module

from hsbqr_core.report.section import Report

_OFFICE = "application/vnd.openxmlformats-officedocument"


@dataclass(frozen=True)
class FileFormat:
    label: str
    media_type: str
    module: str
    takes_template: bool = False

    def write(self, report: Report, template: bytes | None = None) -> bytes:
        """The file's content. Only slides use `template`, the content of a .pptx or .potx file."""
        write = import_module(f"{__package__}.{self.module}").write
        return write(report, template) if self.takes_template else write(report)


FORMATS = {
    ".html": FileFormat("Web page to read or print", "text/html", "web_page"),
    ".pptx": FileFormat("PowerPoint slides", f"{_OFFICE}.presentationml.presentation", "slides", True),
    ".xlsx": FileFormat("Excel workbook", f"{_OFFICE}.spreadsheetml.sheet", "workbook"),
}


def check_template(content: bytes) -> None:
    """Raises `InputError` unless slides can be made on this .pptx or .potx file."""
    import_module(f"{__package__}.slide_template").open_template(content)
