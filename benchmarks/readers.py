"""The time that read_losses takes on made-up files: `python -m benchmarks.readers`."""

import datetime as dt
import math
import random
import tempfile
import time
import warnings
from pathlib import Path

import openpyxl

import lossmodels_edu as lm
from benchmarks import page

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


FILES = {
    "Clean CSV": write_clean,
    "UTF-16, semicolons, rupiah, day-first dates, gaps and a total": write_messy,
    "`.xlsx`": write_workbook,
}
SIZES = (100_000, 1_000_000)


def seconds_to_read(path: Path, ledger: Ledger) -> float:
    read_losses = lm.read_losses  # loads pandas before the clock starts
    began = time.process_time()
    losses = read_losses(path)
    seconds = time.process_time() - began
    if not math.isclose(losses["amount"].sum(), sum(row[2] for row in ledger)):
        raise RuntimeError("the amounts that were read do not add up to those written")
    return seconds


def main() -> None:
    warnings.simplefilter("ignore", lm.DroppedRowsWarning)
    rng = random.Random(1)
    start = dt.date(1990, 1, 1)
    ledger = [
        (f"Fire {i}", start + dt.timedelta(rng.randrange(10**4)), rng.randrange(1, 10**9) / 100)
        for i in range(max(SIZES))
    ]
    rows = []
    with tempfile.TemporaryDirectory() as folder:
        path = Path(folder, "losses")
        for name, write in FILES.items():
            rows.append([name])
            for size in SIZES:
                write(path, ledger[:size])
                rows[-1].append(page.duration(seconds_to_read(path, ledger[:size])))
    header = ["File", *(f"{size:,} rows" for size in SIZES)]
    page.publish("readers", page.table(header, rows), page.conditions("pandas"))


if __name__ == "__main__":
    main()
