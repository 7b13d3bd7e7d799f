"""A workbook as pandas frames. A frame's header counts as row 1 of its sheet."""

from collections.abc import Mapping, Sequence
from typing import Any

import numpy as np
import pandas as pd

from amf_xl.sheets.grid import Cell, Grid
from amf_xl.sheets.page import Page
from amf_xl.sheets.stamp import STORE, stamp_of

_STAMP, _STORE = "amf_xl_stamp", "amf_xl_store"


def grids_of_frames(frames: Mapping[str, pd.DataFrame]) -> list[Grid]:
    """Return a sheet for each frame, and the stored results that the frame of Plan carries."""
    stores = (frame.attrs[_STORE] for frame in frames.values() if _STORE in frame.attrs)
    grids = [grid_of_frame(name, frame) for name, frame in frames.items()]
    return grids + [Grid(STORE, [[text] for text in store]) for store in stores]


def grid_of_frame(name: str, frame: pd.DataFrame) -> Grid:
    stamp = frame.attrs.get(_STAMP)
    if any(frame.index.names):
        frame = frame.reset_index()
    rows = [list(map(_cell, row)) for row in (frame.columns, *frame.itertuples(index=False))]
    return Grid(str(name), [[stamp], *rows] if stamp else rows)


def frame_of_page(page: Page) -> pd.DataFrame:
    top, left, bottom, right = page.table
    grid = Grid(page.name, page.rows)
    columns = range(left, right + 1)
    frame = frame_of_rows([[grid.cell(r, c) for c in columns] for r in range(top, bottom + 1)])
    if stamp := stamp_of(grid):
        frame.attrs[_STAMP] = str(stamp)  # so that it can be handed back as a result of ours
    return frame


def frames_of_pages(pages: Sequence[Page]) -> dict[str, pd.DataFrame]:
    frames = {page.name: frame_of_page(page) for page in pages if not page.hidden}
    for page in pages:
        if page.hidden and "Plan" in frames:
            frames["Plan"].attrs[_STORE] = tuple(row[0] for row in page.rows)
    return frames


def frame_of_rows(rows: Sequence[Sequence[Cell]]) -> pd.DataFrame:
    return pd.DataFrame(rows[1:], columns=rows[0])


def _cell(value: Any) -> Cell:
    if pd.isna(value):
        return None
    if isinstance(value, pd.Timestamp):
        return value.to_pydatetime()
    if isinstance(value, pd.Timedelta):
        return value.to_pytimedelta()
    return value.item() if isinstance(value, np.generic) else value
