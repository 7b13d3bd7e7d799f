"""Why a file cannot be read, in words that say what to do."""

import zipfile
import zlib
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path

from lxml import etree

from amf_xl.books.file.limits import TooLarge
from amf_xl.language import tr, tr_later
from amf_xl.sheets.problems import BookError

EMPTY = tr_later("{file} is empty. Use a copy that is whole, or save it again.")
OLD = tr_later("{file} is in the old Excel 97-2003 format (.xls). {save_as}")
OPEN_DOCUMENT = tr_later("{file} is an OpenDocument file (.ods). {save_as}")
BINARY = tr_later("{file} is an Excel Binary Workbook (.xlsb). {save_as}")
STRICT = tr_later("{file} is a Strict Open XML Spreadsheet. {save_as}")
MARKUP = tr_later("{file} is a web page or an XML file, not a workbook. {save_as}")
CSV = tr_later(
    "{file} is a CSV file, not a workbook. Name your workbook, and give this to --orders."
)
NO_WORKBOOK = tr_later("{file} is not an Excel workbook. Choose an .xlsx or .xlsm file.")
LOCKED = tr_later(
    "{file} is protected by a password. Open it in Excel, clear the password under File > Info > "
    "Protect Workbook > Encrypt with Password, and save it."
)
DAMAGED = tr_later(
    "{file} is damaged. In Excel, use File > Open > Browse > Open and Repair and save it again, "
    "or go back to an earlier copy."
)

_OLE = b"\xd0\xcf\x11\xe0"
_SIGNS_OF_DAMAGE = (
    *(zipfile.BadZipFile, zlib.error, EOFError, NotImplementedError),
    *(etree.LxmlError, ValueError, LookupError, OverflowError),
)


class WrongKind(Exception):
    """Holds one of the sentences above."""


def check_is_zip(path: Path, data: bytes) -> None:
    """Raise `WrongKind` by the content, since an ERP's `.xlsx` is often something else."""
    if data.startswith(b"PK"):
        return
    if data.startswith(_OLE):
        if "EncryptedPackage".encode("utf-16-le") in data:
            raise WrongKind(LOCKED)
        raise WrongKind(NO_WORKBOOK if path.suffix.lower() in (".doc", ".ppt") else OLD)
    if not data:
        raise WrongKind(EMPTY)
    if data[:200].lstrip(b"\xef\xbb\xbf\xff\xfe \t\r\n").startswith(b"<"):
        raise WrongKind(MARKUP)
    if path.suffix.lower() in (".csv", ".tsv"):
        raise WrongKind(CSV)
    raise WrongKind(DAMAGED if b"PK\x01\x02" in data else NO_WORKBOOK)


@contextmanager
def as_book_error(path: Path) -> Iterator[None]:
    """Turns whatever is wrong with the file at `path` into a `BookError`."""
    try:
        yield
    except WrongKind as error:
        save_as = tr("Open it in Excel, and use File > Save As > Excel Workbook (.xlsx).")
        raise BookError(tr(error.args[0], file=path, save_as=save_as)) from error
    except TooLarge as error:
        mend = tr("Copy the sheets that planning needs to a new workbook.")
        text = tr("{file} is too large: {why}. {mend}", file=path, why=error.args[0], mend=mend)
        raise BookError(text) from error
    except _SIGNS_OF_DAMAGE as error:
        raise BookError(tr(DAMAGED, file=path)) from error
