"""Choosing a language in the real application, which replaces its window."""

import os
import subprocess
import sys

SCRIPT = """
import time
from PySide6.QtCore import QLocale
from PySide6.QtWidgets import QDialogButtonBox
from mmsdesk.gui.application import Application
from mmsdesk.gui.window import MainWindow
from mmsdesk.study.edits import remove_schedules
from mmsdesk.study.examples import EXAMPLES

def shown(unlike=None):
    while True:
        application.processEvents()
        time.sleep(0.01)
        windows = [each for each in application.topLevelWidgets() if isinstance(each, MainWindow) and each.isVisible()]
        if len(windows) == 1 and windows[0] is not unlike and not windows[0].worker.busy:
            return windows[0]

def report(window):
    buttons = QDialogButtonBox(QDialogButtonBox.StandardButton.Cancel)
    words = window.page_tabs.tabText(1), buttons.buttons()[0].text().replace("&", "")
    print(*words, len(window.session.state.entries), window.saver.modified)

QLocale.setDefault(QLocale("es_MX"))
application = Application()
first = application.open_window()
first.documents.open_example(next(each for each in EXAMPLES if each.name == "brazil_france"))
shown()
first.session.edit("Remove", lambda state: remove_schedules(state, [state.entries[0].id]))
report(shown())
first.menus.actions["language fr"].trigger()
second = shown(unlike=first)
report(second)
second.session.undo()
print(len(second.session.state.entries))
second.shut_down()
"""


def test_the_language_follows_the_system_and_the_menu_keeps_the_study():
    environment = {**os.environ, "MMSDESK_LANGUAGE": ""}
    done = subprocess.run([sys.executable, "-c", SCRIPT], env=environment, capture_output=True, text=True, timeout=200)
    assert done.stdout.splitlines() == ["Comparar Cancelar 1 True", "Comparer Annuler 1 True", "2"], done.stderr
