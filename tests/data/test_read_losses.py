import csv
import datetime as dt
import io
import json
import random
import warnings

import pandas as pd
import pytest

import lossmodels_edu as lm
from lossmodels_edu.data import files, text_files

pytestmark = pytest.mark.filterwarnings("error")

CLEAN = "date,amount\n1989-09-17,1780.5\n1991-10-02,25\n"


def pairs(losses):
    return list(zip(losses["date"].dt.strftime("%Y-%m-%d"), losses["amount"], strict=True))


@pytest.mark.parametrize(
    "text",
    [
        CLEAN,
        CLEAN.replace("\n", "\r"),
        "\ufeff DATE ,  Amount \r\n\r\n1991-10-02 , 25\r\n,\r\n1989-09-17,1780.5",
        "Tanggal;Jumlah Klaim\n17/09/1989;Rp 1.780,50\n02/10/1991;Rp. 25,-\n",
        "No;Tgl Kejadian;Kerugian\n1;17 September 1989;1.780,5\n2;Rabu, 2 Okt 1991;25\n",
        "sep=;\nDatum;Schadenhöhe\n17.09.1989;1 780,50 €\n02.10.1991;25 €\n",
        'Fires, all\nAs filed\n\ndate,loss\n"Sep 17, 1989","$1,780.50"\n"Oct 2nd, 1991",$25\n',
        "date\tamount\t\n9/17/89 2:30 PM\t1'780.50\t\n10/2/91 0:00\t25\t\n",
        "date|amount\n1989-09-17T23:00:00-05:00|1.7805E+03\n1991-10-02T00:00:00Z|25\n",
        "date amount\n19890917  1780.5\n19911002  25\n",
        "date,amount\n32768,1780.5\n33513.25,25\n",
        "19890917,1780.5\n19911002,25\n",
        "Year,Month,Day,Cost\n1989,9,17,1780.5\n1991,Oct,2,25\n",
        'event,date,amount\n"Fire,\nthen ""flood""",1989-09-17,1780.5\nHail,1991-10-02,25\n',
        "Name,Begin Date,End Date,Total Cost,Deaths\nA,19890917,19890920,1780.5,3\n"
        "B,19911002,19911003,25,70\n",
        "ClaimID,Loss year,Report date,Loss date,Premium,Paid to date\n"
        "77,1989,1990-01-01,1989-09-17,5,1780.5\n91,1991,1992-01-01,1991-10-02,6,25\n",
        "日期,金额\n1989年9月17日,１７８０.５\n1991年10月2日,25\n",
    ],
)
def test_every_spelling_gives_the_clean_result(text_file, text):
    losses = lm.read_losses(text_file(text))
    assert list(losses.columns) == ["date", "amount"]
    assert pairs(losses) == [("1989-09-17", 1780.5), ("1991-10-02", 25)]


@pytest.mark.parametrize(
    "encoding", ["utf-8-sig", "utf-16", "utf-16-le", "utf-16-be", "utf-32", "cp1252", "mac-roman"]
)
def test_encodings(text_file, encoding):
    path = text_file("Date;Coût;Décès\n17 août 1989;£5,5;3\n", encoding)
    assert pairs(lm.read_losses(path)) == [("1989-08-17", 5.5)]


def test_a_code_page_is_known_by_its_words(text_file):
    path = text_file("Дата;Убыток;Этаж\n17 сентября 1989;5,5;3\n", "cp1251")
    assert pairs(lm.read_losses(path)) == [("1989-09-17", 5.5)]


