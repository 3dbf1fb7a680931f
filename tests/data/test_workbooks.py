import datetime as dt
import zipfile

import pandas as pd
import pytest
from openpyxl.utils.datetime import MAC_EPOCH

import lossmodels_edu as lm
from lossmodels_edu.data import workbooks

pytestmark = pytest.mark.filterwarnings("error")

DAY = dt.date(1989, 9, 17)
ROWS = [["date", "amount"], [DAY, 1.785], [DAY, 20]]


def test_numbers_stay_numbers_and_lines_are_the_sheets_rows(workbook):
    rows = [[], [None, "Claims"], *([None, *row] for row in ROWS), [None, DAY, "#N/A"]]
    with pytest.warns(lm.DroppedRowsWarning, match="1 missing amount.*line 6"):
        losses = lm.read_losses(workbook(rows))
    assert losses.to_dict("list") == {"date": [pd.Timestamp(DAY)] * 2, "amount": [1.785, 20]}


def test_the_1904_system_holds_for_dates_and_bare_serials(workbook):
    rows = [["date", "amount"], [DAY, 5], [(DAY - dt.date(1904, 1, 1)).days, 6]]
    path = workbook(rows, prepare=lambda book: setattr(book, "epoch", MAC_EPOCH))
    assert lm.read_losses(path)["date"].tolist() == [pd.Timestamp(DAY)] * 2


@pytest.mark.parametrize("percent", [None, True, False])
@pytest.mark.parametrize("code", ["0.00%", "0.000%"])
def test_a_cell_formatted_in_percent_is_not_divided_again(workbook, code, percent):
    path = workbook([["date", "rate (%)"], [DAY, 0.0525]], {"B2": code})
    assert lm.read_rates(path, percent=percent).tolist() == [0.0525]


def test_a_percent_sign_in_quotes_is_only_a_label(workbook):
    path = workbook([["date", "rate"], [DAY, 5.25]], {"B2": '0.00"%"'})
    assert lm.read_rates(path).tolist() == [0.0525]


def test_currency_formats_must_agree(workbook):
    with pytest.raises(ValueError, match="mixes"):
        lm.read_losses(workbook(ROWS, {"B2": '"$"#,##0', "B3": "[$€-407] #,##0"}))
    assert len(lm.read_losses(workbook(ROWS, {"B2": '"$"#,##0', "B3": "[$$-409]#,##0"}))) == 2


def test_a_formula_with_no_result_stops_unless_it_is_the_total(workbook):
    with pytest.raises(ValueError, match="Line 4 has a formula"):
        lm.read_losses(workbook([*ROWS, [DAY, "=B2*2"]]))
    with pytest.warns(lm.DroppedRowsWarning, match="1 total or summary: line 4"):
        assert len(lm.read_losses(workbook([*ROWS, ["Total", "=SUM(B2:B3)"]]))) == 2


def test_sheets(workbook):
    notes = workbook(ROWS, prepare=lambda book: book.create_sheet("Notes", 0).append(["Read me"]))
    assert len(lm.read_losses(notes)) == 2
    two = workbook(ROWS, prepare=lambda book: book.create_sheet("Motor").append([7]))
    with pytest.raises(ValueError, match="'Sheet', 'Motor'.*sheet="):
        lm.read_losses(two)
    assert lm.read_losses(two, sheet="motor")["amount"].tolist() == [7]


def test_a_workbook_is_known_by_its_bytes(workbook):
    path = workbook(ROWS)
    assert len(lm.read_losses(path.rename(path.with_suffix(".csv")))) == 2


def test_damaged_files_and_other_archives(workbook):
    path = workbook(ROWS)
    for data in (path.read_bytes()[:1000], b"\xd0\xcf\x11\xe0" + bytes(600)):
        path.write_bytes(data)
        with pytest.raises(ValueError, match="damaged or has a password"):
            lm.read_losses(path)
    with zipfile.ZipFile(path, "w") as archive:
        archive.writestr("losses.csv", "5")
    with pytest.raises(ValueError, match="zip archive"):
        lm.read_losses(path)


def test_limits(workbook, monkeypatch):
    with pytest.raises(ValueError, match="spans 30,000 rows and 702 columns"):
        lm.read_losses(workbook(ROWS, prepare=lambda book: book.active.cell(30000, 702, "x")))
    monkeypatch.setattr(workbooks, "MAX_UNPACKED_BYTES", 1000)
    with pytest.raises(ValueError, match="unpacks to"):
        lm.read_losses(workbook(ROWS))
