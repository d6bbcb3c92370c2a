"""Every format as a grid. The workbooks in simulated/ hold CELLS, as LibreOffice saves them."""

import io
import struct
import zipfile
from pathlib import Path

import openpyxl
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from mmsdesk.files import limits
from mmsdesk.files.formats.sources import load_file
from mmsdesk.files.progress import unwatched
from mmsdesk.files.reading import read_file
from mmsdesk.files.views.schedules import SCHEDULES
from mmsdesk.model.errors import InputError
from tests.files.refusals import refusal_naming
from tests.support import refusal

CELLS = [
    ["Simulated data", ""],
    ["Age", "Þórshöfn"],
    ["2020-01-04", "1.5"],
    ["1:01", "#DIV/0!"],
    ["25:25", "#N/A"],
    ["85+", "5"],
]
BOOKS = {kind: (Path(__file__).parent / f"simulated/cells.{kind}").read_bytes() for kind in ("xlsx", "xls", "ods")}
SHEET = "xl/worksheets/sheet1.xml"
PX = """CHARSET="ANSI";\nCODEPAGE="windows-1250";\nCONTENTS="Mo"\n"ves";
STUB="age";\nSTUB[en]="x";\nHEADING="to (a;b)";
VALUES("age")="0","1";\nVALUES[en]("x")="p","q";\nCODES("age")="A","B";\nVALUES("to (a;b)")="Łódź","Other";\n"""
PX_FILE = (PX + 'DATA=\n1 2.5\n"...." 4;').encode("cp1250")
HTML = b"<html><table><tr><th rowspan=2>Age<th colspan=2>A &amp; B<tr><td>M<td>F<tr><td>0<td>1<td>2</table>"
XML = b"""<?xml version="1.0"?><Workbook xmlns:ss="s"><Worksheet ss:Name="S"><Table><Row><Cell ss:MergeAcross="1">
<Data ss:Type="String">Age</Data></Cell><Cell ss:Formula="=1+1"/></Row><Row><Cell ss:Index="3">
<Data ss:Type="Number">2</Data></Cell></Row></Table></Worksheet></Workbook>"""


def zipped(members):
    stream = io.BytesIO()
    with zipfile.ZipFile(stream, "w", zipfile.ZIP_DEFLATED) as archive:
        for name, data in members.items():
            archive.writestr(name, data)
    return stream.getvalue()


def unzipped(data):
    archive = zipfile.ZipFile(io.BytesIO(data))
    return {name: archive.read(name) for name in archive.namelist()}


def edited(kind, member, old, new):
    members = unzipped(BOOKS[kind])
    assert old in members[member]
    return zipped(members | {member: members[member].replace(old, new, 1)})


def xlsb(row=1, column=1):
    def record(kind, body=b""):
        return bytes([kind] if kind < 128 else [kind & 127 | 128, kind >> 7]) + bytes([len(body)]) + body

    def wide(text):
        return struct.pack("<I", len(text)) + text.encode("utf-16-le")

    book = (
        record(131)
        + record(156, bytes(8) + wide("rId1") + wide("S"))
        + record(144)
        + record(157, bytes(26))
        + record(132)
    )
    sheet = record(129) + record(148, bytes(16)) + record(145) + record(0, bytes(17))
    sheet += record(5, struct.pack("<IId", 0, 0, 1.5)) + record(0, struct.pack("<I", row) + bytes(13))
    sheet += record(3, struct.pack("<IIB", column, 0, 42)) + record(146) + record(130)
    kinds = "http://schemas.openxmlformats.org/officeDocument/2006/relationships/"
    link = '<Relationships><Relationship Id="rId1" Type="' + kinds + '{}" Target="{}"/></Relationships>'
    return zipped(
        {
            "_rels/.rels": link.format("officeDocument", "xl/workbook.bin"),
            "xl/workbook.bin": book,
            "xl/_rels/workbook.bin.rels": link.format("worksheet", "worksheets/sheet1.bin"),
            "xl/worksheets/sheet1.bin": sheet,
        }
    )


@pytest.fixture
def load(tmp_path):
    def load(data, encoding=None):
        (tmp_path / "download.xls").write_bytes(data)
        return load_file(tmp_path / "download.xls", None, unwatched, encoding).grids[0]

    return load


def texts(grid):
    return [[grid.text(row, column) for column in range(grid.codes.shape[1])] for row in range(len(grid.codes))]


@pytest.mark.parametrize("kind", BOOKS)
def test_workbooks_keep_dates_times_errors_and_merges(load, kind):
    grid = load(BOOKS[kind])
    assert (grid.sheet, texts(grid), grid.merged) == ("Moves", CELLS, ((0, 0, 0, 1),))


def test_a_formula_with_no_stored_value_is_not_a_blank(load):
    book, stream = openpyxl.Workbook(), io.BytesIO()
    book.active.append([1, None, "=A1*2"])
    book.save(stream)
    assert texts(load(stream.getvalue())) == [["1", "", "=A1*2"]]


