"""Decide which schedules are alike enough to learn from each other."""

import re
from collections import defaultdict
from collections.abc import Hashable, Sequence

from mmsdesk.fitting.result import Job
from mmsdesk.model.schedule import Schedule

# Words for the direction of a flow, in lower case. A * stands for any ending.
_DIRECTIONS = {
    "in": "in inflow* inmig* inward* immigr* inmigr* imigr* arriv* entrée* entrada* entran* llegada* "
    "zuzüg* zuzug* zuwander* einwander* inflytt* invandr* innflytt* innvandr* indvandr* tilflyt* iscritt*",
    "out": "out outflow* outmig* outward* emigr* émigr* depart departure* départ départs sortie* sortant* "
    "salida* saída* fortzüg* fortzug* wegzüg* abwander* auswander* utflytt* utvandr* udvandr* fraflyt* cancellat*",
}
_PATTERNS = {
    direction: re.compile("|".join(words.replace("*", ".*").split())) for direction, words in _DIRECTIONS.items()
}
_WORD = re.compile(r"[^\W\d_]+")


def sets_of(jobs: Sequence[Job]) -> list[list[int]]:
    """Group positions in `jobs` by their kind of data, their interval and their direction.

    Each set is in order of name, so that nothing depends on the order of the file.
    """
    directions = [_direction(job.schedule) for job in jobs]
    if not set(_DIRECTIONS) <= set(directions):  # A lone “in” is more likely part of a place's name.
        directions = [None] * len(jobs)
    found: dict[Hashable, list[int]] = defaultdict(list)
    for position in sorted(range(len(jobs)), key=lambda position: jobs[position].schedule.name):
        schedule, settings = jobs[position]
        is_estimate = schedule.keys.get("source") == "estimated"
        found[schedule.kind, settings.interval, directions[position], is_estimate].append(position)
    return list(found.values())


def _direction(schedule: Schedule) -> str | None:
    text = " ".join([schedule.name, *schedule.keys.values()])
    words = _WORD.findall(re.sub(r"(?<=[a-z])(?=[A-Z])", " ", text).casefold())
    named = [direction for direction, pattern in _PATTERNS.items() if any(map(pattern.fullmatch, words))]
    # “Departures in 2020” has a word of each kind.
    return named[-1] if named else None