@pytest.mark.parametrize(
    ("text", "amounts"),
    [
        ("2019\n25\n", [2019, 25]),
        ("x\n1,5\n2,25\n", [1.5, 2.25]),
        ("Fire losses\namount\n7\n", [7]),
        ("amount\n１７．５\n6\0\n", [17.5, 6]),
        ("event,cost\n,(USD)\nFire,5\n", [5]),
        ("event,amount\nFire,5\nTotal loss of car,5\nHurricane Max,7\n", [5, 5, 7]),
        ("1,780.50\n2,000.25\n", [1780.5, 2000.25]),
        ("loss\n1.780\n2.5\n", [1.78, 2.5]),
        ("loss\n1.780\n2.500.000\n", [1780, 2500000]),
        ("loss\n0.780\n1.500\n", [0.78, 1.5]),
        ("loss\nRp 1.780\nRp 950\n", [1780, 950]),
        ("loss\n$1,780\n$950\n", [1780, 950]),
        ("loss\n12,34,567\n", [1234567]),
        ("loss\n.5\n5.\n", [0.5, 5]),
        ("loss\n$1.2bn\n$350 million\n", [1.2e9, 3.5e8]),
        ("kerugian\n5 juta\nRp 1,5 miliar\n750.000\n", [5e6, 1.5e9, 750000]),
        ("id,amount\n1,500\n2,700\n", [500, 700]),
        (",x\n0,5.5\n1,7\n2,9\n", [5.5, 7, 9]),
        ("Claim,Amount\n101,5\n102,7\n103,9\n", [5, 7, 9]),
        ("event,2023\nFire,5\nHail,7\n", [5, 7]),
        ("event,amount\nFire,5\nTotal loss of warehouse,90\nHail,7\n", [5, 90, 7]),
        ("extent,amount\nPartial,5\nTotal,90\nPartial,7\n", [5, 90, 7]),
        ("event,amount\nFire,5\nFire,5\nHail,7\n", [5, 5, 7]),
    ],
)
def test_amounts_without_dates(text_file, text, amounts):
    assert lm.read_losses(text_file(text)).to_dict("list") == {"amount": amounts}


@pytest.mark.parametrize(
    ("written", "date"),
    [
        ("1989-09", "1989-09-01"),
        ("09/1989", "1989-09-01"),
        ("198909", "1989-09-01"),
        ("1989M09", "1989-09-01"),
        ("Sep-89", "1989-09-01"),
        ("1989Q3", "1989-07-01"),
        ("1989", "1989-01-01"),
        ("17SEP1989", "1989-09-17"),
        ("19,890,917", "1989-09-17"),
        ("17 Sep 1989 14.30 WIB", "1989-09-17"),
        ("Sunday, 17.09.89", "1989-09-17"),
        ("17091989", "1989-09-17"),
        ("17-Agu-05", "2005-08-17"),
        ("89/09/17", "1989-09-17"),
        ("05/05/1955", "1955-05-05"),
        ("17 de septiembre de 1989", "1989-09-17"),
    ],
)
def test_dates(text_file, written, date):
    assert pairs(lm.read_losses(text_file(f"date;amount\n{written};5\n"))) == [(date, 5)]


@pytest.mark.parametrize(
    ("text", "settle", "expected"),
    [
        ("date,loss\n03/04/2020,5\n", {"dayfirst": True}, ("2020-04-03", 5)),
        ("date,loss\n03/04/2020,5\n", {"dayfirst": False}, ("2020-03-04", 5)),
        ("date,loss\n15-09-17,5\n", {"yearfirst": True}, ("2015-09-17", 5)),
        ("date,loss\n2020-04-03,1.780\n", {"decimal": ","}, ("2020-04-03", 1780)),
        ("date;loss\n2020-04-03;1,780\n", {"decimal": ","}, ("2020-04-03", 1.78)),
        ("date,paid,total\n2020-04-03,5,8\n", {"amount": "total"}, ("2020-04-03", 8)),
        ("date,loss,loss\n2020-04-03,5,8\n", {"amount": 2}, ("2020-04-03", 8)),
        ("a,b,loss\n2020-04-03,2020-05-01,5\n", {"date": "B"}, ("2020-05-01", 5)),
        ("2019,150\n", {"delimiter": ","}, ("2019-01-01", 150)),
    ],
)
def test_an_ambiguous_file_names_the_argument_that_settles_it(text_file, text, settle, expected):
    with pytest.raises(ValueError, match=f"{next(iter(settle))}="):
        lm.read_losses(text_file(text))
    assert pairs(lm.read_losses(text_file(text), **settle)) == [expected]