READABLE = {
    "xlsb": (xlsb(), [["1.5", ""], ["", "#N/A"]]),
    "overstated": (edited("xlsx", SHEET, b'ref="A1:B6"', b'ref="A1:XFD1048576"'), CELLS),
    "empty repeats": (
        edited(
            "ods",
            "content.xml",
            b"</table:table>",
            b'<table:table-row table:number-rows-repeated="1048000">'
            b'<table:table-cell table:number-columns-repeated="16384"/></table:table-row></table:table>',
        ),
        CELLS,
    ),
    "html": (HTML, [["Age", "A & B", ""], ["", "M", "F"], ["0", "1", "2"]]),
    "xml": (XML, [["Age", "", "=1+1"], ["", "", "2"]]),
    "px": (
        PX_FILE,
        [
            ["age", "to (a;b)", "Moves"],
            ["0", "Łódź", "1"],
            ["0", "Other", "2.5"],
            ["1", "Łódź", ".."],
            ["1", "Other", "4"],
        ],
    ),
    "px keys": (
        (PX + 'KEYS("age")=CODES;\nDATA=\n"B",3 4;').encode(),
        [
            ["age", "to (a;b)", "Moves"],
            ["0", "Łódź", "0"],
            ["0", "Other", "0"],
            ["1", "Łódź", "3"],
            ["1", "Other", "4"],
        ],
    ),
    "aligned": (
        b"Age        Men  Women\n0 to 4   1,200  1,100\n5 to 9            900\n",
        [["Age", "Men", "Women"], ["0 to 4", "1,200", "1,100"], ["5 to 9", "", "900"]],
    ),
    "packed keys": (b"sex|age,n\nF|0,5\nF|1,6", [["sex|age", "n"], ["F|0", "5"], ["F|1", "6"]]),
    "footer": (b"age,n\n0,5\na; b\nc; d\ne; f", [["age", "n"], ["0", "5"], ["a; b", ""], ["c; d", ""], ["e; f", ""]]),
    "latin-1": ("Suðurnes;Ærø\n0;1,5".encode("latin-1"), [["Suðurnes", "Ærø"], ["0", "1,5"]]),
    "shift-jis": ("東京都エリア,1".encode("cp932"), [["東京都エリア", "1"]]),
    "utf-16": ("年齢\tn\n0\t1".encode("utf-16"), [["年齢", "n"], ["0", "1"]]),
}


@pytest.mark.parametrize("kind", READABLE)
def test_the_content_decides_the_format(load, kind):
    data, expected = READABLE[kind]
    assert texts(load(data)) == expected


def test_the_encoding_can_be_given(load):
    assert load("Łódź,1".encode("cp1250"), "cp1250").text(0, 0) == "Łódź"
    with refusal_naming("formats.no_encoding", "runes"):
        load(b"a,1", "runes")


REPEATED = b'office:value="1.5" table:number-columns-repeated="999999999"'
# The file, the id of its refusal, and what that must name.
REFUSED = [
    (b"", "empty", None),
    (b"%PDF-1.7", "pdf", None),
    (b"\x89PNG\r\n", "image", None),
    (zipped({"word/document.xml": ""}), "word", None),
    (zipped({"moves.csv": ""}), "empty", "moves.csv"),
    (BOOKS["xls"][:512] + "EncryptedPackage\0".encode("utf-16-le"), "protected", None),
    (zipped({"META-INF/manifest.xml": "<encryption-data/>"}), "protected", None),
    (b"<html>Not found</html>", "page_without_table", None),
    (PX_FILE[:-9], "px_wrong_count", None),
    (HTML[:-9], "page_cut_short", None),
    (XML[:-9], "damaged_xml", None),
    *((data[: len(data) // 2], "damaged", None) for data in BOOKS.values()),
    (edited("xlsx", SHEET, b'r="B3"', b'r="XFD1048576"'), "sheet_too_large", "1,048,576 .* 16,384"),
    (edited("ods", "content.xml", b'office:value="1.5"', REPEATED), "sheet_too_large", "20,000,000"),
    (xlsb(1_000_000, 16_000), "sheet_too_large", "20,000,000"),
    (b"," * 30_000 + b"\n1,2" * 1000, "table_too_large", "20,000,000"),
]


@pytest.mark.parametrize(("data", "cause", "named"), REFUSED, ids=[each[1] for each in REFUSED])
def test_a_refusal_names_the_cause(load, data, cause, named):
    with refusal_naming(f"formats.{cause}", named):
        load(data)


@pytest.mark.parametrize(
    ("limit", "cause"), [("MOST_BYTES", "too_many_bytes"), ("MOST_UNPACKED_BYTES", "unpacks_too_large")]
)
def test_sizes_are_limited(load, monkeypatch, limit, cause):
    monkeypatch.setattr(limits, limit, 1000)
    with refusal(f"formats.{cause}"):
        load(BOOKS["xlsx"])


@settings(max_examples=300, deadline=None)
@given(st.sampled_from([*BOOKS.values(), *(data for data, _ in READABLE.values())]), st.randoms(use_true_random=False))
def test_damaged_bytes_raise_only_input_errors(tmp_path_factory, data, random):
    def damaged(data):
        data = bytearray(data)
        for _ in range(random.randint(1, 4)):
            at = random.randint(0, len(data))
            data[at : at + random.choice([1, 1, 1, 9, 10_000])] = random.randbytes(random.choice([0, 1, 1]))
        return bytes(data)

    if data.startswith(b"PK") and random.random() < 0.7:  # Or the checksum would catch everything.
        members = unzipped(data)
        name = random.choice(sorted(members))
        data = zipped(members | {name: damaged(members[name])})
    else:
        data = damaged(data)
    path = tmp_path_factory.getbasetemp() / "damaged.xls"
    path.write_bytes(data)
    try:
        read_file(SCHEDULES, path)
    except InputError as error:
        assert str(error).startswith("damaged.xls: ")
