"""The table of components, each defined whole in one place.

The fitter, the panel, the plots, the exports and the workbook all follow from this table.
"""

from dataclasses import dataclass
from functools import cached_property

from mmsdesk.model import forms
from mmsdesk.model.parameters import Parameter, age, height, rate
from mmsdesk.model.table import FIRST_EDITION


@dataclass(frozen=True, eq=False)
class Component:
    name: str
    label: str
    colour: str  # From Okabe and Ito's palette, which colour-blind readers can tell apart.
    form: forms.Form
    # The reported parameters, in the order that the form takes them.
    classic: tuple[Parameter, ...]
    # Where the form is searched by other parameters: those that stand for the first classic ones.
    searched_by: tuple[Parameter, ...] = ()
    # An addition to the basic shape: a family is also searched from its best fit without it.
    optional: bool = False
    # Narrower than a year, so the formula means something only at the observed ages.
    narrow: bool = False
    # The component that this is an alternative to. The two may share names of parameters.
    replaces: str | None = None
    # Places its columns in the printed tables: see `table.by_edition`.
    edition: int = FIRST_EDITION

    @cached_property
    def search(self) -> tuple[Parameter, ...]:
        """The parameters that the search uses, one for each classic parameter."""
        return (*self.searched_by, *self.classic[len(self.searched_by) :])

    @property
    def place(self) -> str:
        """The part of a schedule that it describes. A family has one component in each place."""
        return self.replaces or self.name

    @property
    def peak(self) -> Parameter | None:
        """The search parameter that is the age of its peak, if it has one."""
        return next((each for each in self.search if each.role == "age"), None)

    def __reduce__(self) -> tuple[object, ...]:
        return _by_name, (self.name,)


def _by_name(name: str) -> Component:
    return COMPONENTS[name]


_SCALE = "Scales the {} curve. It equals the peak's height only roughly."
_POSITION = "Moves the {} curve along the age axis. The peak lies later when the ascent is the steeper side."
_DESCENT = "How fast rates fall, per year of age, after the {} peak."
_ASCENT = "How steeply rates climb to the {} peak."
_PEAK_HEIGHT = "The highest value of the {} curve alone."
_PEAK_AGE = "The age at which the {} curve alone is highest."
_WIDTH = "Years from the top of the bell to 37% of its height."

