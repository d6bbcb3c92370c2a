"""Migration schedules: migrants with or without a population, or rates."""

from mmsdesk.files.layouts.layout import ColumnRole
from mmsdesk.files.options import ImportOptions
from mmsdesk.files.series.absent_ages import with_absent_ages
from mmsdesk.files.series.assembly import assemble
from mmsdesk.files.series.quantities import with_quantities
from mmsdesk.files.series.values_by_age import ValuesByAge
from mmsdesk.files.views.view import SPECIAL_OPTIONS, Context, Reading, View
from mmsdesk.model.messages import Message
from mmsdesk.model.schedule import Schedule

Schedules = tuple[Schedule, ...]


class SchedulesView(View[Schedules]):
    """Makes a schedule of each flow, with the population that has its keys."""

    special_options = SPECIAL_OPTIONS
    column_roles = tuple(ColumnRole)

    def identify(self, data: ValuesByAge, options: ImportOptions) -> ValuesByAge:
        return with_absent_ages(with_quantities(data, options), options.absent)

    def build(self, data: ValuesByAge, context: Context) -> Reading[Schedules]:
        return Reading(*assemble(data, context.name, context.progress, context.options.population_unit))

    def preview(self, content: Schedules) -> Schedules:
        return content

    def import_label(self, count: int) -> Message:
        return Message("reading.import_schedules", count=count)


SCHEDULES = SchedulesView()
