"""The end of a log, with nothing in it that came from a workbook.

Any message may quote an order, a customer or a file's name. So no text is copied: only the parts
that are known to come from the program are picked out.
"""

import re
from collections.abc import Iterator
from pathlib import Path

OMITTED = "[...]"
_MOST_LINES = 60

_RECORD = re.compile(r"\d{4}-\d\d-\d\d \d\d:\d\d:\d\d,\d+ amf_xl[a-z_.]*:")
_FRAME = re.compile(r'[ |]+File "(.+\.py[xi]?|<[a-z_. ]+>)", line (\d+), in ([\w<>.]+)$')
_EXCEPTION = re.compile(r"[A-Za-z_][\w.]*(?=:|$)")
_OWN_WORDS = re.compile(
    r":? ?(The click failed$|AMF_[A-Z_]+ failed$|Not drawn|Excel did not answer"
    r"|No copy was saved|No module named '[\w.]+'$|DLL load failed while importing \w+"
    r"|\[(Errno|WinError) \d+\]|\(-2147\d{6})"
)


def log_tail(path: Path) -> list[str]:
    """Return the last times, stack frames and kinds of error in the log, a line each."""
    try:
        text = path.read_text("utf-8", errors="replace")
    except OSError:
        return []
    return list(_program_parts(text.splitlines()))[-_MOST_LINES:]


def _program_parts(lines: list[str]) -> Iterator[str]:
    in_traceback = False
    for line in lines:
        if record := _RECORD.match(line):
            in_traceback = False
            yield _cut_after(record)
        elif frame := _FRAME.match(line):
            in_traceback = True
            module = "/".join(re.split(r"[\\/]", frame[1])[-2:])
            yield f"  {module}:{frame[2]} {frame[3]}"
        elif in_traceback and not line.startswith(" "):
            in_traceback = False
            if exception := _EXCEPTION.match(line):
                yield _cut_after(exception)


def _cut_after(start: re.Match[str]) -> str:
    line = start.string
    end = (_OWN_WORDS.match(line, start.end()) or start).end()
    return line if end == len(line) else f"{line[:end]} {OMITTED}"