# A parameter has a name, a symbol, a label and a meaning; then its standard value, its usual range
# and the limits of the search. The order of the components is that of a family's name and panel.
# fmt: off
_ALL = (
    Component(
        "child", "Child", "#009E73", forms.Decay(),
        classic=(
            height("a1", "a₁", "child level",
                   "The rate at which newborn children move with their parents.",
                   0.02, (0.005, 0.04)),
            rate("alpha1", "α₁", "child descent",
                 "How fast children's rates fall with each year of age.",
                 0.1, (0.05, 0.2), (0.005, 1)),
        ),
    ),
    Component(
        "labour", "Labour", "#0072B2", forms.Hump(),
        classic=(
            height("a2", "a₂", "labour level", _SCALE.format("labour"), 0.06, (0.04, 0.12)),
            age("mu2", "μ₂", "labour position", _POSITION.format("labour"), 20, (16, 25)),
            rate("alpha2", "α₂", "labour descent", _DESCENT.format("labour"),
                 0.1, (0.06, 0.2), (0.01, 1)),
            rate("lambda2", "λ₂", "labour ascent", _ASCENT.format("labour"),
                 0.4, (0.2, 0.7), (0.03, 3)),
        ),
        searched_by=(
            height("height2", "h₂", "labour peak height", _PEAK_HEIGHT.format("labour"),
                   0.03304, (0.02, 0.06)),
            age("peak2", "p₂", "labour peak age", _PEAK_AGE.format("labour"),
                23.466, (19, 28), (12, 45)),
        ),
    ),
    Component(
        "retirement", "Retirement", "#E69F00", forms.Hump(), optional=True,
        classic=(
            height("a3", "a₃", "retirement level", _SCALE.format("retirement"),
                   0.002, (0.00001, 0.007)),
            age("mu3", "μ₃", "retirement position", _POSITION.format("retirement"), 65, (60, 85)),
            rate("alpha3", "α₃", "retirement descent", _DESCENT.format("retirement"),
                 0.6, (0.2, 1), (0.05, 2)),
            rate("lambda3", "λ₃", "retirement ascent", _ASCENT.format("retirement"),
                 0.2, (0.07, 0.4), (0.03, 3)),
        ),
        searched_by=(
            height("height3", "h₃", "retirement peak height", _PEAK_HEIGHT.format("retirement"),
                   0.003, (0.001, 0.008)),
            age("peak3", "p₃", "retirement peak age", _PEAK_AGE.format("retirement"),
                64, (58, 70), (50, 80)),
        ),
    ),
    Component(
        "bell", "Retirement bell", "#E69F00", forms.Bell(), optional=True, replaces="retirement",
        classic=(
            height("a3", "a₃", "retirement peak height", _PEAK_HEIGHT.format("retirement"),
                   0.003, (0.001, 0.008)),
            age("mu3", "μ₃", "retirement peak age", _PEAK_AGE.format("retirement"),
                64, (58, 70), (50, 80)),
            rate("width3", "w₃", "retirement width", _WIDTH, 5, (3, 10), (1, 20)),
        ),
    ),
    Component(
        "elderly", "Elderly", "#CC79A7", forms.Growth(), optional=True,
        classic=(
            height("a4", "a₄", "elderly level", "The elderly slope, traced back to age 0.",
                   0.00002, (0.000001, 0.002)),
            rate("lambda4", "λ₄", "elderly ascent",
                 "How fast rates rise with each year of old age.",
                 0.06, (0.03, 0.1), (0.005, 0.3)),
        ),
        searched_by=(
            height("height4", "h₄", "elderly height at 90", "The elderly slope's value at age 90.",
                   0.0044, (0.002, 0.02)),
        ),
    ),
    # The elderly peak of Wilson (2020).
    Component(
        "elderly-bell", "Elderly bell", "#CC79A7", forms.Bell(), optional=True, replaces="elderly",
        edition=2,
        classic=(
            height("a4", "a₄", "elderly peak height", _PEAK_HEIGHT.format("elderly"),
                   0.005, (0.002, 0.02)),
            age("mu4", "μ₄", "elderly peak age", _PEAK_AGE.format("elderly"),
                90, (87, 100), (85, 105)),
            rate("width4", "w₄", "elderly width", _WIDTH, 9, (5, 15), (2.5, 20)),
        ),
    ),
    Component(
        "student", "Student", "#56B4E9", forms.Hump(), optional=True, narrow=True,
        classic=(
            height("a5", "a₅", "student level", _SCALE.format("student"), 0.05, (0.01, 0.2)),
            age("mu5", "μ₅", "student position", _POSITION.format("student"), 19, (17, 21)),
            rate("alpha5", "α₅", "student descent", _DESCENT.format("student"),
                 1.2, (0.6, 2.5), (0.3, 3)),
            rate("lambda5", "λ₅", "student ascent", _ASCENT.format("student"),
                 1.2, (0.6, 2.5), (0.3, 3)),
        ),
        searched_by=(
            height("height5", "h₅", "student peak height", _PEAK_HEIGHT.format("student"),
                   0.0184, (0.005, 0.08)),
            age("peak5", "p₅", "student peak age", _PEAK_AGE.format("student"),
                19, (18, 20), (16, 24)),
        ),
    ),
    Component(
        "constant", "Constant", "#8C8C8C", forms.Constant(),
        classic=(
            height("c", "c", "constant", "The part of the rate that is the same at every age.",
                   0.003, (0.001, 0.006)),
        ),
    ),
)
# fmt: on
COMPONENTS = {component.name: component for component in _ALL}
COMPONENT_EDITIONS = {component.name: component.edition for component in _ALL}


def _parameters() -> dict[str, Parameter]:
    found: dict[str, Parameter] = {}
    for component in _ALL:
        for parameter in (*component.classic, *component.searched_by):
            found.setdefault(parameter.name, parameter)
    return found


def owners(name: str) -> dict[Component, Parameter]:
    """Return the components that report a parameter of this name, each with its definition."""
    return {each: own for each in _ALL for own in each.classic if own.name == name}


# Every parameter by name. Where components share a name, this has the first definition.
PARAMETERS = _parameters()
# The reported parameters.
CLASSIC_NAMES = tuple(dict.fromkeys(parameter.name for each in _ALL for parameter in each.classic))
PARAMETER_EDITIONS = {name: min(each.edition for each in owners(name)) for name in CLASSIC_NAMES}
