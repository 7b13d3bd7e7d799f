"""The XML of a workbook: safe parsing, safe text, and children in the schema's order."""

import re
from collections.abc import Sequence
from typing import Any

from lxml import etree
from openpyxl.utils.escape import unescape

from amf_xl.books.file.limits import MOST_PIECE_MARKS, TooLarge
from amf_xl.language import tr

Element = Any  # lxml ships no types

MAIN = "http://schemas.openxmlformats.org/spreadsheetml/2006/main"
RELATED = "http://schemas.openxmlformats.org/officeDocument/2006/relationships"
M = f"{{{MAIN}}}"
LINK_ID = f"{{{RELATED}}}id"
DECLARATION = b'<?xml version="1.0" encoding="UTF-8" standalone="yes"?>\n'

_ILLEGAL = "\x00-\x08\x0b-\x1f\ud800-\udfff\ufffe\uffff"
_NEEDS_CODE = re.compile(f"[{_ILLEGAL}]|_(?=x[0-9A-Fa-f]{{4}}[_{_ILLEGAL}])")


def check_marks(data: bytes) -> None:
    if data.count(b"<") + data.count(b"=") > MOST_PIECE_MARKS:
        raise TooLarge(tr("it has too many formats, names or shapes"))


def parse(data: bytes) -> Element:
    check_marks(data)
    root = etree.fromstring(data, etree.XMLParser(resolve_entities=False, no_network=True))
    if root.getroottree().docinfo.doctype:
        raise ValueError("a workbook's parts have no DTD")
    return root


def to_bytes(root: Element) -> bytes:
    return DECLARATION + etree.tostring(root, encoding="UTF-8")


def elements(xml: str) -> list[Element]:
    """Elements of the spreadsheet namespace, from their text."""
    return list(etree.fromstring(f'<all xmlns="{MAIN}" xmlns:r="{RELATED}">{xml}</all>'))


def element(xml: str) -> Element:
    return elements(xml)[0]


def name_of(node: Element) -> str:
    """A block of alternatives goes by the name of what it holds."""
    name = str(node.tag).rpartition("}")[2]
    if name == "AlternateContent" and len(node) and len(node[0]):
        return name_of(node[0][0])
    return name


def place(parent: Element, child: Element, order: Sequence[str]) -> Element:
    """Insert and return the child. Excel calls a file damaged if it is out of `order`."""
    later = order[order.index(name_of(child)) + 1 :]
    at = next((at for at, other in enumerate(parent) if name_of(other) in later), len(parent))
    parent.insert(at, child)
    return child


def ensure(parent: Element, name: str, order: Sequence[str]) -> Element:
    found = parent.find(M + name)
    return place(parent, element(f"<{name}/>"), order) if found is None else found


def is_on(node: Element, attribute: str) -> bool:
    return node is not None and node.get(attribute) in ("1", "true")


def escaped(text: str) -> str:
    """For an element's text or an attribute."""
    text = text.replace("&", "&amp;").replace("<", "&lt;").replace(">", "&gt;")
    return coded(text.replace('"', "&quot;")).replace("\n", "&#10;").replace("\t", "&#9;")


def coded(text: str) -> str:
    """Excel spells a character that XML forbids as _xHHHH_."""
    return _NEEDS_CODE.sub(lambda found: f"_x{ord(found[0]):04X}_", text)


def decoded(text: str) -> str:
    if "_x" not in text:
        return text
    return unescape(text).encode("utf-16", "surrogatepass").decode("utf-16", "replace")


def clipped(text: str, most: int) -> str:
    """Return the text cut to `most` letters, counted as Excel does: an emoji is two."""
    if 2 * len(text) <= most:
        return text
    return text.encode("utf-16-le", "surrogatepass")[: 2 * most].decode("utf-16-le", "ignore")
