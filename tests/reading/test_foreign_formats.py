"""A file of a kind that is not read is named as such, and is never taken for a table."""

import gzip
import io
import zipfile

import pytest

from duewindow.model import InvalidInput, Limits
from duewindow.reading import Upload
from duewindow.reading.sequence import sequence_in
from tests.reading.sheets import CLEAN, JOBS, faults, instance, reading

XML = '<orders>\n  <order id="Aço"><due>5</due></order>\n</orders>\n'
DECLARED = f'<?xml version="1.0"?>\n{XML}'
SPREADSHEET = '<?xml version="1.0"?><Workbook xmlns="urn:schemas-microsoft-com:office:spreadsheet"/>'
TABLE = "<table border=1><tr><td>id</td></tr></table>"


def archive(part):
    buffer = io.BytesIO()
    with zipfile.ZipFile(buffer, "w") as file:
        file.writestr(part, JOBS)
    return buffer.getvalue()


@pytest.mark.parametrize("name", ["orders.xml", "orders.csv", "orders.json", "orders.dat", "orders.xlsx"])
@pytest.mark.parametrize("encoding", ["utf-8", "utf-8-sig", "utf-16", "utf-16-be", "utf-32", "cp1252"])
def test_xml_is_named_in_any_encoding_and_under_any_name(name, encoding):
    advice = "export the table as CSV or xlsx, or send an instance as JSON"
    for text in (XML, DECLARED, f"\r\n  {XML}", f"<!-- MES -->{XML}", XML[:-8], '<order id="A"/>'):
        assert faults(text.encode(encoding), file=name) == [
            f"{name}: this is XML, which is not read; {advice}"
        ]


@pytest.mark.parametrize("part", ["setups", "downtime", "shifts", "lines"])
@pytest.mark.parametrize(("content", "words"), [(XML, "is XML"), ('[{"from": "A"}]', "is JSON")])
def test_a_further_table_is_named_too(part, content, words):
    with pytest.raises(InvalidInput) as caught:
        reading(JOBS, **{part: content})
    [fault] = caught.value.faults
    assert fault.pointer == f"/{part}"
    assert words in fault.detail


def test_xml_is_no_list_of_ids():
    with pytest.raises(InvalidInput, match="this is XML"):
        sequence_in(Upload("order.txt", XML.encode()), Limits())


FOREIGN = {
    "XML Spreadsheet 2003": [SPREADSHEET],
    "(HTML)": [TABLE, f"<!DOCTYPE html>\n<html>{TABLE}", f'<?xml version="1.0"?>\n<HTML>{TABLE}</HTML>'],
    "(MHTML)": [f"MIME-Version: 1.0\nX-Document-Type: Workbook\n\n{TABLE}"],
    "PDF": [b"%PDF-1.7\n1 0 obj\n", b"%PDF-1.4\n%\xe2\xe3\xcf\xd3\n\0"],
    "picture": [b"\x89PNG\r\n\x1a\n\0\0", b"\xff\xd8\xff\xe0\0\x10JFIF"],
    "RTF": [r"{\rtf1\ansi id}"],
    "compressed": [gzip.compress(JOBS.encode())],
    "database": [b"SQLite format 3\0\x10"],
    "Parquet": [b"PAR1\x15\x04\0PAR1"],
    "SYLK": ['ID;PWXL;N;E\nC;Y1;X1;K"id"\nE\n'],
    "DIF": ['TABLE\r\n0,1\r\n"EXCEL"\r\n'],
    ".xlsb": [archive("xl/workbook.bin")],
    ".ods": [archive("content.xml")],
    "Numbers": [archive("Index/Document.iwa")],
    "Word": [archive("word/document.xml")],
    "zip archive": [archive("jobs.csv")],
}


@pytest.mark.parametrize("words", FOREIGN)
def test_other_formats_are_named(words):
    for content in FOREIGN[words]:
        [detail] = faults(content, file="orders.xls")
        assert words in detail.partition(", which is not read; ")[0]
        assert ", which is not read; " in detail


@pytest.mark.parametrize("title", ["<Week 12>", "<b>Orders</b>", "<5 days", "TABLE", "PAR1"])
def test_a_table_whose_title_only_looks_foreign_is_read(title):
    assert instance(f"{title}\n{JOBS}")["jobs"] == CLEAN
