"""Write the self-check's files: one simulated schedule in each format. Run from the project's root."""

import gzip
import json
import math
from pathlib import Path
from zipfile import ZIP_DEFLATED, ZipFile

import pandas as pd
import pyreadstat
import rdata

FOLDER = Path("resources/self_check")


def main() -> None:
    ages = list(range(0, 85, 5))
    migrants = [round(40 + 200 * math.exp(-age / 10) + 500 * math.exp(-(((age - 24) / 9) ** 2))) for age in ages]
    labels = [f"{age}-{age + 4}" for age in ages]
    table = pd.DataFrame({"age": pd.Categorical(labels), "migrants": migrants, "population": 10_000})
    text = table.to_csv(index=False, lineterminator="\n")
    (FOLDER / "simulated.csv.gz").write_bytes(gzip.compress(text.encode(), mtime=0))
    with ZipFile(FOLDER / "simulated.zip", "w", ZIP_DEFLATED) as archive:
        archive.writestr("simulated.csv", text)
    coded, named = table.assign(age=range(len(ages))), {"age": dict(enumerate(labels))}
    pyreadstat.write_dta(coded, FOLDER / "simulated.dta", variable_value_labels=named)
    pyreadstat.write_sav(coded, FOLDER / "simulated.sav", variable_value_labels=named)
    rdata.write_rds(FOLDER / "simulated.rds", table, compression="bzip2")
    rdata.write_rda(FOLDER / "simulated.rda", {"simulated": table}, compression="xz")
    dimensions = {"age": labels, "measure": ["migrants", "population"]}
    dataset = {
        "version": "2.0",
        "class": "dataset",
        "label": "Simulated data",
        "id": list(dimensions),
        "size": [len(ages), 2],
        "role": {"metric": ["measure"]},
        "dimension": {name: {"category": {"index": codes}} for name, codes in dimensions.items()},
        "value": [value for count in migrants for value in (count, 10_000)],
    }
    (FOLDER / "simulated.json").write_text(json.dumps(dataset) + "\n", encoding="utf-8")


if __name__ == "__main__":
    main()
