"""The menus and the toolbar."""

from collections.abc import Callable
from functools import partial

from PySide6.QtCore import QObject, Qt, Signal
from PySide6.QtGui import QAction, QActionGroup, QKeySequence
from PySide6.QtWidgets import QApplication, QMenu, QMessageBox, QToolBar

from mmsdesk.fitting.tables import curves_table, results_table
from mmsdesk.gui import theme
from mmsdesk.gui.figures import commands
from mmsdesk.gui.fit.copying import copy_commands
from mmsdesk.gui.fit.releasing import add_release_menu
from mmsdesk.gui.languages import SYSTEM, chosen_language
from mmsdesk.gui.storage import recent_files
from mmsdesk.gui.text import menu_text, tr
from mmsdesk.gui.widgets.layouts import row
from mmsdesk.gui.widgets.messages import tell_all
from mmsdesk.gui.workspace import Workspace
from mmsdesk.model.language import FOLDER, LANGUAGES
from mmsdesk.study.examples import EXAMPLES
from mmsdesk.study.registry import pages
from mmsdesk.version import __version__

Keys = QKeySequence.StandardKey


class Menus(QObject):
    language_chosen = Signal(str)

    def __init__(self, window: Workspace) -> None:
        super().__init__(window)
        self._window, self._session = window, window.session
        self.actions: dict[str, QAction] = {}
        self._need_data: list[QAction] = []
        bar = window.menuBar()
        self._file(bar.addMenu(tr("&File")))
        self._edit(bar.addMenu(tr("&Edit")))
        self.view_menu = bar.addMenu(tr("&View"))
        self._view(self.view_menu)
        self._fit(bar.addMenu(tr("Fi&t")))
        self._help(bar.addMenu(tr("&Help")))
        self.toolbar = QToolBar(tr("Toolbar"), movable=False)
        self.toolbar.setToolButtonStyle(Qt.ToolButtonStyle.ToolButtonTextOnly)
        self.toolbar.setContextMenuPolicy(Qt.ContextMenuPolicy.PreventContextMenu)
        for group in (("open", "save", "excel"), ("undo", "redo")):
            self.toolbar.addActions([self.actions[name] for name in group])
            self.toolbar.addSeparator()
        self.actions["undo"].setIconText(tr("Undo"))
        self.actions["redo"].setIconText(tr("Redo"))
        self.toolbar.addWidget(row(None, window.page_tabs))
        window.addToolBar(self.toolbar)
        window.page_made.connect(self._add_plot_toggles)
        self._session.changed.connect(self._refresh)
        self._refresh()

    def _add(
        self,
        menu: QMenu,
        name: str,
        label: str,
        action: Callable[[], object],
        keys: Keys | str = "",
        needs_data: bool = True,
    ) -> QAction:
        item = self.actions[name] = menu.addAction(label)
        item.triggered.connect(lambda: action())
        item.setShortcuts(keys if isinstance(keys, Keys) else [QKeySequence(each) for each in keys.split()])
        item.setMenuRole(QAction.MenuRole.NoRole)  # macOS would move items by guessing from their words.
        if needs_data:
            self._need_data.append(item)
        return item

    def _file(self, menu: QMenu) -> None:
        documents = self._window.documents
        self._add(menu, "open", tr("&Open…"), documents.choose_file, Keys.Open, False)
        recent = menu.addMenu(tr("Open &Recent"))
        recent.aboutToShow.connect(lambda: self._list_recent(recent))
        examples = menu.addMenu(tr("Open E&xample"))
        for example in EXAMPLES:
            opening = partial(documents.open_example, example)
            self._add(examples, example.name, tr(example.title), opening, needs_data=False)
        self._add(menu, "paste_new", tr("New from Clip&board"), documents.paste, "Ctrl+Shift+V", False)
        menu.addSeparator()
        self._add(menu, "reload", tr("Re&load"), documents.reload, "Ctrl+R")
        self._add(menu, "reload_from", tr("Reload from Another &File…"), documents.reload_from)
        self._add(menu, "review", tr("&Import Choices…"), lambda: documents.reload(review=True))
        self._add(menu, "notes", tr("Import &Notes"), documents.show_notes)
        menu.addSeparator()
        saver, export = self._window.saver, self._window.exporter.export_fits
        self._add(menu, "save", tr("&Save"), saver.save, Keys.Save, False)
        self._add(menu, "save_as", tr("Save &As…"), saver.save_as, "Ctrl+Shift+S", False)
        self._add(menu, "excel", tr("Open in &Excel"), saver.open_in_excel, "Ctrl+E")
        menu.addSeparator()
        self._add(menu, "results", tr("Export Resul&ts…"), partial(export, "Results", results_table))
        export_rates = partial(self._session.rates_wanted.emit, None)
        self._add(menu, "rates", tr("Export Rates b&y Age…"), export_rates, "Ctrl+Shift+E")
        self._add(
            menu,
            "curves",
            tr("Export Model Cur&ves with Bands and Components…"),
            partial(export, "Curves", curves_table),
        )
        self._add(menu, "report", tr("Export &PDF Report…"), partial(commands.export_report, self._window))
        self._add(menu, "figure", tr("Export Fi&gure…"), partial(commands.export_figure, self._window), "Ctrl+Shift+G")
        self._add(menu, "copy_figure", tr("Copy Fig&ure"), partial(commands.copy_figure, self._window), "Ctrl+Shift+C")
        menu.addSeparator()
        self._add(menu, "close", tr("&Close"), documents.close, Keys.Close)
        leave = self._add(menu, "quit", tr("&Quit"), self._window.close, "Ctrl+Q", False)
        leave.setMenuRole(QAction.MenuRole.QuitRole)

    def _edit(self, menu: QMenu) -> None:
        self._add(menu, "undo", "", self._session.undo, Keys.Undo, False)
        self._add(menu, "redo", "", self._session.redo, Keys.Redo, False)
        menu.addSeparator()
        self._add(menu, "copy", tr("&Copy"), lambda: _to_focus("copy"), Keys.Copy, False)
        self._add(menu, "paste", tr("&Paste"), self._paste, Keys.Paste, False)
        parameters = menu.addMenu(tr("Copy P&arameters"))
        for number, (label, command) in enumerate(copy_commands(self._session).items()):
            self._add(parameters, f"copy_parameters_{number}", label, command)
        menu.addSeparator()
        self._add(menu, "split", tr("&Split Names into Keys…"), self._window.schedule_list.table.split_names)
        self._add(menu, "combine", tr("Com&bine Schedules…"), self._window.schedule_list.table.combine)
        self._add(menu, "find", tr("&Filter Schedules"), self._window.focus_filter, Keys.Find)

    def _view(self, menu: QMenu) -> None:
        for number, (name, page) in enumerate(pages().items(), start=1):
            show = partial(self._window.show_page, name)
            self._add(menu, f"page_{name}", tr(page.title), show, f"Ctrl+{number}", needs_data=False)
        menu.addSeparator()
        self._add(menu, "next", tr("&Next Schedule"), lambda: self._window.step(1), "Ctrl+Down Ctrl+PgDown Ctrl+]")
        self._add(menu, "previous", tr("&Previous Schedule"), lambda: self._window.step(-1), "Ctrl+Up Ctrl+PgUp Ctrl+[")
        schemes, group = menu.addMenu(tr("&Appearance")), QActionGroup(self)
        for name, label in zip(theme.SCHEMES, (tr("As the &System"), tr("&Light"), tr("&Dark")), strict=True):
            item = self._add(schemes, name, label, partial(theme.choose_scheme, name), needs_data=False)
            item.setCheckable(True)
            item.setChecked(name == theme.chosen_scheme())
            group.addAction(item)
        self._add_languages(menu.addMenu(tr("&Language")))
        menu.addSeparator()

    def _add_languages(self, menu: QMenu) -> None:
        group = QActionGroup(self)
        for name, label in {SYSTEM: tr("As the &System"), **LANGUAGES}.items():
            item = self._add(
                menu, f"language {name}", label, partial(self.language_chosen.emit, name), needs_data=False
            )
            item.setCheckable(True)
            item.setChecked(name == chosen_language())
            group.addAction(item)
        menu.addSeparator()
        about = tr("Model-Translated, Not Yet Reviewed…")
        self._add(menu, "translations", about, self._tell_of_translations, needs_data=False)

    def _tell_of_translations(self) -> None:
        said = (
            tr("The French and Spanish are model-translated, and no native speaker has reviewed them yet."),
            tr("To correct a word, edit fr.po or es.po in the folder {0}, and start MMS Desk again.").format(FOLDER),
            tr("Please send your correction to the project, so that others get it too."),
        )
        tell_all(self._window, said, QMessageBox.Icon.Information)

    def _add_plot_toggles(self, page: str) -> None:
        if page == "fit":
            self.view_menu.addActions(list(self._window.fit_page.plot.toggles.values()))

    def _fit(self, menu: QMenu) -> None:
        window = self._window
        self._add(menu, "fit", tr("&Fit Remaining Schedules"), self._session.fit_remaining, "F5")
        self._add(menu, "cancel", tr("&Cancel Fitting"), self._session.cancel_fitting, "Ctrl+.")
        menu.addSeparator()
        self._add(menu, "all", tr("&Apply Settings to All"), lambda: window.fit_page.panel.apply_to_all())
        self._add(menu, "reset", tr("&Reset Settings"), lambda: window.fit_page.panel.reset())
        menu.addSeparator()
        add_release_menu(menu)

    def _help(self, menu: QMenu) -> None:
        for name, label, action, keys in (
            ("manual", tr("&Manual"), partial(self._show_manual, None), ""),
            ("help", tr("&Help on This Page"), self._explain_page, "F1"),
            ("first_fit", tr("A &First Fit in Five Minutes"), partial(self._show_manual, "first-fit"), ""),
            ("lab", tr("&Teaching Lab"), self._show_lab, ""),
        ):
            self._add(menu, name, label, action, keys, needs_data=False)
        menu.addSeparator()
        self._add(menu, "licences", tr("&Licences"), self._show_licences, needs_data=False)
        about = self._add(menu, "about", tr("&About MMS Desk"), self._about, needs_data=False)
        about.setMenuRole(QAction.MenuRole.AboutRole)

    def _show_manual(self, page: str | None) -> None:
        from mmsdesk.gui.manual.viewer import show_manual  # Not needed at the start.

        show_manual(self._window, page)

    def _explain_page(self) -> None:
        name = self._window.page_name
        at_start = self._window.start_page.isVisible()
        self._show_manual("first-fit" if at_start else pages()[name].manual or name)

    def _show_lab(self) -> None:
        self._window.show_page("learn")
        self._window.page("learn").lab_button.setChecked(True)

    def _show_licences(self) -> None:
        from mmsdesk.gui.manual.viewer import show_notices

        show_notices(self._window)

    def _about(self) -> None:
        text = tr("MMS Desk {0}\n\nModel migration schedules, after Rogers and Castro (1981).")
        text += tr("\nFree software under the MIT licence. It uses Qt under the LGPL: see Help › Licences.")
        QMessageBox.about(self._window, tr("About MMS Desk"), text.format(__version__))

    def _paste(self) -> None:
        """Into the focused widget; with nothing open, as a new study."""
        if _to_focus("paste"):
            return
        if self._session.state.entries:
            hint = tr("To paste values, click a cell in the Data tab first.")
            self._window.banner.say(hint, "pending", {tr("Paste as a New Study"): self._window.documents.paste})
        else:
            self._window.documents.paste()

    def _list_recent(self, menu: QMenu) -> None:
        menu.clear()
        for path in recent_files():
            item = menu.addAction(menu_text(str(path)), partial(self._window.documents.open, path))
            item.setMenuRole(QAction.MenuRole.NoRole)
        if menu.isEmpty():
            menu.addAction(tr("No recent files")).setEnabled(False)

    def _refresh(self) -> None:
        study = self._session.study
        for action in self._need_data:
            action.setEnabled(bool(study.state.entries))
        for name in ("excel", "close", "figure", "copy_figure"):
            self.actions[name].setEnabled(not study.state.is_empty)
        for name in ("reload", "review"):
            self.actions[name].setEnabled(study.state.source.path is not None)
        for name, verb, label in (
            ("undo", tr("&Undo"), study.undo_label),
            ("redo", tr("&Redo"), study.redo_label),
        ):
            self.actions[name].setText(f"{verb} {menu_text(label or '')}".strip())
            self.actions[name].setEnabled(label is not None)


def _to_focus(method: str) -> bool:
    """Call a method of the focused widget, or of the nearest one around it that has it."""
    widget = QApplication.focusWidget()
    while widget is not None and not hasattr(widget, method):
        widget = widget.parentWidget()
    if widget is not None:
        getattr(widget, method)()
    return widget is not None