def test_other_columns_settle_the_order_and_the_decimal_mark(text_file):
    path = text_file("Start;End;Paid;Incurred\n03/04/2020;17/04/2020;1.780;2.000,50\n")
    assert pairs(lm.read_losses(path, amount="paid")) == [("2020-04-03", 1780)]


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        ("", "no rows of numbers"),
        ("date,amount\n", "no rows of numbers"),
        ("<!DOCTYPE html><p>404", "web page"),
        ("date,amount\n17/09/1989,5\n09/17/1989,6\n", "mixes orders.*line 3.*line 2"),
        ("date,amount\n1989-02-30,5\n1989-02-03,6\n", "'1989-02-30' on line 2"),
        ("date,amount\n17-Sep,5\n", "cannot be read as a date"),
        ("amount\n1.5\n2,5\n", "decimal point.*decimal comma"),
        ("amount\n$5\n€6\n", "mixes USD.*EUR"),
        ("amount,currency\n5,USD\n6,IDR\n", "several currencies"),
        ("amount\nRp 5 M\n", "million or miliar"),
        ("amount\n1.2bn\n2.5\n", "'2.5' on line 3 has no word"),
        ("Loss (millions)\n1.2bn\n5000000\n", "no word for its magnitude"),
        ("amount\n5\n10-20\n7\n", r"missing=\['10-20'\]"),
        ("amount\n5\n1e999\n", "too large"),
        ("amount\nabout 500\n7\n", "'about 500' on line 2"),
        ("No,Kerugian,\n,Bruto,Neto\n1,9,5\n", "'Kerugian Bruto', 'Kerugian Neto'"),
        ("Cost of life claims,wind\n5,100\n7,120\n", "amount="),
        ("amount\n5%\n", "percentage"),
        ("amount\n-5\n(6)\n", "2 negative"),
        ("id,year,deaths\n1,2020,5\n", "No column looks like amounts"),
        ("wind,loss\n120,5-10\n95,10-20\n", "amount="),
        ("date,amount\n1989-09-17,1,780.50\n1989-09-18,5\n", "Line 2 has 3 cells"),
        ("date,amount,note\n1989-09-17,1,780,\n1989-09-18,5,\n", "Line 2 has 4 cells"),
        ('amount,event\n5,"Fire\n6,Hail\n7,Flood\n', "quotation mark on line 2"),
        ("event,loss\nA,5\nB,6\n\nregion,premium\nNorth,70\n", "second table.*line 5"),
    ],
)
def test_what_cannot_be_read_safely_is_refused(text_file, text, cause):
    with pytest.raises(ValueError, match=cause):
        lm.read_losses(text_file(text))


@pytest.mark.parametrize(
    ("text", "lines"),
    [
        ("event,loss\nA,10\nB,20\nC,45\nTOTAL:,75\n", "5"),
        ("event,loss\nTotal,75\nA,10\nB,20\nC,45\n", "2"),
        ("event,loss\nA,10\nB,20\nC,45\nGrand total,80\nAverage,25\n", "5 6"),
        ("nama;kerugian\nA;10\nB;20\nSub total;30\nC;45\nJumlah kerugian;75\n", "4 6"),
        ("event,loss\nA,10\nB,20\nFire total,30\nC,45\nHail total,45\n", "4 6"),
        ("event,loss\nA,10\nB,20\n,30\nC,45\n,75\n", "4 6"),
        ("event,loss\nA,10\nB,20\nC,45\nYhteensä,75\n", "5"),
        ("event,loss\nA,10\nB,20\nC,45\nTotal loss,75\n", "5"),
        ("event,loss\nA,10\nB,20\nC,45\nTotal (3 events in USD),75\n", "5"),
        ("10\n20\n45\n75\n", "4"),
        ("loss\n10\n20\nSubtotal\n30\n45\nTotal 75\n", "4 5 7"),
        ("event,loss\nA,10\nB,20\nC,45\n,75.4\n", "5"),
        ("event,loss\nA,10\nB,20\nAll fires,30\nC,45\nJ U M L A H,70\n", "4 6"),
        ("date,loss\n2020-01-01,10\n2020-01-02,20\n2020-01-03,45\nTotal 2020,75\n", "5"),
        ("year,event,loss\n2019,A,10\n2019,B,20\n2019,Total,30\n2020,C,45\n2020,Total,45\n", "4 6"),
    ],
)
def test_a_total_is_never_a_loss(text_file, text, lines):
    with pytest.warns(lm.DroppedRowsWarning, match="total or summary"):
        losses = lm.read_losses(text_file(text))
    assert losses["amount"].tolist() == [10, 20, 45]
    assert losses.attrs["dropped_lines"] == {"total or summary": lines}


