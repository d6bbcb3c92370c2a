"""The files that the self-check reads, and a sheet that it adds to a study as a user would in Excel."""

from pathlib import Path
from zipfile import ZIP_DEFLATED, ZipFile

from mmsdesk.locations import RESOURCES

# Each holds the same simulated schedule. tools/make_format_samples.py writes them.
SAMPLES = tuple(
    RESOURCES / "self_check" / f"{stem}.{suffix}"
    for stem, suffixes in {
        "workbook": ("xls", "xlsb", "ods"),
        "text": ("tsv", "txt", "html", "xml", "px"),
        "simulated": ("json", "zip", "csv.gz", "csv.bz2", "csv.xz", "dta", "sav", "zsav", "rds", "rda"),
    }.items()
    for suffix in suffixes
)
OWN_SHEET, OWN_TEXT = "Mes notes", "À garder"

_SCHEMAS = "http://schemas.openxmlformats.org"
_OWN_PART = "worksheets/own.xml"
_OWN_CELLS = (
    f'<worksheet xmlns="{_SCHEMAS}/spreadsheetml/2006/main"><sheetData><row r="1">'
    f'<c r="A1" t="inlineStr"><is><t>{OWN_TEXT}</t></is></c></row></sheetData></worksheet>'
)
# The parts that must list a new sheet, each with the end of its list and the entry.
_ENTRIES = {
    "xl/workbook.xml": ("</sheets>", f'<sheet name="{OWN_SHEET}" sheetId="999" r:id="rId999"/>'),
    "xl/_rels/workbook.xml.rels": (
        "</Relationships>",
        f'<Relationship Id="rId999" Type="{_SCHEMAS}/officeDocument/2006/relationships/worksheet" '
        f'Target="{_OWN_PART}"/>',
    ),
    "[Content_Types].xml": (
        "</Types>",
        f'<Override PartName="/xl/{_OWN_PART}" '
        'ContentType="application/vnd.openxmlformats-officedocument.spreadsheetml.worksheet+xml"/>',
    ),
}


def copy_with_own_sheet(study: Path, copy: Path) -> None:
    """Edit the XML, since the program holds no other library that changes a workbook."""
    with ZipFile(study) as source, ZipFile(copy, "w", ZIP_DEFLATED) as target:
        for name in source.namelist():
            content = source.read(name)
            if name in _ENTRIES:
                end, entry = _ENTRIES[name]
                content = content.replace(end.encode(), (entry + end).encode())
            target.writestr(name, content)
        target.writestr(f"xl/{_OWN_PART}", _OWN_CELLS)
