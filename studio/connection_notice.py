"""What the page says once it has lost its server."""

from nicegui import ui

_SAVED = "Your work is saved."
_NOT_SAVED = "Your latest changes could not be saved."
_REMEDY = (
    "If the studio has stopped, start it again with the same command, and open the address that "
    "it prints. If it still runs, reload this page."
)


class ConnectionNotice(ui.element):
    """It is in the page from the start, since no server can send it later. page.css shows it."""

    def __init__(self) -> None:
        super().__init__()
        with self.classes("lw-lost"), ui.element().props("role=alert"):
            ui.label("The studio does not answer").classes("lw-heading")
            self._work = ui.label(_SAVED)
            ui.label(_REMEDY)

    def set_saved(self, saved: bool) -> None:
        """Take note of whether the last write of the work succeeded."""
        self._work.set_text(_SAVED if saved else _NOT_SAVED)
