"""What the user assumes about the future. It is stored in the workbook, so its names are fixed."""

from dataclasses import dataclass
from typing import Literal

from mmsdesk.smoothing.result import BEST

# Values of some keys. It stands for every series that has them, so () is all the series together.
Scope = tuple[tuple[str, str], ...]
Measure = Literal["total", "gmr", "net"]

OBSERVED = "observed"  # The base years' sum, unsmoothed.
# A pattern's source is "best", "model", "observed", or a name after one of these.
STANDARD, SERIES, UN = "standard:", "series:", "un:"
PRINCIPAL = "principal"
YEARS_AHEAD, MOST_YEARS = 25, 200


@dataclass(frozen=True)
class Level:
    """An assumed total of migrants, GMR or net total, for one scope and year."""

    scope: Scope
    year: int
    value: float
    measure: Measure = "total"
    variant: str = ""  # Without one, it holds in every variant that does not give its own.


@dataclass(frozen=True)
class Pattern:
    """Where an age pattern comes from, and the one that it moves to by a stated year."""

    source: str = BEST
    then: str | None = None
    by_year: int | None = None


@dataclass(frozen=True)
class Plan:
    """Every choice has a default that follows from the data."""

    time_key: str | None = None  # None: the key that holds years, or else the years in the names.
    base: tuple[int, ...] | None = None  # None: every observed year.
    years: tuple[int, int] | None = None  # The first and the last. None: the next 25.
    levels: tuple[Level, ...] = ()
    variants: tuple[str, ...] = ()  # Besides those that the levels name.
    # The last pattern whose scope holds a series is that series' own.
    patterns: tuple[tuple[Scope, Pattern], ...] = ()
    whole_persons: bool = False

    @property
    def variant_names(self) -> tuple[str, ...]:
        """The named variants, or the one variant "" if there are none."""
        names = [*self.variants, *(level.variant for level in self.levels)]
        return tuple(dict.fromkeys(filter(None, names))) or ("",)

    def levels_of(self, variant: str) -> list[Level]:
        """Return the variant's own levels, and the shared ones for scopes and years that it lacks."""
        own = [level for level in self.levels if variant and level.variant == variant]
        taken = {(frozenset(level.scope), level.year, level.measure) for level in own}
        shared = (level for level in self.levels if not level.variant)
        return [*(each for each in shared if (frozenset(each.scope), each.year, each.measure) not in taken), *own]
