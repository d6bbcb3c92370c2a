"""Typed and pasted numbers, in every locale."""

import pytest
from PySide6.QtCore import QLocale
from PySide6.QtGui import QGuiApplication

from mmsdesk.gui.text import count_text, parse_number, short_text
from mmsdesk.gui.widgets.grids import EditableGrid
from mmsdesk.model.errors import InputError


@pytest.fixture(autouse=True)
def _restore_the_locale():
    before = QLocale()
    yield
    QLocale.setDefault(before)


def test_every_locale_reads_what_it_writes():
    locales = QLocale.matchingLocales(
        QLocale.Language.AnyLanguage, QLocale.Script.AnyScript, QLocale.Country.AnyCountry
    )
    assert len(locales) > 500
    for locale in locales:
        QLocale.setDefault(locale)
        for number in (
            0.0,
            0.003,
            1.234,
            -12.5,
            123.456,
            1234.0,
            12345.0,
            123456.0,
            -1234567.891,
            1234567890.0,
            1.5e-7,
        ):
            texts = [
                locale.toString(number, style, QLocale.FloatingPointPrecisionOption.FloatingPointShortest)
                for style in "feE"
            ]
            texts += [short_text(number, 15), *([count_text(number)] if number.is_integer() else [])]
            for text in texts:
                assert parse_number(text) == number, (locale.name(), text)
        assert parse_number(locale.toString(2.5) + locale.percent()) == 0.025


@pytest.mark.parametrize(
    ("locale", "text", "number"),
    [
        ("en_GB", "12,34,567", 1234567),
        ("en_IN", "1,234,567.5", 1234567.5),
        ("en_GB", "1.234,5", 1234.5),
        ("bn_BD", "12,345", 12345),
        ("ar_EG", "1.234", 1.234),
        ("fr_FR", "0.125", 0.125),
        ("tr_TR", "%2,5", 0.025),
    ],
)
def test_other_habits_are_read_where_they_leave_no_doubt(locale, text, number):
    QLocale.setDefault(QLocale(locale))
    assert parse_number(text) == number


@pytest.mark.parametrize(
    ("locale", "text", "complaint"),
    [
        ("fr_FR", "1.234", "could mean 1234 or 1,234"),
        ("de_CH", "12,345", "could mean"),
        ("fa_IR", "۱,۲۳۴", "could mean"),
        ("en_GB", "1234,567", "could mean"),
        *(("en_IN", text, "not a number") for text in ("1,23,45", "12 34", "1,234 567", "1.2.3", "5²", ".", "%", "1e")),
    ],
)
def test_a_doubtful_number_is_refused(locale, text, complaint):
    QLocale.setDefault(QLocale(locale))
    with pytest.raises(InputError, match=complaint):
        parse_number(text)


def test_bengali_numbers_are_pasted_into_the_data(opened):
    QLocale.setDefault(QLocale("bn_BD"))
    grid = opened.fit_page.findChild(EditableGrid)
    grid.setCurrentIndex(grid.model().index(0, grid.data_model.fields.index("migrants")))
    QGuiApplication.clipboard().setText("১,২৩৪\t১২,৩৪,৫৬৭\n")
    grid.paste()
    schedule = opened.session.current.schedule
    assert (schedule.migrants[0], schedule.population[0]) == (1234, 1234567)