def test_a_dated_row_that_looks_like_a_total_is_kept_and_pointed_out(text_file):
    path = text_file("date,insured,loss\n2020-01-01,Shell,10\n2020-01-02,Total,70\n")
    with pytest.warns(lm.DroppedRowsWarning, match="may be a total: line 3"):
        assert lm.read_losses(path)["amount"].tolist() == [10, 70]


MESSY = """Printed,2024-01-31
date,event,amount
2020-01-01,"Two
lines",10
2020-01-02,B,TBD
2020-01-03,C,(5.00)
2020-01-04,D,0

date,event,amount
,E,7
2020-01-05,F,in court
2020-01-06,G,999
2020-01-07,H,45
Source: annual report 2020
"""


def test_every_row_left_out_is_reported_with_its_line(text_file):
    with pytest.warns(lm.DroppedRowsWarning, match="rows read 2, left out 9") as caught:
        losses = lm.read_losses(text_file(MESSY), missing=[999])
    assert caught[0].filename == __file__
    assert losses["amount"].tolist() == [10, 45]
    assert losses.attrs["dropped_lines"] == {
        "above the table": "1",
        "missing amount": "5 12",
        "negative amount": "6",
        "zero amount": "7",
        "repeated header": "9",
        "missing date": "10",
        "words for the amount": "11",
        "note or heading": "14",
    }
    assert losses.attrs["report"].startswith(str(caught[0].message))
    assert json.loads(json.dumps(losses.attrs)) == losses.attrs
    assert len(pd.concat([losses, losses]).merge(losses, on="date")) == 4


def test_a_footnote_with_a_comma_is_not_a_loss(text_file):
    with pytest.warns(lm.DroppedRowsWarning, match="2 note or heading: lines 4, 5"):
        losses = lm.read_losses(text_file("event,loss\nA,5\n\nSource: NOAA, 2024\nUnaudited\n"))
    assert losses["amount"].tolist() == [5]


def test_dates_that_a_spreadsheet_half_converted_are_pointed_out(text_file):
    with pytest.warns(lm.DroppedRowsWarning, match="swapped day and month"):
        lm.read_losses(text_file("date,loss\n2020-03-04,5\n2020-09-04,6\n17/04/2020,7\n"))


def test_a_gap_in_a_single_column_is_reported(text_file):
    with pytest.warns(lm.DroppedRowsWarning, match="1 blank: line 3"):
        lm.read_losses(text_file("loss\n5\n\n6\n"))


@pytest.mark.parametrize(
    ("text", "amounts", "message"),
    [
        ("No,Nama,Kerugian\n1,2,3\n1,A,500\n", [500], "1 above the table: line 2"),
        ("event,loss\nA,5\n\nAssumptions\nLimit,90\n", [5, 90], "below the heading on line 4"),
        ("loss\n100\n200\n300\n", [100, 200, 300], "may be a total: line 4"),
    ],
)
def test_doubtful_layouts_are_pointed_out(text_file, text, amounts, message):
    with pytest.warns(lm.DroppedRowsWarning, match=message):
        assert lm.read_losses(text_file(text))["amount"].tolist() == amounts


