"""Open a local file, and tell text from a workbook by its first bytes, not by its name."""

import os
import re
from pathlib import Path

from .cells import Grid
from .text_files import read_text

MAX_FILE_BYTES = 200_000_000

_WORKBOOK_SIGNATURES = (b"PK\x03\x04", b"\xd0\xcf\x11\xe0")  # .xlsx and .xls


def read_grid(
    path: str | os.PathLike[str],
    sheet: str | None,
    encoding: str | None,
    delimiter: str | None,
    decimal: str | None,
) -> Grid:
    if re.match(r"[a-zA-Z][a-zA-Z0-9+]+://", os.fspath(path)):
        raise ValueError("path is a web address. Download the file, and give its path instead.")
    file = Path(path).expanduser()
    if not file.exists():
        raise FileNotFoundError(f"There is no file {str(file.absolute())!r}.")
    if not file.is_file():
        raise ValueError(f"{str(file)!r} is a folder or a device, not a file.")
    size = file.stat().st_size
    if size > MAX_FILE_BYTES:
        raise ValueError(
            f"The file has {size / 1e6:,.0f} MB, over the limit of {MAX_FILE_BYTES / 1e6:,.0f} MB. "
            "Save only the columns that you need."
        )
    data = file.read_bytes()
    if data.startswith(_WORKBOOK_SIGNATURES):
        from .workbooks import read_workbook  # so that CSV files need no calamine

        return read_workbook(data, sheet)
    if sheet is not None:
        raise ValueError(f"sheet={sheet!r} was given, but this is a text file, with no sheets.")
    return read_text(data, encoding, delimiter, decimal)
