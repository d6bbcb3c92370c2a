import pytest

from mmsdesk.files.options import ImportOptions
from mmsdesk.files.reading import read_text
from mmsdesk.files.views.schedules import SCHEDULES


@pytest.fixture
def read():
    """Schedules by name, from text in which " / " ends a line."""

    def read(text, **options):
        reading = read_text(SCHEDULES, text.replace(" / ", "\n"), ImportOptions(**options))
        return {schedule.name: schedule for schedule in reading.content}

    return read
