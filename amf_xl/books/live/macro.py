"""Talking to the add-in's VBA.

A request and its answer are each one text, since that passes alike on Windows and a Mac: records
of fields, then the record `end`, which shows that nothing was cut off. Some of Excel's calls stop
at 32,767 letters, so a long text goes in parts, each but the last ending in the record `more`.
"""

from collections.abc import Iterable
from typing import Any

from amf_xl.language import tr
from amf_xl.sheets.problems import BookError

Field = str | float | bool | None
MacroRecord = tuple[Field, ...]

MACRO = "AmfServe"
FIELDS = "\x1f"
_RECORDS = "\x1e"
_MORE = f"{_RECORDS}more"
_LONGEST_PART = 16_000  # letters, some of which count double in Excel


class ExcelError(BookError):
    """Excel failed a call, and only the log can say why."""


def ask(app: Any, head: MacroRecord, records: Iterable[MacroRecord] = ()) -> list[list[str]]:
    """Return the records with which the add-in in the xlwings `app` answers."""
    lines = (FIELDS.join(map(_text, record)) for record in (head, *records))
    text = _RECORDS.join(lines)
    *parts, last = (text[at : at + _LONGEST_PART] for at in range(0, len(text), _LONGEST_PART))
    for part in parts:
        parse(run_macro(app, MACRO, part + _MORE))
    answer = [str(run_macro(app, MACRO, f"{last}{_RECORDS}end"))]
    while answer[-1].endswith(_MORE):
        answer[-1:] = answer[-1].removesuffix(_MORE), str(run_macro(app, MACRO, "next"))
    return parse("".join(answer))


def run_macro(app: Any, name: str, *arguments: str) -> object:
    if not is_apple_event(app.api):
        return app.macro(name)(*arguments)
    # An Apple event gives up after a minute, while a prompt or a message box may still be open.
    numbered = {f"arg{number}": argument for number, argument in enumerate(arguments, 1)}
    return app.api.run_VB_macro(name, **numbered, timeout=-1)


def is_apple_event(reference: Any) -> bool:
    """Return whether this object of Excel's is reached as on a Mac."""
    return type(reference).__module__.startswith("appscript")


def parse(answer: object) -> list[list[str]]:
    *records, last = (record.split(FIELDS) for record in str(answer).split(_RECORDS))
    if last != ["end"]:
        raise BookError(tr("The add-in gave no whole answer. Click again."))
    if records and records[0][0] == "error":
        raise BookError(records[0][1])
    return records


def _text(field: Field) -> str:
    if field is None:
        return ""
    if isinstance(field, str):
        return field.replace(_RECORDS, " ").replace(FIELDS, " ")
    return f"{field:.10g}"
