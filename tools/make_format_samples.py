"""Write the self-check's files: one simulated schedule in each format.

Run from the project's root. The xls and ods files need LibreOffice.
"""

import bz2
import gzip
import json
import lzma
import math
import struct
import subprocess
from pathlib import Path
from tempfile import TemporaryDirectory
from zipfile import ZIP_DEFLATED, ZipFile

import pandas as pd
import pyreadstat
import rdata

FOLDER = Path("resources/self_check")
Rows = list[list[str | int]]


def main() -> None:
    ages = list(range(0, 85, 5))
    migrants = [round(40 + 200 * math.exp(-age / 10) + 500 * math.exp(-(((age - 24) / 9) ** 2))) for age in ages]
    labels = [f"{age}-{age + 4}" for age in ages]
    table = pd.DataFrame({"age": pd.Categorical(labels), "migrants": migrants, "population": 10_000})
    rows: Rows = [list(table.columns), *table.to_numpy().tolist()]
    write_archives(table.to_csv(index=False, lineterminator="\n").encode())
    write_statistical(table)
    write_cubes(labels, migrants)
    write_texts(rows)
    write_with_libreoffice(table)
    write_xlsb(rows)


def write_archives(text: bytes) -> None:
    (FOLDER / "simulated.csv.gz").write_bytes(gzip.compress(text, mtime=0))
    (FOLDER / "simulated.csv.bz2").write_bytes(bz2.compress(text))
    (FOLDER / "simulated.csv.xz").write_bytes(lzma.compress(text))
    with ZipFile(FOLDER / "simulated.zip", "w", ZIP_DEFLATED) as archive:
        archive.writestr("simulated.csv", text)


def write_statistical(table: pd.DataFrame) -> None:
    coded, named = table.assign(age=range(len(table))), {"age": dict(enumerate(table["age"]))}
    pyreadstat.write_dta(coded, FOLDER / "simulated.dta", variable_value_labels=named)
    pyreadstat.write_sav(coded, FOLDER / "simulated.sav", variable_value_labels=named)
    pyreadstat.write_sav(coded, FOLDER / "simulated.zsav", variable_value_labels=named, compress=True)
    rdata.write_rds(FOLDER / "simulated.rds", table, compression="bzip2")
    rdata.write_rda(FOLDER / "simulated.rda", {"simulated": table}, compression="xz")


def write_cubes(labels: list[str], migrants: list[int]) -> None:
    dimensions = {"age": labels, "measure": ["migrants", "population"]}
    values = [value for count in migrants for value in (count, 10_000)]
    dataset = {
        "version": "2.0",
        "class": "dataset",
        "label": "Simulated data",
        "id": list(dimensions),
        "size": [len(labels), 2],
        "role": {"metric": ["measure"]},
        "dimension": {name: {"category": {"index": codes}} for name, codes in dimensions.items()},
        "value": values,
    }
    (FOLDER / "simulated.json").write_text(json.dumps(dataset) + "\n", encoding="utf-8")
    lines = ['CHARSET="ANSI";', 'TITLE="Simulated data";', 'STUB="age";', 'HEADING="measure";']
    lines += [f'VALUES("{name}")={json.dumps(codes)[1:-1]};' for name, codes in dimensions.items()]
    (FOLDER / "text.px").write_text("\n".join([*lines, "DATA=", " ".join(map(str, values)) + ";\n"]), encoding="ascii")


def write_texts(rows: Rows) -> None:
    def lines(row: str, cell: str) -> str:
        return "".join(row.format("".join(map(cell.format, each))) + "\n" for each in rows)

    (FOLDER / "text.tsv").write_text("".join("\t".join(map(str, row)) + "\n" for row in rows), encoding="utf-16")
    (FOLDER / "text.txt").write_text(lines("{}", "{:>12}"), encoding="ascii")
    page = f"<html><body><p>Simulated data</p><table>\n{lines('<tr>{}</tr>', '<td>{}</td>')}</table></body></html>\n"
    (FOLDER / "text.html").write_text(page, encoding="ascii")
    cells = lines("<Row>{}</Row>", '<Cell><Data ss:Type="String">{}</Data></Cell>')
    space = "urn:schemas-microsoft-com:office:spreadsheet"
    book = f'<Workbook xmlns="{space}" xmlns:ss="{space}"><Worksheet ss:Name="Simulated"><Table>\n{cells}'
    (FOLDER / "text.xml").write_text(f'<?xml version="1.0"?>\n{book}</Table></Worksheet></Workbook>\n', "ascii")


def write_with_libreoffice(table: pd.DataFrame) -> None:
    with TemporaryDirectory() as name:
        source = Path(name, "workbook.xlsx")
        table.to_excel(source, sheet_name="Simulated", index=False, engine="xlsxwriter")
        office = ["soffice", f"-env:UserInstallation={Path(name, 'profile').as_uri()}", "--headless"]
        for suffix in ("xls", "ods"):
            subprocess.run([*office, "--convert-to", suffix, "--outdir", FOLDER, source], check=True)


def write_xlsb(rows: Rows) -> None:
    """No library writes this format. These are the records of [MS-XLSB] that a reader needs, too few for Excel."""

    def record(kind: int, body: bytes = b"") -> bytes:
        return bytes([kind] if kind < 128 else [kind & 127 | 128, kind >> 7]) + bytes([len(body)]) + body

    def wide(text: str) -> bytes:
        return struct.pack("<I", len(text)) + text.encode("utf-16-le")

    def cell(column: int, value: str | int) -> bytes:
        place = struct.pack("<II", column, 0)
        return record(6, place + wide(value)) if isinstance(value, str) else record(5, place + struct.pack("<d", value))

    entry = record(156, bytes(8) + wide("rId1") + wide("Simulated"))
    book = record(131) + entry + record(144) + record(157, bytes(26)) + record(132)
    sheet = record(129) + record(148, struct.pack("<4I", 0, len(rows) - 1, 0, len(rows[0]) - 1)) + record(145)
    for number, row in enumerate(rows):
        sheet += record(0, struct.pack("<I", number) + bytes(13)) + b"".join(cell(*each) for each in enumerate(row))
    kinds = "http://schemas.openxmlformats.org/officeDocument/2006/relationships/"
    link = '<Relationships><Relationship Id="rId1" Type="' + kinds + '{}" Target="{}"/></Relationships>'
    with ZipFile(FOLDER / "workbook.xlsb", "w", ZIP_DEFLATED) as archive:
        archive.writestr("_rels/.rels", link.format("officeDocument", "xl/workbook.bin"))
        archive.writestr("xl/workbook.bin", book)
        archive.writestr("xl/_rels/workbook.bin.rels", link.format("worksheet", "worksheets/sheet1.bin"))
        archive.writestr("xl/worksheets/sheet1.bin", sheet + record(146) + record(130))


if __name__ == "__main__":
    main()
