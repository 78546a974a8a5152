"""Streaming through the XML inside a workbook."""

import zipfile
from collections.abc import Callable
from xml.parsers import expat

Attributes = dict[str, str]


def _refuse_doctype(*_: object) -> None:
    raise ValueError("it declares XML entities, which can expand without limit")


def scan(
    archive: zipfile.ZipFile,
    part: str,
    start: Callable[[str, Attributes], None],
    end: Callable[[str], None] | None = None,
    text: Callable[[str], None] | None = None,
) -> None:
    """Call the handlers for each element. Tags keep whatever prefix the file gives them."""
    parser = expat.ParserCreate()
    parser.buffer_text = True
    parser.StartDoctypeDeclHandler = _refuse_doctype
    parser.StartElementHandler, parser.EndElementHandler, parser.CharacterDataHandler = start, end, text
    with archive.open(part) as file:
        while block := file.read(2**20):
            parser.Parse(block)
        parser.Parse(b"", True)


def local(tag: str) -> str:
    return tag.rpartition(":")[2]
