"""What the import dialog calls the tables of the two projections."""

from typing import Any

from mmsdesk.files.views.regions import REGIONS
from mmsdesk.files.views.view import View
from mmsdesk.files.views.yearly import YEARLY
from mmsdesk.gui.text import tr


def model_names() -> dict[View[Any], str]:
    return {REGIONS: tr("A table of regions"), YEARLY: tr("The inputs of a yearly projection")}