def test_the_report_is_shown_each_time(text_file):
    with warnings.catch_warnings(record=True) as caught:
        warnings.simplefilter("default")
        for _ in range(2):
            lm.read_losses(text_file("amount\n5\nNA\n"))
    assert len(caught) == 2


def test_dates_can_be_ignored(text_file):
    losses = lm.read_losses(text_file("date,loss\n03/04/2020,5\n,6\n"), date=False)
    assert losses.to_dict("list") == {"amount": [5, 6]}


def test_control_characters_do_not_reach_the_screen(text_file):
    with pytest.warns(lm.DroppedRowsWarning):
        report = lm.read_losses(text_file("\x1b[J\nevent,loss\nA,5\nB,\x1b[Kx\n")).attrs["report"]
    assert "\x1b" not in report and r"\x1b[Kx" in report


def test_bad_paths_and_arguments(text_file, tmp_path):
    with pytest.raises(FileNotFoundError, match="absent.csv"):
        lm.read_losses(tmp_path / "absent.csv")
    with pytest.raises(ValueError, match="folder"):
        lm.read_losses(tmp_path)
    with pytest.raises(ValueError, match="web address"):
        lm.read_losses(text_file(CLEAN).as_uri())
    for name in ("amount", "date", "decimal", "delimiter", "encoding", "sheet", "dayfirst"):
        with pytest.raises(ValueError, match=f"{name}.*'nonsense'"):
            lm.read_losses(text_file(CLEAN), **{name: "nonsense"})


@pytest.mark.parametrize(
    ("module", "limit"), [(files, "MAX_FILE_BYTES"), (text_files, "MAX_CELLS")]
)
def test_limits(text_file, monkeypatch, module, limit):
    monkeypatch.setattr(module, limit, 3)
    with pytest.raises(ValueError, match="limit"):
        lm.read_losses(text_file(CLEAN))


def test_only_columns_in_use_count_towards_their_limit(text_file):
    assert len(lm.read_losses(text_file(CLEAN.replace("\n", "," * 2000 + "\n")))) == 2
    with pytest.raises(ValueError, match="1,000 columns"):
        lm.read_losses(text_file("5;" * 2000))


@pytest.mark.parametrize("seed", range(100))
def test_random_ledgers_survive_random_ways_of_saving(text_file, seed):
    rng = random.Random(seed)
    days = [dt.date(1995, 1, 25) + dt.timedelta(rng.randrange(9000)) for _ in range(20)]
    ledger = [(day, rng.randrange(1, 10**9) / 100) for day in [*days, dt.date(1995, 1, 25)]]
    spelling = rng.choice(["%Y-%m-%d", "%d/%m/%Y", "%m/%d/%y", "%Y%m%d", "%d.%m.%Y", "%b %d, %Y"])
    marks = str.maketrans(",.", rng.choice([",.", ".,", " ,", "'."]))
    money = rng.choice(["{:.2f}", "{:,.2f}", "Rp {:,.2f}", "{:,.2f} €"])
    rows = [["No", "Event", "Date", "Loss"]] + [
        [i, rng.choice(["Fire, big", "a;b", "x\ny"]), f"{day:{spelling}}", money.format(amount)]
        for i, (day, amount) in enumerate(ledger)
    ]
    rows.append(["", rng.choice(["", "Jumlah"]), "", money.format(sum(a for _, a in ledger))])
    order = rng.sample(range(4), 4)
    out = io.StringIO()
    writer = csv.writer(out, delimiter=rng.choice(",;\t|"))
    writer.writerows([["Claims, by date"], []][: rng.randrange(3)])
    writer.writerows([[*row[:3], row[3].translate(marks)][j] for j in order] for row in rows)
    with pytest.warns(lm.DroppedRowsWarning):
        losses = lm.read_losses(
            text_file(out.getvalue(), rng.choice(["utf-8", "utf-16", "cp1252"]))
        )
    assert pairs(losses) == sorted((day.isoformat(), amount) for day, amount in ledger)
    assert losses.attrs["dropped"] == {"total or summary": 1}
