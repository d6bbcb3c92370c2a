"""What a sum of schedules is called."""

import re
from collections.abc import Iterable, Mapping, Sequence
from itertools import takewhile

from mmsdesk.files.cells.headings import names_total
from mmsdesk.model.key_words import sex_in
from mmsdesk.model.schedule import Schedule
from mmsdesk.model.sums import SUM_KEY

_MOST_SPELT_OUT = 3


def label_of(values: Iterable[str], known: Sequence[str], is_time: bool) -> str:
    """Make one value of a key from several: “2015–2019”, “work + study” or “All”."""
    chosen = list(dict.fromkeys(values))
    places = sorted(known.index(value) for value in chosen if value in known)
    if is_time and len(places) == len(chosen) > 1:
        chosen = [known[place] for place in places]
        if places[-1] - places[0] < len(places):
            return f"{chosen[0]}–{chosen[-1]}"
    if len(chosen) == 2 and set(map(sex_in, chosen)) == {"female", "male"} and all(map(str.isalpha, chosen)):
        return "both sexes"  # With “female” in its name, the sum would be listed among the women.
    if len(chosen) <= _MOST_SPELT_OUT:
        return " + ".join(chosen)
    is_everything = set(chosen) >= {value for value in known if not names_total(value)}
    return "All" if is_everything else f"{chosen[0]} + … + {chosen[-1]}"


def name_of(parts: Sequence[Schedule], labels: Mapping[str, str]) -> str:
    """Name a sum as its first part is named, with the new `labels` of the keys that were added over."""
    first = parts[0]
    if not labels:
        return _from_names([part.name for part in parts])
    new = {first.keys[key]: label for key, label in labels.items() if first.keys.get(key)}
    pattern = "|".join(rf"(?<!\w){re.escape(old)}(?!\w)" for old in sorted(new, key=len, reverse=True))
    if sorted(re.findall(pattern, first.name)) == sorted(new) and len(new) == len(labels):
        return re.sub(pattern, lambda match: new[match[0]], first.name)
    return " ".join(value for key, value in {**first.keys, **labels}.items() if key != SUM_KEY)


def _from_names(names: Sequence[str]) -> str:
    """Keep the words that all the names begin and end with, and join what lies between."""
    words = [name.split() for name in names]
    start = _shared_start(words)
    rests = [each[len(start) :] for each in words]
    end = _shared_start([each[::-1] for each in rests])[::-1]
    middles = [" ".join(each[: len(each) - len(end)]) for each in rests]
    years = sorted(set(middles)) if all(re.fullmatch(r"\d{4}", each) for each in middles) else []
    if len(years) > 1 and int(years[-1]) - int(years[0]) < len(years):
        middle = label_of(years, years, is_time=True)
    else:
        middle = " + ".join(middles if len(middles) <= _MOST_SPELT_OUT else [middles[0], "…", middles[-1]])
    return " ".join([*start, middle, *end]).strip()


def _shared_start(names: Sequence[Sequence[str]]) -> list[str]:
    return [words[0] for words in takewhile(lambda words: len(set(words)) == 1, zip(*names, strict=False))]
