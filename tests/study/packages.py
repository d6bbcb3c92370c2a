"""A strict check of an xlsx package, for the faults that make Excel offer to repair a file."""

import posixpath
import re
from xml.etree import ElementTree
from zipfile import ZipFile

import openpyxl
import pandas as pd
from openpyxl.utils import range_boundaries
from python_calamine import CalamineWorkbook

LINK = "{http://schemas.openxmlformats.org/officeDocument/2006/relationships}"
# The order of children in ECMA-376, part 1, annex A.
SHEET_ORDER = (
    "sheetPr dimension sheetViews sheetFormatPr cols sheetData sheetCalcPr sheetProtection protectedRanges scenarios "
    "autoFilter sortState dataConsolidate customSheetViews mergeCells phoneticPr conditionalFormatting dataValidations "
    "hyperlinks printOptions pageMargins pageSetup headerFooter rowBreaks colBreaks customProperties cellWatches "
    "ignoredErrors smartTags drawing legacyDrawing legacyDrawingHF picture oleObjects controls tableParts extLst"
)
BOOK_ORDER = (
    "fileVersion fileSharing workbookPr AlternateContent workbookProtection bookViews sheets functionGroups "
    "externalReferences definedNames calcPr oleSize customWorkbookViews pivotCaches extLst"
)
STYLES_ORDER = "numFmts fonts fills borders cellStyleXfs cellXfs cellStyles dxfs tableStyles colors extLst"


def parts_of(path):
    with ZipFile(path) as archive:
        assert archive.testzip() is None
        assert len({name.lower() for name in archive.namelist()}) == len(archive.namelist())
        return {name: archive.read(name) for name in archive.namelist()}


def check_package(path):
    parts = parts_of(path)
    trees = {name: ElementTree.fromstring(xml) for name, xml in parts.items() if name.endswith((".xml", ".rels"))}
    links = _check_links(parts, trees)
    _check_types(parts, trees["[Content_Types].xml"], links)
    for name, xml in parts.items():
        for prefixes in re.findall(rb'Ignorable="([^"]*)"', xml):
            assert all(b"xmlns:%s=" % prefix in xml for prefix in prefixes.split()), name
    assert "xl/calcChain.xml" not in parts
    styles, rules = _check_styles(trees["xl/styles.xml"])
    strings = len(trees["xl/sharedStrings.xml"]) if "xl/sharedStrings.xml" in trees else 0
    sheets, active = _check_book(trees["xl/workbook.xml"], links["xl/workbook.xml"])
    for position, part in enumerate(sheets):
        if "chartsheets" not in part:
            _check_sheet(trees[part], styles, rules, strings)
        is_selected = trees[part].find(".//{*}sheetView").get("tabSelected") in ("1", "true")
        assert not is_selected or position == active, f"{part} is grouped with the active sheet"

    names = openpyxl.load_workbook(path).sheetnames
    assert CalamineWorkbook.from_path(str(path)).sheet_names == names
    assert set(pd.read_excel(path, sheet_name=None, engine="calamine", nrows=2)) <= set(names)


def _names(element):
    return [each.tag.rpartition("}")[2] for each in element]


def _check_order(element, order):
    positions = [order.split().index(name) for name in _names(element)]
    assert positions == sorted(positions)


def _check_links(parts, trees):
    links = {}
    for name in (name for name in trees if name.endswith(".rels")):
        source = name.replace("_rels/", "").removesuffix(".rels")
        assert source == "" or source in parts, f"{name} has no source"
        links[source] = {}
        for link in trees[name]:
            assert link.get("Id") not in links[source]
            target = posixpath.normpath(posixpath.join(posixpath.dirname(source), link.get("Target"))).lstrip("/")
            assert link.get("TargetMode") == "External" or target in parts, f"{name} links to no {target}"
            links[source][link.get("Id")] = target
    for name, tree in trees.items():
        used = {value for each in tree.iter() for key, value in each.items() if key.startswith(LINK) and value}
        assert used <= links.get(name, {}).keys(), name
    return links


def _check_types(parts, types, links):
    overrides = [each.get("PartName")[1:] for each in types.findall("{*}Override")]
    defaults = {each.get("Extension") for each in types.findall("{*}Default")}
    assert len(set(overrides)) == len(overrides)
    assert set(overrides) <= set(parts)
    targets = {target for own in links.values() for target in own.values()}
    for name in parts.keys() - {"[Content_Types].xml"}:
        extension = name.rpartition(".")[2]
        assert name in overrides or (extension in defaults and extension != "xml"), f"{name} has no type"
        assert name in targets or extension == "rels", f"nothing links to {name}"


def _check_styles(styles):
    _check_order(styles, STYLES_ORDER)
    counts = dict.fromkeys(("dxfs",), 0) | dict(zip(_names(styles), map(len, styles), strict=True))
    assert all(int(each.get("count", len(each))) == len(each) for each in styles)
    formats = [int(each.get("numFmtId")) for each in styles.findall("{*}numFmts/{*}numFmt")]
    assert len(set(formats)) == len(formats)
    for style in styles.find("{*}cellXfs"):
        for id, name in {"fontId": "fonts", "fillId": "fills", "borderId": "borders", "xfId": "cellStyleXfs"}.items():
            assert int(style.get(id, 0)) < counts[name]
        assert int(style.get("numFmtId")) < 164 or int(style.get("numFmtId")) in formats
    return counts["cellXfs"], counts["dxfs"]


def _check_book(book, links):
    _check_order(book, BOOK_ORDER)
    sheets = list(book.find("{*}sheets"))
    names = [each.get("name") for each in sheets]
    assert len({name.lower() for name in names}) == len({each.get("sheetId") for each in sheets}) == len(sheets)
    defined = [(each.get("name"), each.get("localSheetId"), each.text) for each in book.iterfind(".//{*}definedName")]
    assert len({each[:2] for each in defined}) == len(defined)
    for name, local, text in defined:
        assert {each.strip("'") for each in re.findall(r"('[^']+'|\w+)!", text)} <= set(names)
        assert not name.startswith("_xlnm.") or text.lstrip("'").startswith(names[int(local)])
    active = int(book.find(".//{*}workbookView").get("activeTab", 0))
    assert sheets[active].get("state", "visible") == "visible"
    return [links[each.get(f"{LINK}id")] for each in sheets], active


def _check_sheet(sheet, styles, rules, strings):
    _check_order(sheet, SHEET_ORDER)
    rows = [int(row.get("r")) for row in sheet.iterfind(".//{*}row")]
    assert rows == sorted(set(rows))
    for cell in sheet.iterfind("{*}sheetData/{*}row/{*}c"):
        assert int(cell.get("s", 0)) < styles
        assert cell.get("t") != "s" or int(cell.findtext("{*}v")) < strings
    assert all(int(each.get("style", 0)) < styles for each in sheet.iterfind(".//{*}col"))
    assert all(int(each.get("dxfId", -1)) < rules for each in sheet.iterfind(".//{*}cfRule"))
    ranges = [range_boundaries(each.get("sqref")) for each in sheet.iterfind(".//{*}ignoredError")]
    for at, (left, top, right, bottom) in enumerate(ranges):
        assert not any(left <= r and lo <= right and top <= b and t <= bottom for lo, t, r, b in ranges[:at])
