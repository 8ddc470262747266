"""Writes the same workbooks as .xlsx and .xls into the current folder."""

import datetime
import zipfile
from typing import Any

import openpyxl
import xlwt

DAY = datetime.datetime(2020, 3, 15)
CLAIMS: list[list[Any]] = [
    [None, "Claims paid, 2020"],
    [],
    [None, "Date", "Time", "Paid\n(net)", "Open", "Line"],
    [None, DAY, datetime.time(6, 30), 1.234, True, 'the 6" pipe'],
    [None, DAY + datetime.timedelta(days=1.5), datetime.time(0, 0), "(2,500.50)", False, "fire"],
    [],
    [None, "2020-03-17", datetime.time(23, 59, 30), 987, False, "fire"],
    [None, DAY, datetime.time(1, 0), None, False, "fire"],
    [None, "Total", None, -1512.266],
    [None, "Source: our own books"],
]
BOOKS: dict[str, dict[str, list[list[Any]]]] = {
    "claims": {"Notes": [["Read me first"]], "Claims": CLAIMS, "Empty": []},
    "years": {"2019": [["x", "y"], [1, 2]], "2020": [["x", "y"], [3, 4]], "Bad": [["x", "y"], [1, 2], [], [3, "Eqp"]]},
}
FORMATS = {datetime.datetime: "dd/mm/yy", datetime.time: "hh:mm:ss"}


def save(name: str, sheets: dict[str, list[list[Any]]]) -> None:
    new, old = openpyxl.Workbook(), xlwt.Workbook()
    new.remove(new.active)
    for title, rows in sheets.items():
        new_sheet, old_sheet = new.create_sheet(title), old.add_sheet(title)
        for row, cells in enumerate(rows):
            new_sheet.append(cells)
            for column, cell in enumerate(cells):
                old_sheet.write(row, column, cell, xlwt.easyxf(num_format_str=FORMATS.get(type(cell), "General")))
    new.save(f"{name}.xlsx")
    old.save(f"{name}.xls")


for name, sheets in BOOKS.items():
    save(name, sheets)

book = openpyxl.Workbook()
book.epoch = openpyxl.utils.datetime.CALENDAR_MAC_1904
for cells in CLAIMS:
    book.active.append(cells)
book.save("claims-1904.xlsx")
book.active["XFD1048576"] = 1
book.save("vast.xlsx")

with zipfile.ZipFile("years.xlsx") as source, zipfile.ZipFile("swollen.xlsx", "w", zipfile.ZIP_DEFLATED) as swollen:
    for part in source.namelist():
        swollen.writestr(part, source.read(part) + (b" " * 20_000_000 if part.endswith("sheet1.xml") else b""))
with zipfile.ZipFile("archive.zip", "w") as archive:
    archive.writestr("table.csv", "x,y\n1,2\n")
