"""What the headings and first rows of a survey or census extract suggest about its columns."""

import math
import re
from collections import Counter
from functools import cached_property

from mmsdesk.files.cells.age_labels import age_label
from mmsdesk.files.cells.headings import names_age, quantity_of
from mmsdesk.files.cells.numbers import is_missing, parse_number
from mmsdesk.files.cells.words import phrase, terms
from mmsdesk.files.formats.grid import Cell, as_text
from mmsdesk.files.formats.records import Records

# In these vocabularies _ is a space, and * any start or ending. Widely used surveys add their codes.
_AGE = terms("agep agea ageyrs agegrp prtage dvage hv_105 v_012 v_2009")
_WEIGHT = terms("""
weight *weight weights wt *wt *wgt wgt* *wgtp wght *wght wtfinl pwt* peso pesos ponder* pondera*
poids ipondi factor fac fex* fexp expr *gewicht* hochrechnung* vikt vekt vægt paino waga váha
súly вес hv_005 v_005 权重 가중치 ウェイト
""")
_NOT_OWN_WEIGHT = terms("hhwt wgtp household hh birth body kg")
_IDENTIFIER = terms("""
person pernum persnr personid pid pidp perid indid individual respondent caseid serial serialno
sporder hhid hid hidp household idhh idperson folio hogar persona vivienda domicilio pessoa menage
individu haushalt hhnr lopnr
""")
_MOVING = terms("""
mov* migr* mig mobil* mudo mudou mudanza demenag* umzug umgezogen verhuis* flytt* flyt muutt*
previous_residence year_ago years_ago переезд* мигр* 迁移 移動 이동
""")
_STAYING = terms("no not non never same stay* did_not didn false nein nao nej ei mismo misma niu")
_UNKNOWN = terms("unknown missing niu not_in_universe not_stated not_reported refus* don_t_know")
_KEY = terms("sex gender sexo sexe sesso geschlecht kön kjønn køn пол 性别 性別 성별")
_COUNT = terms("value values valor valeur wert count counts n freq frequency total number persons")
_MOST_CATEGORIES = 12
_OLDEST = 120


