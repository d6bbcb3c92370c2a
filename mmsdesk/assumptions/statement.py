"""A paragraph for an office's report that states the data, the method and the settings."""

from mmsdesk.assumptions.assumption import Assumption
from mmsdesk.assumptions.levels import scope_name
from mmsdesk.assumptions.plan import SERIES, STANDARD, UN, Pattern, Scope
from mmsdesk.assumptions.year_lists import year_spans
from mmsdesk.model.messages import Message, sentences
from mmsdesk.model.names import listing
from mmsdesk.smoothing.result import BEST, MODEL
from mmsdesk.version import __version__

_OWN = {BEST: "assumptions.pattern_best", MODEL: "assumptions.pattern_model"}
_NAMED = {STANDARD: "assumptions.pattern_standard", SERIES: "assumptions.pattern_series", UN: "assumptions.pattern_un"}
_MOST_PATTERNS_NAMED = 6


def statement(assumption: Assumption, source: str) -> Message:
    """Describe the assumption. `source` is the name of the data's file."""
    past, plan = assumption.past, assumption.plan
    said = [
        Message(
            "assumptions.about_data",
            version=__version__,
            years=year_spans(assumption.years),
            count=len(past.series),
            source=source,
            base=year_spans(assumption.basis.years),
        )
    ]
    patterns = plan.patterns if any(not scope for scope, _ in plan.patterns) else (((), Pattern()), *plan.patterns)
    said += [_about_pattern(*each) for each in patterns[:_MOST_PATTERNS_NAMED]]
    if len(patterns) > _MOST_PATTERNS_NAMED:
        said.append(Message("assumptions.about_more_patterns", count=len(patterns) - _MOST_PATTERNS_NAMED))
    if plan.levels:
        given = year_spans({level.year for level in plan.levels})
        said.append(Message("assumptions.about_levels", years=given, last=past.years[-1]))
    else:
        said.append(Message("assumptions.about_base_levels"))
    if any(each.is_net for each in past.series):
        said.append(Message("assumptions.about_net"))
    elif any(level.measure == "net" for level in plan.levels):
        said.append(Message("assumptions.about_flow_difference"))
    if any(plan.variant_names):
        said.append(Message("assumptions.about_variants", names=listing(plan.variant_names)))
    if any(frame.population is not None for frame in assumption.basis.frames):
        said.append(Message("assumptions.about_population"))
    if plan.whole_persons:
        said.append(Message("assumptions.about_rounding"))
    return sentences(said)


def _about_pattern(scope: Scope, pattern: Pattern) -> Message:
    first = _source_name(pattern.source)
    if pattern.then is None:
        return Message("assumptions.about_pattern", scope=scope_name(scope), pattern=first)
    year = Message("assumptions.the_last_year") if pattern.by_year is None else pattern.by_year
    then = _source_name(pattern.then)
    return Message("assumptions.about_moving_pattern", scope=scope_name(scope), pattern=first, then=then, year=year)


def _source_name(source: str) -> Message:
    prefix = next((each for each in _NAMED if source.startswith(each)), None)
    return Message(_OWN[source]) if prefix is None else Message(_NAMED[prefix], name=source.removeprefix(prefix))
