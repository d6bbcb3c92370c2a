"""The controls for a schedule's settings, apart from its parameters."""

from collections.abc import Iterable

from PySide6.QtCore import Signal
from PySide6.QtWidgets import QCheckBox, QWidget

from mmsdesk.fitting.objectives import WEIGHTINGS
from mmsdesk.fitting.result import Job
from mmsdesk.fitting.settings import PUBLISHED, Settings
from mmsdesk.fitting.target import weighting_for
from mmsdesk.gui.text import tooltip, tr
from mmsdesk.gui.widgets.family_picker import FamilyPicker
from mmsdesk.gui.widgets.inputs import Choice, NumberEdit
from mmsdesk.gui.widgets.layouts import Fold, column, fill, form, row
from mmsdesk.gui.widgets.messages import plain_label
from mmsdesk.model.family import Family

_SPLIT = "split"


class Options(QWidget):
    changed = Signal(str, object)  # A field of Settings, and its new value.
    leaning_chosen = Signal(object)  # None, PUBLISHED, or the keys of a pool.
    keys_wanted = Signal()

    def __init__(self) -> None:
        super().__init__()
        self.family = FamilyPicker(automatic=True, brief=True)
        self.family.chosen.connect(lambda name: self.changed.emit("family", name))
        self.weighting = Choice(tr("Weighting"))
        self.weighting.setToolTip(
            tooltip(
                tr("Poisson suits counts: ages with more people weigh more."),
                tr("Chi-square is the choice of Rogers and Castro for rates."),
                tr("Least squares follows the peak most closely."),
            )
        )
        self.weighting.chosen.connect(lambda name: self.changed.emit("weighting", name))
        self.lean_on = Choice(tr("Lean on"))
        self.lean_on.setToolTip(
            tooltip(
                tr("Thin or grouped data can lean on other schedules for their shape."),
                tr("The published schedules are those of Rogers and Castro (1981)."),
                tr("Leaning on all schedules pools them, so that choice applies to all."),
            )
        )
        self.lean_on.chosen.connect(
            lambda on: self.keys_wanted.emit() if on == _SPLIT else self.leaning_chosen.emit(on)
        )
        self.intervals = Choice(tr("95% intervals"))
        self.intervals.setToolTip(
            tooltip(tr("The bootstrap is slower, and better for a parameter on a bound or poorly determined."))
        )
        self.intervals.chosen.connect(lambda count: self.changed.emit("bootstrap", count))
        self.numbers: dict[str, NumberEdit] = {}
        self.ticks: dict[str, QCheckBox] = {}
        ages = (
            self._number("first_age", tr("The first age to fit")),
            self._number("last_age", tr("The last age to fit")),
        )
        offset = tr("Where a single year of age is evaluated: 0.5 for its middle, 0 to compare with rcbayes.")
        interval = tr(
            "The years over which moves were observed, such as 5 in a census. "
            "Curves are always for one year. It applies to all schedules."
        )
        at_end = tr(
            "Age was recorded after the move, as in a census. Over one year, "
            "infants were then at risk for half of it. It applies to all schedules."
        )
        self._for_all = plain_label(bold=True)
        self.pool_note = plain_label(wrap=True)
        self.more = Fold(
            tr("More options"),
            form(
                (tr("Lean on"), self.lean_on),
                (tr("Ages"), row(ages[0], tr("to"), ages[1], None)),
                self.family.others,
                (tr("Age offset"), self._number("age_offset", offset, whole=False)),
                (
                    tr("Open group ends"),
                    self._number("closing_age", tr("An open group is fitted only if it is given a last age.")),
                ),
                (
                    tr("Curves up to age"),
                    self._number("curve_to", tr("The last single year of the fitted curves")),
                ),
                (tr("95% intervals"), self.intervals),
                self._tick(
                    "match_total",
                    tr("Scale to the observed total"),
                    tr("The curve then gives exactly the migrants observed at the fitted ages, as projections need."),
                ),
                self._tick(
                    "spline",
                    tr("Spline age groups before fitting"),
                    tr("The 1981 route. It flattens a steep labour ascent, which fitting group means does not."),
                ),
                self._tick(
                    "only_initial",
                    tr("From my values only"),
                    tr("One descent from the initial values, with no search for a better fit elsewhere."),
                ),
                self._for_all,
                (tr("Interval in years"), self._number("interval", interval)),
                self._tick("age_at_end", tr("Age is at the end of the interval"), at_end),
            ),
        )
        main = form(
            (tr("Family"), self.family.presets),
            self.family,
            (tr("Weighting"), self.weighting),
        )
        fill(self, column(main, self.pool_note, self.more))

    def present(self, job: Job, family: Family, shared_keys: Iterable[str], total: int, pooled: int) -> None:
        """`total` counts all schedules, and `pooled` those in this one's pool."""
        schedule, settings = job
        self._for_all.setText(tr("For all {0} schedules").format(total) if total > 1 else tr("About the data"))
        shared = tr("Pooled: a change of family or age offset applies to all {0} in the pool.")
        self.pool_note.setText(shared.format(pooled))
        self.pool_note.setVisible(pooled > 1)
        # What is folded away must not be in force unseen.
        default = Settings()
        folded = (*self.numbers, *self.ticks, "lean", "pool", "bootstrap")
        changed = sum(getattr(settings, name) != getattr(default, name) for name in folded)
        self.more.button.setText(tr("More options ({0} in use)").format(changed) if changed else tr("More options"))
        within = [(key,) for key in shared_keys] + ([settings.pool] if settings.pool else [])
        pools = {keys: tr("All {0}, within each {1}").format(total, ", ".join(keys)) for keys in within}
        more = {_SPLIT: tr("Make keys from the names…")}
        unpooled = {None: tr("Nothing"), PUBLISHED: tr("The published schedules")}
        self.lean_on.set_options({**unpooled, (): tr("All {0} schedules").format(total), **pools, **more})
        self.lean_on.set_value(settings.lean if settings.pool is None else settings.pool)
        counts = filter(None, sorted({200, 1000, settings.bootstrap}))
        self.intervals.set_options({0: tr("Delta method"), **{n: tr("Bootstrap, {0}").format(n) for n in counts}})
        self.intervals.set_value(settings.bootstrap)
        self.family.present(settings.family, family)
        usual = tr(weighting_for(schedule, Settings()).label)
        labels = {name: tr(each.label) for name, each in WEIGHTINGS.items()}
        self.weighting.set_options({None: tr("Automatic ({0})").format(usual), **labels})
        self.weighting.set_value(settings.weighting)
        closed = [group for group in schedule.ages if group.last is not None] or schedule.ages
        self.numbers["first_age"].setPlaceholderText(str(min(group.first for group in closed)))
        self.numbers["last_age"].setPlaceholderText(str(max(group.end for group in closed) - 1))
        self.numbers["curve_to"].setPlaceholderText(str(job.curve_ages[-1]))
        for name, edit in self.numbers.items():
            edit.set_value(getattr(settings, name))
        for name, tick in self.ticks.items():
            tick.setChecked(bool(getattr(settings, name)))

    def _number(self, name: str, meaning: str, whole: bool = True) -> NumberEdit:
        edit = self.numbers[name] = NumberEdit(meaning, characters=4, whole=whole)
        empty = getattr(Settings(), name)
        edit.entered.connect(lambda value: self.changed.emit(name, empty if value is None else value))
        return edit

    def _tick(self, name: str, label: str, meaning: str) -> QCheckBox:
        tick = self.ticks[name] = QCheckBox(label)
        tick.setToolTip(tooltip(meaning))
        tick.clicked.connect(lambda on: self.changed.emit(name, on))
        return tick
