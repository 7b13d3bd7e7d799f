"""A workbook as a file."""

from amf_xl.books.file.file_book import FileBook, write_new

__all__ = ["FileBook", "write_new"]
