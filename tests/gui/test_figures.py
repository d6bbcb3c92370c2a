import re
import shutil
import struct
import subprocess
from dataclasses import replace
from xml.etree import ElementTree

import numpy as np
import pytest
from PySide6.QtCore import QLocale
from PySide6.QtGui import QFontMetricsF, QImage
from PySide6.QtWidgets import QApplication, QMenu

from mmsdesk.fitting.fitter import failure
from mmsdesk.gui.figures.export_dialog import ExportDialog
from mmsdesk.gui.figures.formats import Output, save_figure, to_image
from mmsdesk.gui.figures.legend import arrange
from mmsdesk.gui.figures.report import write_report
from mmsdesk.gui.figures.spec import PALETTE, Axis, Band, Bars, Figure, Heat, Line, Marks, Pane, Points
from mmsdesk.gui.figures.style import BlackAndWhite
from mmsdesk.gui.figures.view import FigureView
from mmsdesk.model.errors import Cancelled, InputError
from mmsdesk.model.messages import Message
from tests.gui.driving import press, settle, shown_message

pytestmark = pytest.mark.usefixtures("qapp")
needs_poppler = pytest.mark.skipif(not shutil.which("pdftotext"), reason="pdftotext is not installed")

X = np.arange(10.0)
LINES = [Line(X, X * k, label=f"line {k}", colour=PALETTE[k]) for k in range(1, 5)]
POINTS = [Points(X, X + k, label=f"points {k}", colour=PALETTE[k]) for k in range(3)]
OTHERS = [
    Band(X, X, X + 2, colour=PALETTE[0], opacity=0.2),
    Bars(X, X + 1, 0 * X, X, colour=PALETTE[1], opacity=0.3),
    Marks(X[3:4], X[3:4], ["peak"]),
    Line(X, np.array([X, np.where(X == 4, np.nan, X**2)])),
]
HEAT = Heat(np.array([[-1, 0], [np.nan, 1.0]]), (0, 2), (0, 2), diverging=True, texts=[["least", "nil"], ["", "most"]])
EVERYTHING = Figure(
    [
        Pane([*LINES, *POINTS], Axis("Age"), Axis("Rate"), "Curves"),
        Pane(OTHERS, y=Axis(log=True)),
        Pane([HEAT], Axis(ticks=[(0.5, "North"), (1.5, "South")])),
    ],
    "Tromsø <b> &\x01co",
    columns=2,
)


def pixels(image):
    image = image.convertToFormat(QImage.Format.Format_RGBA8888)
    return np.array(image.constBits()).reshape(image.height(), image.width(), 4)[..., :3].astype(int)


def centre_of(image, colour):
    return np.argwhere((pixels(image) == colour).all(axis=2)).mean(axis=0)


def page_count(path):
    return len(re.findall(rb"/Type /Page\b", path.read_bytes()))


def page_size(path):
    return [float(each) for each in re.search(rb"/MediaBox \[0 0 (\S+) (\S+?)\s*\]", path.read_bytes()).groups()]


def pdf_text(path):
    return subprocess.run(["pdftotext", "-layout", path, "-"], capture_output=True, encoding="utf-8", check=True).stdout


def test_svg_is_vectors_and_text_at_the_chosen_size(tmp_path):
    save_figure(tmp_path / "a.svg", EVERYTHING, Output(170, 120))
    root = ElementTree.parse(tmp_path / "a.svg").getroot()
    assert (root.get("width"), root.get("height")) == ("170mm", "120mm")
    assert not root.findall(".//{*}image")
    texts = {each.text for each in root.findall(".//{*}text")}
    assert {"Tromsø <b> & co", "Age", "Rate", "Curves", "line 4", "peak", "North", "most"} <= texts


@pytest.mark.parametrize("black_and_white", [False, True])
def test_pdf_is_one_page_of_vectors_with_its_fonts(tmp_path, black_and_white):
    save_figure(path := tmp_path / "a.pdf", EVERYTHING, Output(127, 254, black_and_white=black_and_white))
    assert (page_count(path), page_size(path)) == (1, [360, 720])
    assert b"/Subtype /Image" not in path.read_bytes()
    assert b"/FontFile" in path.read_bytes()


def test_png_has_the_chosen_size_and_stores_its_resolution(tmp_path):
    save_figure(tmp_path / "a.png", EVERYTHING, Output(127, 50.8, dpi=600))
    data = (tmp_path / "a.png").read_bytes()
    assert struct.unpack_from(">II", data, 16) == (3000, 1200)
    assert struct.unpack_from(">IIB", data, data.index(b"pHYs") + 4) == (23622, 23622, 1)


def test_a_picture_too_large_is_refused_and_the_old_file_stays(tmp_path):
    (path := tmp_path / "a.png").write_text("old")
    with pytest.raises(InputError, match="too large"):
        save_figure(path, EVERYTHING, Output(600, 600, dpi=2400))
    assert path.read_text() == "old"


def test_black_and_white_has_no_colour_and_keeps_series_apart():
    assert np.ptp(pixels(to_image(EVERYTHING, Output(dpi=100))), axis=2).max() > 100
    assert np.ptp(pixels(to_image(EVERYTHING, Output(dpi=100, black_and_white=True))), axis=2).max() == 0
    style = BlackAndWhite(EVERYTHING)
    assert len({style.dashes(line) for line in LINES}) == len(LINES)
    assert len({style.marker(points) for points in POINTS}) == len(POINTS)


