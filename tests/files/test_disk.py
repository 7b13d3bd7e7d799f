"""BOOK is never changed, and OUT is written whole or not at all."""

import errno
import os
from pathlib import Path

import pytest

from amf_xl.books.file import FileBook
from amf_xl.books.file.disk import write_whole
from amf_xl.sheets.page import Update
from amf_xl.sheets.problems import BookError
from tests.files.builders import grids, weeks_page

FULL = OSError(errno.ENOSPC, "No space left on device")
HELD = PermissionError(errno.EACCES, "Access is denied")


def failing(error):
    def fail(*_):
        raise error

    return fail


@pytest.mark.parametrize(
    ("step", "error", "raised", "message"),
    [
        ("fsync", FULL, BookError, "the disk is full"),
        ("replace", HELD, BookError, "open in Excel"),
        ("fsync", KeyboardInterrupt(), KeyboardInterrupt, None),
        ("replace", KeyboardInterrupt(), KeyboardInterrupt, None),
    ],
)
def test_a_failed_write_leaves_the_old_file_and_no_litter(
    book, monkeypatch, step, error, raised, message
):
    (out := book.with_stem("out")).write_bytes(b"old")
    monkeypatch.setattr(os, step, failing(error))
    with pytest.raises(raised, match=message):
        FileBook(book, out).write(Update((weeks_page(),)))
    assert out.read_bytes() == b"old"
    assert set(book.parent.iterdir()) == {book, out}


def test_a_write_that_the_system_cuts_off_leaves_the_old_file(tmp_path):
    resource = pytest.importorskip("resource")
    (out := tmp_path / "out.csv").write_bytes(b"old")
    usual = resource.getrlimit(resource.RLIMIT_FSIZE)
    with pytest.raises(BookError, match="Nothing was changed"):
        resource.setrlimit(resource.RLIMIT_FSIZE, (1000, usual[1]))
        try:
            write_whole(out, bytes(100_000))
        finally:
            resource.setrlimit(resource.RLIMIT_FSIZE, usual)
    assert (out.read_bytes(), list(tmp_path.iterdir())) == (b"old", [out])


def test_an_out_that_excel_holds_is_noticed_before_the_work(book, monkeypatch):
    (out := book.with_stem("out")).write_bytes(b"old")
    opened = Path.open
    monkeypatch.setattr(
        Path,
        "open",
        lambda path, *a, **k: failing(HELD)() if path == out else opened(path, *a, **k),
    )
    with pytest.raises(BookError, match="open in Excel"):
        FileBook(book, out).check_out()


@pytest.mark.parametrize(
    ("name", "message"),
    [
        ("book.xlsx", "is the workbook that is read"),
        ("folder/../book.xlsx", "is the workbook that is read"),
        ("twin.xlsx", "is the workbook that is read"),
        ("folder", "is a folder"),
        ("missing/out.xlsx", "There is no folder"),
        ("out.xls", r"End it in \.xlsx"),
        ("x" * 300 + ".xlsx", "cannot be written"),
    ],
)
def test_an_out_that_will_not_do_is_refused(book, name, message):
    (book.parent / "folder").mkdir()
    os.link(book, book.with_stem("twin"))
    before, refused = book.read_bytes(), FileBook(book, book.parent / name)
    with pytest.raises(BookError, match=message):
        refused.check_out()
    with pytest.raises(BookError, match=message):
        refused.write(Update())
    assert book.read_bytes() == before


def test_out_holds_the_inputs_that_were_read(book):
    held = FileBook(book, out := book.with_stem("out"))
    read = held.read()
    book.write_bytes(b"saved again while the plan was made")
    held.write(Update())
    assert list(grids(out).values()) == read


@pytest.mark.skipif(os.name == "nt", reason="links and modes are Unix's")
def test_a_replaced_file_keeps_its_mode_and_the_link_to_it(tmp_path):
    (real := tmp_path / "real.csv").touch(0o600)
    (link := tmp_path / "link.csv").symlink_to(real)
    write_whole(link, b"new")
    assert (link.is_symlink(), real.read_bytes(), real.stat().st_mode & 0o777) == (
        True,
        b"new",
        0o600,
    )