class Columns:
    """The columns of some records, each known by its position."""

    def __init__(self, records: Records) -> None:
        self.records = records
        self._all = range(len(records.headings))

    def cells(self, column: int) -> list[Cell]:
        return [row[column] for row in self.records.first_rows]

    def values(self, column: int) -> Counter[str]:
        """Count the labels in the first rows. Labelled codes that do not occur there count 0."""
        found = Counter(self.records.label(column, cell) for cell in self.cells(column))
        found.update(dict.fromkeys(self.records.value_labels.get(column, {}).values(), 0))
        del found[""]
        return found

    def number(self, cell: Cell) -> float:
        """Return a cell's number, or NaN. Such files do not group thousands."""
        try:
            return float(cell)
        except ValueError:
            return parse_number(cell, "." if self.records.separator == "," else ",")

    def age(self, column: int, cell: Cell) -> tuple[int, str] | None:
        """Return the first age that a cell stands for and its label, or None if it is no age."""
        text = self.records.label(column, cell)
        if 0 <= (years := self.number(text)) <= _OLDEST:
            return int(years), str(int(years))
        if not math.isnan(years):
            return None
        if label := age_label(text):
            return label.group.first, text
        # A label may only remark on its code, as in "90 (90 or more before 2000)".
        if text != as_text(cell) and not is_unknown(text):
            code = as_text(cell)
            if code == "0" or (code.isdecimal() and re.match(rf"{code}\b", text)):
                return int(code), code
        return None

    @cached_property
    def ages(self) -> list[int]:
        """The columns that may hold each person's age, the likeliest first."""
        named = [column for column in self._all if any(map(heads_ages, self._texts(column)))]
        found = {column: self._distinct_ages(column) for column in named}
        brevity = {column: len(phrase(self.records.headings[column]).split()) for column in named}
        return sorted(
            (column for column in named if found[column] >= 5),
            key=lambda column: (found[column] < 25, brevity[column], -found[column]),
        )

    @cached_property
    def weights(self) -> list[int]:
        """The columns that may hold weights. Those of households, and replicates, come last."""
        found = [each for each in self._named(_WEIGHT) if self._is_numeric(each) and len(self.values(each)) > 1]
        names = [phrase(heading) for heading in self.records.headings]
        return sorted(found, key=lambda at: (bool(_NOT_OWN_WEIGHT.search(names[at])), len(names[at])))

    @cached_property
    def identifiers(self) -> list[int]:
        """The columns that number persons or households."""
        names = (re.sub(r"\b(id|no|nr|num|number)\b", "", phrase(each)) for each in self.records.headings)
        named = (column for column, name in enumerate(names) if _IDENTIFIER.fullmatch(name.strip()))
        return [at for at in named if all(re.search(r"\d", value) for value in self.values(at))]

    @cached_property
    def moves(self) -> list[int]:
        """The columns that may say who moved, those with the fewest values first."""
        sizes = {column: len(self.values(column)) for column in self._named(_MOVING)}
        return sorted((each for each in sizes if 1 <= sizes[each] <= _MOST_CATEGORIES), key=sizes.__getitem__)

    @cached_property
    def keys(self) -> list[int]:
        return self._named(_KEY)

    @cached_property
    def counts(self) -> list[int]:
        """The columns that look like the values of a table which is already added up."""
        return [
            column
            for column, heading in enumerate(self.records.headings)
            if (quantity_of(heading) or _COUNT.search(phrase(heading)))
            and column not in self.identifiers
            and self._is_numeric(column)
            and len(self.values(column)) > 3
        ]

    @cached_property
    def coded(self) -> list[int]:
        """The columns that hold a few small codes, as the answers to a questionnaire do."""
        distinct = ({as_text(cell) for cell in self.cells(column)} - {""} for column in self._all)
        return [
            column
            for column, codes in enumerate(distinct)
            if 2 <= len(codes) <= _MOST_CATEGORIES
            and all(code.isdecimal() and len(code) <= 2 for code in codes)
            and not {"2", "3", "4"} | {"0", "1"} <= codes  # Small counts look like this.
        ]

    def movers(self, column: int) -> list[str]:
        """Guess the values that mark a mover. Most people do not move."""
        values = self.values(column)
        known = [each for each, _ in values.most_common() if not is_unknown(each)]
        staying = [each for each in known if each == "0" or _STAYING.search(phrase(each))]
        if all(each.isdecimal() for each in known) and len(known) > 2:
            staying += known[:1]
        return sorted(each for each in known if each not in (staying or known[:1]))

    def _texts(self, column: int) -> tuple[str, str]:
        return self.records.headings[column], self.records.descriptions.get(column, "")

    def _named(self, vocabulary: re.Pattern[str]) -> list[int]:
        return [at for at in self._all if any(vocabulary.search(phrase(text)) for text in self._texts(at))]

    def _is_numeric(self, column: int) -> bool:
        cells = [cell for cell in self.cells(column) if cell != ""]
        return sum(self.number(cell) >= 0 for cell in cells) > 0.8 * len(cells)

    def _distinct_ages(self, column: int) -> int:
        cells = Counter(self.cells(column))
        readable = [cell for cell in cells if self.age(column, cell)]
        return len(readable) if sum(cells[each] for each in readable) > 0.7 * cells.total() else 0


def is_unknown(label: str) -> bool:
    """Tell whether a value is blank, or says that there was no answer."""
    return (len(label) != 1 or label == ".") and (is_missing(label) or bool(_UNKNOWN.search(phrase(label))))


def heads_ages(heading: str) -> bool:
    return names_age(heading) or bool(_AGE.fullmatch(phrase(heading)))
