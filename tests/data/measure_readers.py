"""CPU seconds that read_losses takes on made-up files. Run it as a script; it is not a test."""

import datetime as dt
import math
import random
import tempfile
import time
import warnings
from pathlib import Path

import openpyxl

import lossmodels_edu as lm

Ledger = list[tuple[str, dt.date, float]]


def write_clean(path: Path, ledger: Ledger) -> None:
    rows = (f"{event},{day},{amount}\n" for event, day, amount in ledger)
    path.write_text("event,date,amount\n" + "".join(rows))


def write_messy(path: Path, ledger: Ledger) -> None:
    swap = str.maketrans(",.", ".,")
    rows = ["Daftar klaim", "", "Peristiwa;Tanggal;Kerugian"]
    for index, (event, day, amount) in enumerate(ledger):
        rows.append(f"{event}; {day:%d/%m/%Y} ;Rp {f'{amount:,.2f}'.translate(swap)}")
        if index % 100 == 0:
            rows += ["", f"{event};{day:%d/%m/%Y};TBD"]
    path.write_text("\n".join([*rows, "Jumlah;;Rp 1"]), encoding="utf-16")


def write_workbook(path: Path, ledger: Ledger) -> None:
    book = openpyxl.Workbook(write_only=True)
    sheet = book.create_sheet()
    for row in [("event", "date", "amount"), *ledger]:
        sheet.append(row)
    book.save(path)


def main() -> None:
    warnings.simplefilter("ignore", lm.DroppedRowsWarning)
    rng = random.Random(1)
    start = dt.date(1990, 1, 1)
    ledger = [
        (f"Fire {i}", start + dt.timedelta(rng.randrange(10**4)), rng.randrange(1, 10**9) / 100)
        for i in range(1_000_000)
    ]
    with tempfile.TemporaryDirectory() as folder:
        path = Path(folder, "losses")
        for write in (write_clean, write_messy, write_workbook):
            for size in (100_000, 1_000_000):
                write(path, ledger[:size])
                began = time.process_time()
                losses = lm.read_losses(path)
                seconds = time.process_time() - began
                assert math.isclose(losses["amount"].sum(), sum(row[2] for row in ledger[:size]))
                print(f"{write.__name__[6:]:9} {size:>9,} rows {seconds:5.1f} s", flush=True)


if __name__ == "__main__":
    main()
