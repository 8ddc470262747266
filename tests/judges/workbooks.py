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
    "mixed": {"Mixed": [["rate", 0.5, "unclear", "comma"], [1.234, 1.5, 1.5, 1.234], [0.25, 2, "1,997", "2,5"]]},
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


def rewrite(source: str, target: str, old: bytes, new: bytes) -> None:
    with zipfile.ZipFile(source) as parts, zipfile.ZipFile(target, "w", zipfile.ZIP_DEFLATED) as copy:
        assert any(old in parts.read(part) for part in parts.namelist())
        for part in parts.namelist():
            copy.writestr(part, parts.read(part).replace(old, new))


for name, sheets in BOOKS.items():
    save(name, sheets)

book = openpyxl.Workbook()
book.epoch = openpyxl.utils.datetime.CALENDAR_MAC_1904
for cells in CLAIMS:
    book.active.append(cells)
book.save("claims-1904.xlsx")
book.active["XFD1048576"] = 1
book.save("vast.xlsx")

book = openpyxl.Workbook()
for cells in [["site", "year", "y", "day", "lap"], ["A", 2019, 5], [None, None, None], [None, 2020, 7], ["B", None, 8]]:
    book.active.append(cells)
for row in range(2, 6):
    book.active.cell(row, 4, datetime.datetime(1904, 1, row - 1))
    book.active.cell(row, 5, 30.5 * row / 86400).number_format = "mm:ss.0"
for area in "A2:A4", "B2:B3", "B4:B5", "C2:C3":
    book.active.merge_cells(area)
book.save("merged.xlsx")

rewrite("years.xlsx", "swollen.xlsx", b"<sheetData>", b"<sheetData>" + b" " * 6_700_000)
rewrite("claims-1904.xlsx", "claims-libre.xlsx", b'date1904="1"', b'date1904="true"')
rewrite("years.xlsx", "strict.xlsx", b"schemas.openxmlformats.org/spreadsheetml/2006",
        b"purl.oclc.org/ooxml/spreadsheetml")
with zipfile.ZipFile("archive.zip", "w") as archive:
    archive.writestr("table.csv", "x,y\n1,2\n")
