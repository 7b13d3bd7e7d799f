"""The hidden sheet: the book's record as MessagePack, deflated, in base 64.

Beside the record it keeps the solvers' last answers, only to save working them out again. One
that no longer fits its class is dropped, and nothing is lost with it.
"""

import base64
import zlib
from collections.abc import Sequence
from dataclasses import fields, is_dataclass
from typing import Any, TypeVar, get_type_hints

from msgspec import DecodeError, Raw, Struct, msgpack

from amf_xl.domain.record import Record
from amf_xl.sheets.grid import Area, Grid
from amf_xl.sheets.page import Page
from amf_xl.sheets.stamp import STORE, Stamp, find_stamp
from amf_xl.sheets.store.hand_edits import Checksums
from amf_xl.sheets.store.undoing import RowChange

Result = TypeVar("Result")

_CELL_LETTERS = 8000  # Excel refuses longer texts in an array
_MOST_BYTES = 200_000_000  # unpacked


class KeptResult(Struct, frozen=True):
    fingerprint: str
    rows: str  # a hash of the rows' order, since an answer names them by number
    data: bytes


class Undo(Struct, frozen=True):
    """How to take back the last booking or import."""

    what: str
    rows: tuple[RowChange, ...]
    record: Record  # as it was before
    answers: dict[str, KeptResult]
    sequence: str  # the fingerprint of the sequence that the step left


class Store(Struct):
    record: Record = Record()
    checksums: dict[str, Checksums] = {}  # by result
    answers: dict[str, KeptResult] = {}  # by class
    undo: Undo | None = None


def store_grid(grids: Sequence[Grid]) -> tuple[Grid, Stamp] | None:
    stamped = ((grid, find_stamp(grid)) for grid in grids)
    return next(((g, found[0]) for g, found in stamped if found and found[0].result == STORE), None)


def unpacked(grid: Grid) -> bytes:
    """Return what the sheet holds. Raises ValueError if it is damaged."""
    stamped = find_stamp(grid)
    text = "".join(str(row[0]) for row in grid.rows[stamped[1][0] if stamped else 0 :] if any(row))
    try:
        unpacker = zlib.decompressobj()
        data = unpacker.decompress(base64.b64decode(text), _MOST_BYTES)
    except zlib.error as error:
        raise ValueError("The store is damaged.") from error
    if not unpacker.eof:
        raise ValueError("The store is cut short.")
    return data


def load(grids: Sequence[Grid]) -> Store | None:
    """Return the book's store; None if it is missing or cannot be read."""
    try:
        found = store_grid(grids)
        return msgpack.decode(unpacked(found[0]), type=Store) if found else None
    except (ValueError, DecodeError):
        return None


def store_page(store: Store, name: str) -> Page:
    text = base64.b64encode(zlib.compress(_encoded(store))).decode()
    cells = (text[at : at + _CELL_LETTERS] for at in range(0, len(text), _CELL_LETTERS))
    rows = [[str(Stamp(STORE, "0"))], *([cell] for cell in cells)]
    return Page(name, rows, Area(1, 1, len(rows), 1), hidden=True)


def answer_of(result: Any, fingerprint: str, rows: str) -> KeptResult:
    """Return a result without its inputs, which the sheets hold."""
    parts = {
        f.name: _in_order(getattr(result, f.name)) for f in fields(result) if f.name != "inputs"
    }
    return KeptResult(fingerprint, rows, _encoded(parts))


def result_of(kind: type[Result], answer: KeptResult, inputs: object) -> Result | None:
    hints = get_type_hints(kind)
    try:
        parts = msgpack.decode(answer.data, type=dict[str, Raw])
        found = {name: msgpack.decode(part, type=hints[name]) for name, part in parts.items()}
        return kind(**found | ({"inputs": inputs} if "inputs" in hints else {}))
    except (DecodeError, KeyError, TypeError):
        return None


def _in_order(value: Any) -> Any:
    """Return it with its sets sorted, so that the same book always has the same store."""
    if is_dataclass(value):
        return {field.name: _in_order(getattr(value, field.name)) for field in fields(value)}
    if isinstance(value, frozenset):
        return sorted(value)
    return list(map(_in_order, value)) if type(value) in (tuple, list) else value


def _encoded(value: object) -> bytes:
    """Return MessagePack, with messages as plain text and numpy's numbers as plain ones."""
    return msgpack.encode(value, enc_hook=lambda it: str(it) if isinstance(it, str) else it.item())
