"""A field whose text becomes an edit when it is entered."""

from collections.abc import Awaitable, Callable

from nicegui import ui
from nicegui.events import GenericEventArguments

from ..widgets import FIELD


class LiveField(ui.input):
    """Shows a value of the draft. After a refused edit it shows that value again.

    Args:
        read: Gives the value.
        write: Is given the text, on Enter or on leaving the field.
    """

    def __init__(
        self, label: str, read: Callable[[], str | float], write: Callable[[str], Awaitable[object]]
    ) -> None:
        self._read, self._write = read, write
        self._shown = _text(read())
        super().__init__(label, value=self._shown)
        self.props(FIELD).on("change", self._entered)

    def refresh(self) -> None:
        """Show a new value. What the user is typing stays if the value is the same."""
        if (text := _text(self._read())) != self._shown:
            self._shown = self.value = text

    async def _entered(self, event: GenericEventArguments) -> None:
        await self._write(str(event.args))
        if not self.is_deleted:
            self.value = self._shown


def _text(value: str | float) -> str:
    return value if isinstance(value, str) else f"{value:z.8g}"
