"""The buttons and the keys with which a view goes through its history."""

from collections.abc import Callable
from functools import partial

from nicegui import ui
from nicegui.events import GenericEventArguments

from .history import History
from .session import Session, ViewName
from .widgets import button

# A field in which one can type keeps these keys for its own text. Elsewhere the browser must not
# get them, or it would undo the last typing too, wherever that was.
_SHORTCUT = """({action, key, ctrlKey, metaKey, shiftKey, altKey, event}) => {
  const field = "textarea, input:is([type=text], [type=number]):not([readonly])";
  const letter = action === "keydown" && (ctrlKey || metaKey) && !altKey && key.toLowerCase();
  if (event.target.matches(field) || !["y", "z"].includes(letter)) return;
  event.preventDefault();
  emit(letter === "z" && !shiftKey);
}"""


class UndoButtons:
    """Undo and Redo. Ctrl+Z and Ctrl+Y do the same while `view` is on the screen.

    Args:
        travel: Called with the keyword `back`. It may be a coroutine function.
        words: Whether the buttons have words beside their icons.
    """

    def __init__(
        self, session: Session, view: ViewName, travel: Callable[..., object], *, words: bool = True
    ) -> None:
        def made(name: str, key: str, *, back: bool) -> ui.button:
            control = button(name if words else "", partial(travel, back=back), icon=name.lower())
            control.props(f"title='{name} (Ctrl+{key})'")
            return control if words else control.props(f"aria-label={name}")

        def pressed(event: GenericEventArguments) -> object:
            return travel(back=event.args) if session.view == view else None

        self._undo, self._redo = made("Undo", "Z", back=True), made("Redo", "Y", back=False)
        ui.keyboard(ignore=[]).on("key", pressed, js_handler=_SHORTCUT)

    def show(self, history: History) -> None:
        """Enable those that have a step to take."""
        self._undo.set_enabled(bool(history.past))
        self._redo.set_enabled(bool(history.future))
