"""Small workbooks."""

import io

import openpyxl


def workbook(*sheets, stray=None):
    book = openpyxl.Workbook()
    for number, rows in enumerate(sheets):
        sheet = book.create_sheet(f"Blatt{number}")
        for row in rows:
            sheet.append(row)
        if stray:
            sheet[stray] = "x"
    stream = io.BytesIO()
    book.save(stream)
    return stream.getvalue()
