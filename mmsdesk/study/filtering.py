"""Which schedules the user is looking at."""

import re
from dataclasses import dataclass

from mmsdesk.fitting.result import Fit
from mmsdesk.study.state import Entry
from mmsdesk.study.study import Study


@dataclass(frozen=True)
class Filter:
    """A choice of schedules by words, and by whether their fits need a look.

    Every word must begin a word of the name or the keys, so "male" does not find "female".
    """

    text: str = ""
    needing_a_look: bool = False

    def apply(self, study: Study) -> list[Entry]:
        entries = list(study.state.entries)
        if words := self.text.casefold().split():
            # Scripts without spaces have no word boundaries to respect.
            patterns = [re.compile(r"(?<![a-zà-ž0-9])" + re.escape(word)) for word in words]
            entries = [entry for entry in entries if _matches(entry, patterns)]
        if self.needing_a_look:
            entries = [entry for entry in entries if needs_a_look(study.fit(entry))]
        return entries


def needs_a_look(fit: Fit | None) -> bool:
    return fit is not None and fit.outcome in ("warning", "failed")


def _matches(entry: Entry, patterns: list[re.Pattern[str]]) -> bool:
    text = " ".join([entry.schedule.name, *entry.schedule.keys.values()])
    # AlaskaFemale is two words as well as one.
    text = f"{text} {re.sub(r'(?<=[a-z])(?=[A-Z0-9])|(?<=[A-Z])(?=[0-9])', ' ', text)}".casefold()
    return all(pattern.search(text) for pattern in patterns)
