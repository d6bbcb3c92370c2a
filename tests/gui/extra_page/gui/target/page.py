from mmsdesk.study.sections.target.section import TargetInputs

from mmsdesk.gui.widgets.inputs import NumberEdit


class TargetPage(NumberEdit):
    def __init__(self, session):
        super().__init__("Target GMR")
        self._session = session
        self.entered.connect(self._enter)
        session.changed.connect(self._present)
        self._present()

    def _present(self):
        self.set_value(TargetInputs.of(self._session.state).gmr)

    def _enter(self, gmr):
        name = self._session.current.schedule.name
        inputs = TargetInputs(self._session.state.refer_to(name), gmr)
        self._session.edit("Target", lambda state: state.with_inputs(inputs))
