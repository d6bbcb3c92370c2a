"""The Estimate page's inputs, and the same inputs as answers to the page's questions."""

from collections.abc import Mapping
from dataclasses import dataclass, field, fields, replace
from typing import Any

from mmsdesk.estimation.net import NET_METHODS
from mmsdesk.estimation.populations import ByAge
from mmsdesk.estimation.recipe import METHODS, Recipe
from mmsdesk.estimation.residual import Counts
from mmsdesk.model.family import Family
from mmsdesk.study.plain import check_known
from mmsdesk.study.state import PageInputs, ScheduleRef, State

# Among the standards, a fit of the study goes by this and its schedule's name.
OWN_FIT = "fit:"
STANDARD_QUESTIONS = ("standard", "add_from")
SCHEDULE_QUESTIONS = ("rough", "observed")

# A value for each question, by its name: the fields of the recipe and those of the inputs.
# A schedule is given by its name.
Answers = Mapping[str, Any]


@dataclass(frozen=True, eq=False)
class EstimateInputs(PageInputs):
    page = "estimate"

    recipe: Recipe = field(default_factory=Recipe)
    # The schedules whose fits take the place of the recipe's `standard` and `add_from`.
    own_fits: Mapping[str, ScheduleRef] = field(default_factory=dict)
    rough: ScheduleRef | None = None  # The schedule that the standard is bent to.
    observed: ScheduleRef | None = None  # The schedule that the estimate is laid over.
    profile: ByAge | None = None  # Migrants by age.
    population: ByAge | None = None
    counts: Counts | None = None  # For net migration as a residual.
    width: int = 1  # Years in each age group of the table of rates.
    # The file that each of those tables was read from. None stands for pasted text.
    paths: Mapping[str, str | None] = field(default_factory=dict)

    def __post_init__(self) -> None:
        check_known([self.recipe.method], (*METHODS, *NET_METHODS))
        Family.of([*self.recipe.family.split("+"), *self.recipe.add])

    @property
    def files(self) -> tuple[str, ...]:
        return tuple(filter(None, self.paths.values()))

    @property
    def full_recipe(self) -> Recipe:
        """The recipe, with the user's own fits named as its standards."""
        names: Answers = {name: OWN_FIT + each.name for name, each in self.own_fits.items()}
        return replace(self.recipe, **names)

    @property
    def answers(self) -> Answers:
        """The inputs as the page's questions show them."""
        answers = {**vars(self), **vars(self.full_recipe)}
        return answers | {name: answers[name] and answers[name].name for name in SCHEDULE_QUESTIONS}

    def with_answer(self, name: str, value: Any, state: State) -> "EstimateInputs":
        """Change one answer. A schedule's name becomes a reference to that schedule."""
        if name in SCHEDULE_QUESTIONS and value is not None:
            value = state.refer_to(value)
        if name not in vars(self.recipe):
            return replace(self, **{name: value})
        own_fits = {other: each for other, each in self.own_fits.items() if other != name}
        if name in STANDARD_QUESTIONS and value and value.startswith(OWN_FIT):
            own_fits[name] = state.refer_to(value.removeprefix(OWN_FIT))
            value = getattr(Recipe, name)
        return replace(self, recipe=replace(self.recipe, **{name: value}), own_fits=own_fits)


def recipe_of(answers: Answers) -> Recipe:
    """Make a recipe from those of the answers that are its fields."""
    names = (each.name for each in fields(Recipe))
    return Recipe(**{name: answers[name] for name in names if name in answers})
