"""Put the commands together, and turn every failure into one message and an exit status."""

import _thread
import importlib
import io
import logging
import os
import signal
import sys
import threading
from collections.abc import Sequence
from functools import partial
from typing import Annotated, Any, NoReturn

import typer

from ..common.errors import InputError, NoSolutionError
from ..common.interrupts import terminations_as_interrupts
from .console import say
from .first_run import with_compile_pool
from .options.files import sparing_inputs
from .options.numbers import NumberReadingGroup
from .start_up import quick_start

# The module of each command, in the order of the pipeline, which is how --help lists them.
_MODULES = {
    "studio": "studio",
    "sets": "sets",
    **dict.fromkeys(("count", "enumerate"), "chains"),
    **{name: name for name in ("report", "mechanisms", "inspect", "draw", "simulate", "plot")},
    **dict.fromkeys(("convert", "dimensions", "schema"), "convert"),
    **{name: name for name in ("forces", "tolerance", "build")},
    **dict.fromkeys(("dwell-chart", "dwell-loci"), "dwell_charts"),
    "dwell-database": "dwell_database",
    "prepare": "prepare",
    **dict.fromkeys(("design path", "design function", "design motion"), "design_tables"),
    **dict.fromkeys(("design dwell", "design double-dwell"), "design_dwell"),
    **dict.fromkeys(("design leg", "design lifter", "design clamp"), "design_machines"),
}
_INTERRUPTED = 128 + signal.SIGINT


def _show_version(wanted: bool) -> None:
    if wanted:
        print(f"linkwright {sys.modules['linkwright'].__version__}")
        raise typer.Exit


def build_app(arguments: Sequence[str] = ()) -> typer.Typer:
    """Return the command with the subcommand that `arguments` begin with, or else with all."""
    app = typer.Typer(
        cls=NumberReadingGroup,
        add_completion=False,
        pretty_exceptions_enable=False,
        rich_markup_mode=None,
        no_args_is_help=True,
        context_settings={"help_option_names": ["-h", "--help"], "max_content_width": 100},
    )
    design = typer.Typer(
        help="Give a linkage dimensions for a task.", rich_markup_mode=None, no_args_is_help=True
    )

    @app.callback()
    def _options(
        version: Annotated[
            bool,
            typer.Option(
                "--version", callback=_show_version, is_eager=True, help="Show the version."
            ),
        ] = False,
    ) -> None:
        """Invent planar linkages: list every chain, give it dimensions, move it and draw it."""

    named = next((name for name in _MODULES if name.split() in (arguments[:1], arguments[:2])), "")
    for name in [_MODULES[named]] if named else dict.fromkeys(_MODULES.values()):
        module = importlib.import_module(f".commands.{name}", __package__)
        module.register(design if name.startswith("design_") else app)
    app.add_typer(design, name="design")
    _wrap_commands(app, named)
    return app


def _wrap_commands(app: typer.Typer, name: str) -> None:
    for command in app.registered_commands:
        if command.callback:
            command.callback = sparing_inputs(with_compile_pool(command.callback, name))
    for group in app.registered_groups:
        if group.typer_instance:
            _wrap_commands(group.typer_instance, name)


def main() -> None:
    """Run the command line. Bad input exits with 2, a task with no answer with 1."""
    for stream in (sys.stdout, sys.stderr):
        if isinstance(stream, io.TextIOWrapper):
            # Windows would otherwise write a code page to pipes, and fail on most names.
            stream.reconfigure(encoding="utf-8", errors="replace", newline="\n")
    # Matplotlib reads these as it is imported, and stops at a mistake in them.
    os.environ.update(MATPLOTLIBRC=os.devnull, MPLBACKEND="agg")
    with quick_start(), terminations_as_interrupts() as received:
        outer_hook, sys.unraisablehook = sys.unraisablehook, partial(_repeat_interrupt, received)
        try:
            _run()
        except SystemExit as leaving:
            if received and leaving.code == _INTERRUPTED:
                sys.exit(128 + received[0])
            raise
        finally:
            sys.unraisablehook = outer_hook


def _run() -> None:
    logging.getLogger("linkwright").addHandler(remarks := _Remarks())
    try:
        try:
            build_app(sys.argv[1:])(prog_name="linkwright")
        finally:
            logging.getLogger("linkwright").removeHandler(remarks)
            sys.stdout.flush()
    except InputError as error:
        _leave(2, f"Error: {error}")
    except NoSolutionError as error:
        _leave(1, str(error))
    except KeyboardInterrupt:
        _leave(_INTERRUPTED, "Interrupted.")
    except MemoryError:
        _leave(1, "Out of memory. Ask for less, or use fewer --jobs.")
    except OSError as error:
        os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())
        if isinstance(error, BrokenPipeError):
            sys.exit(0)
        _leave(2, f"Error: {error.filename or 'standard output'}: {error.strerror or error}.")


class _Remarks(logging.Handler):
    """Pass the library's warnings on to standard error."""

    def emit(self, record: logging.LogRecord) -> None:
        say(record.getMessage())


def _repeat_interrupt(terminations: list[int], lost: Any) -> None:
    """Python drops a Ctrl-C that falls in a callback from C, as happens while kernels compile."""
    if lost.exc_type is KeyboardInterrupt:
        number = terminations.pop() if terminations else signal.SIGINT
        threading.Timer(0.01, _thread.interrupt_main, [number]).start()
    else:
        sys.__unraisablehook__(lost)


def _leave(status: int, message: str) -> NoReturn:
    say(message)
    sys.exit(status)
