"""The controls that the views share."""

import inspect
import re
from collections.abc import Callable, Iterator
from contextlib import contextmanager

from nicegui import ui
from nicegui.events import UploadEventArguments

from ..common.errors import InputError, NoSolutionError
from ..common.reading import MEGABYTE, SIZE_LIMIT
from ..common.spreadsheet.numbers import NumberReader

FIELD = "dense outlined hide-bottom-space"
"""The props of every input and select."""


class Message(ui.label):
    """A remark or an error, in place. It takes no room while it is empty."""

    def __init__(self) -> None:
        super().__init__()
        self.classes("lw-message").props("role=alert")

    def say(self, words: str = "", *, error: bool = False) -> None:
        """Show words, or none. A parameter's name in backticks is spelt as plain words."""
        self.set_text(re.sub(r"`(\w+)`", lambda name: name[1].replace("_", " "), words))
        self.classes(**{"add" if error else "remove": "lw-error"})

    @contextmanager
    def catching(self) -> Iterator[None]:
        """Clear the message, and show the library's own if the block is refused."""
        self.say()
        try:
            yield
        except (InputError, NoSolutionError) as error:
            self.say(str(error), error=True)


class WholeNumberField(ui.number):
    """A field with arrows. The browser may drop a decimal comma from it without a word."""

    def sanitize(self) -> None:
        """Do not send the value back when the field is left: the user may be typing in it again."""


def typed_number(text: str, label: str) -> float:
    """Read a number with either decimal mark."""
    try:
        return NumberReader([], "").read(text.strip().removesuffix("°"), label)
    except InputError as error:
        raise InputError(re.sub(r", or name the mark.*", ".", str(error))) from None


def button(
    words: str,
    on_click: Callable[[], object] | None = None,
    *,
    icon: str | None = None,
    main: bool = False,
) -> ui.button:
    """Make a quiet button or, for the `main` action of a view, a filled one."""
    made = ui.button(words, on_click=on_click, icon=icon)
    return made.props(
        f"no-caps no-wrap dense padding='4px 10px' {'unelevated' if main else 'flat'}"
    )


class FilePicker(ui.upload):
    """Takes a file from a dialog or from a drop. It is not seen itself.

    Args:
        on_file: Called with the content and the name. It may be a coroutine function.
        message: Where its refusals, and those of too large a file, are shown.
    """

    def __init__(self, on_file: Callable[[bytes, str], object], message: Message) -> None:
        async def received(event: UploadEventArguments) -> None:
            self.reset()
            with message.catching():
                result = on_file(await event.file.read(), event.file.name)
                if inspect.isawaitable(result):
                    await result

        too_large = f"The file is larger than the limit of {SIZE_LIMIT // MEGABYTE} MB."
        super().__init__(
            auto_upload=True,
            max_file_size=SIZE_LIMIT,
            on_upload=received,
            on_rejected=lambda: message.say(too_large, error=True),
        )
        self.style("display: none")

    def opened_by(self, control: ui.element) -> None:
        """Show the dialog when a control is clicked."""
        control.on("click", js_handler=f"() => runMethod({self.id}, 'pickFiles', [])")

    def dropped_on(self, area: ui.element) -> None:
        """Take a file that is dropped on an area."""
        add = f"runMethod({self.id}, 'addFiles', [[...event.dataTransfer.files].slice(0, 1)])"
        area.on("dragover.prevent", js_handler="() => {}")
        area.on("drop.prevent", js_handler=f"(event) => {add}")
