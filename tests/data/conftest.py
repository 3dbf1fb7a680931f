import openpyxl
import pytest


@pytest.fixture
def text_file(tmp_path):
    def write(text, encoding="utf-8"):
        path = tmp_path / "données 1.csv"
        path.write_bytes(text.encode(encoding))
        return path

    return write


@pytest.fixture
def workbook(tmp_path):
    def write(rows, formats=(), prepare=None):
        book = openpyxl.Workbook()
        for row in rows:
            book.active.append(row)
        for address, code in dict(formats).items():
            book.active[address].number_format = code
        if prepare:
            prepare(book)
        book.save(tmp_path / "book.xlsx")
        return tmp_path / "book.xlsx"

    return write