def test_a_clear_layer_only_sets_the_range():
    clear = Figure([Pane([Line(X, X, opacity=0)])])
    empty = Figure([Pane([], *(Axis(range=span) for span in clear.panes[0].spans()))])
    assert to_image(clear, Output(dpi=72)) == to_image(empty, Output(dpi=72))


@pytest.mark.parametrize("repeat", [1, 150])
def test_heat_cells_lie_the_same_way_on_screen_and_on_paper(qtbot, tmp_path, repeat):
    figure = Figure([Pane([Heat(np.kron(HEAT.values, np.ones((repeat, repeat))), (0, 2), (0, 2), diverging=True)])])
    qtbot.addWidget(view := FigureView("Heat"))
    view.resize(500, 400)
    view.show_figure(figure)
    view.show()
    qtbot.waitExposed(view)
    for image in (view.grab().toImage(), to_image(figure, Output(dpi=72))):
        lowest, highest = centre_of(image, (0x21, 0x66, 0xAC)), centre_of(image, (0xB2, 0x18, 0x2B))
        assert lowest[0] > highest[0] + 80
        assert lowest[1] < highest[1] - 80
    save_figure(tmp_path / "a.svg", figure, Output())
    assert ("<image" in (tmp_path / "a.svg").read_text("utf-8")) == (repeat > 1)


def test_a_long_legend_is_cut_and_says_so(qapp):
    figure, metrics = Figure([Pane([Line(X, X, label=f"n{k}") for k in range(20)])]), QFontMetricsF(qapp.font())
    assert [each.text for each in arrange(figure, metrics, 500)][13:] == ["n13", "and 6 more"]
    assert arrange(replace(figure, note="14 of 20 regions"), metrics, 500)[14].text == "14 of 20 regions"


def test_copy_works_from_the_menus(opened):
    view, menu = opened.fit_page.plot.view, QMenu()
    view.fill_menu(menu)
    view.canvas.setFocus()
    for action in (opened.menus.actions["copy"], opened.menus.actions["copy_figure"], menu.actions()[0]):
        QApplication.clipboard().clear()
        action.trigger()
        assert QApplication.clipboard().image().width() == 2126  # 180 mm at 300 dpi.


def test_the_dialog_exports_the_zoomed_figure_and_remembers_its_choices(opened, qtbot, save_as, tmp_path):
    view = opened.fit_page.plot.view
    view.plots[0].vb.setXRange(21, 29, padding=0)
    view.hold_range()
    opened.menus.actions["figure"].trigger()
    dialog = opened.findChild(ExportDialog)
    dialog.preset.choose((85, 75, 8))
    settle(qtbot, opened)
    assert dialog.preview.image.width() / dialog.preview.image.height() == pytest.approx(85 / 75, rel=0.01)
    path = save_as(tmp_path / "zoom.svg")
    press(dialog.buttons, "Export…")
    settle(qtbot, opened)
    root = ElementTree.parse(path).getroot()
    texts = {each.text for each in root.findall(".//{*}text")}
    assert root.get("width") == "85mm"
    assert "24" in texts
    assert "60" not in texts
    view.copy()
    assert QApplication.clipboard().image().width() == 1004


@pytest.mark.parametrize(("choice", "pages"), [("All (4)", 2), ("Selected (1)", 1)])
def test_the_report_covers_all_or_the_selected_schedules(opened, qtbot, save_as, tmp_path, choice, pages):
    path = save_as(tmp_path / "report.pdf")
    opened.menus.actions["report"].trigger()
    press(shown_message(opened), choice)
    settle(qtbot, opened)
    assert (page_count(path), page_size(path)) == (pages, [595, 842])
    assert b"/Subtype /Image" not in path.read_bytes()


@needs_poppler
def test_the_report_accounts_for_every_schedule(opened, tmp_path):
    fits = opened.session.study.fits()
    outcomes = [
        replace(fits[0], warnings=(Message.verbatim("Look here."),)),
        failure(fits[1].job, Message.verbatim("Too few ages.")),
        None,
        fits[3],
    ]
    QLocale.setDefault(QLocale("en_US"))
    write_report(
        path := tmp_path / "r.pdf", "Moves", [(f.job, each, None) for f, each in zip(fits, outcomes, strict=True)]
    )
    text = " ".join(pdf_text(path).split())
    assert page_size(path) == [612, 792]
    wanted = ["Warning: Look here.", "Reason: Too few ages.", "Not fitted yet", "Page 2 of 2"]
    for each in (*wanted, f"{fits[0].parameters['mu2']:.2f}", *(fit.schedule.name for fit in fits)):
        assert each in text


def test_a_cancelled_report_leaves_the_old_file(opened, tmp_path):
    def cancel(_):
        raise Cancelled

    (path := tmp_path / "r.pdf").write_text("old")
    with pytest.raises(Cancelled):
        write_report(path, "Moves", [(fit.job, fit, None) for fit in opened.session.study.fits()], progress=cancel)
    assert path.read_text() == "old"


@needs_poppler
def test_a_long_report_starts_with_its_contents(opened, tmp_path):
    fit = opened.session.current_fit
    write_report(
        tmp_path / "long.pdf",
        "Moves",
        [(fit.job, fit, opened.session.current_best)] * 12,
        about=["Population: people.csv"],
    )
    pages = subprocess.run(["pdftotext", "-layout", tmp_path / "long.pdf", "-"], capture_output=True, text=True).stdout
    first, *rest, _ = pages.split("\f")
    listed = [int(line.split()[-1]) for line in first.splitlines() if "North female" in line]
    assert "people.csv" in first and "Best estimate" in rest[0]
    assert listed == [number for number, page in enumerate(rest, 2) for _ in range(page.count("North female"))]
