"""All that programs may rely on, as one fact to a line: names, defaults, flags and output fields.

Run this file to add new facts to the pinned list. It never removes one.
"""

import csv
import dataclasses
import enum
import importlib
import inspect
import json
import shlex
import sys
import tempfile
import typing
from contextlib import chdir, suppress
from pathlib import Path
from types import SimpleNamespace
from unittest import mock

import typer
from project import FOLDERS, ROOT

import linkwright
from linkwright.cli import main
from linkwright.cli.app import build_app

PINNED = ROOT / "tests" / "samples" / "public-surface.txt"

_QUICK = "--top 1 --jobs 1 --links 4 --effort 0.02"
_DWELL = "--top 1 --jobs 1 --base 0.5,0.9,0.7 --method published"
_GRID = "--crank 0.5 --coupler 0.9 --rocker 0.7 --jobs 1"
# A name for each kind of output, its formats, and commands of which the last one writes it.
OUTPUTS = {
    "sets": ("json", "sets -K 3 --empty --working"),
    "sets-count": ("json", "sets -K 3 --count --working"),
    "count": ("json csv", "count -K 2"),
    "count-by": ("json csv", "count -K 2 --by mja-la --shard 0/2"),
    "enumerate": ("jsonl", "enumerate -K 2"),
    "enumerate-groups": ("jsonl", "enumerate --assur --links 4"),
    "enumerate-contacts": ("jsonl", "enumerate --links 3 --p2 1"),
    "mechanisms-cylinders": ("jsonl", "mechanisms -K 1 --cylinders --assur-ids"),
    "mechanisms": ("jsonl", "mechanisms -K 2"),
    "mechanisms-driven": ("jsonl", "mechanisms -K 1 --inputs --outputs --sliders 1"),
    "mechanisms-count": ("json", "mechanisms -K 2 --by assur"),
    "inspect": ("json", "inspect {}/six-bar.txt --frame base --input crank --equations"),
    "inspect-group": ("json", "inspect L3-w-b0"),
    "inspect-contacts": ("json", "inspect L4-f0-h0"),
    "inspect-cylinders": ("json", "inspect {}/excavator.json"),
    "compare": ("json", "inspect {0}/six-bar.txt {0}/six-bar.txt"),
    "simulate": ("json csv", "simulate {}/crusher.json --steps 4 --rates --angles"),
    "forces": ("json csv", "forces {}/pump.json --steps 4 --rpm 60"),
    "tolerance": ("json csv", "tolerance {}/pump.json --hole 0.05 --samples 4 --steps 8"),
    "tolerance-point": ("json csv", "tolerance {}/jansen.json --hole 0.05 --samples 4 --steps 8"),
    "dimensions": ("json csv", "dimensions {}/crusher.json"),
    "dwell-chart": (
        "json csv",
        "dwell-chart --crank 0.3 --coupler 1.2 --rocker 0.9 --links 6 --order 3 --jobs 1",
    ),
    "dwell-loci": ("json csv", "dwell-loci --base 0.5,0.9,0.7"),
    "database-build": ("json", f"dwell-database build dwells.db {_GRID}"),
    "database-query": (
        "json csv",
        f"dwell-database build dwells.db {_GRID}; dwell-database query dwells.db",
    ),
    "design-path": ("json", f"design path {{}}/coupler-path.csv {_QUICK}"),
    "design-motion": ("json", f"design motion {{}}/body-motion.csv --rocking {_QUICK}"),
    "design-function": ("json", f"design function {{}}/logarithm.csv --rocking {_QUICK}"),
    "design-least-squares": (
        "json",
        "design path {}/coupler-path.csv --method least-squares --top 1",
    ),
    "design-leg": ("json", f"design leg --stride 1 --height 0.1 --flatness 3 {_QUICK}"),
    "design-six-link": ("json", "design leg --stride 1 --height 0.65 --radii 0.3,0.2 --top 1"),
    "design-dwell": ("json", "design dwell --dwell 190 --method chebyshev"),
    "design-double-dwell": ("json", f"design double-dwell --rule velocity {_DWELL}"),
    "design-lifter": ("json", "design lifter --height 600"),
    "design-clamp": ("json", "design clamp --ellipse 30,10"),
}


def pinned():
    return set(PINNED.read_text("utf-8").splitlines())


def _spell(default):
    if isinstance(default, enum.Enum):
        return repr(default.value)
    return getattr(default, "__name__", None) or repr(default)


def _parameters(name, function):
    for position, each in enumerate(inspect.signature(function).parameters.values()):
        if each.kind is each.VAR_KEYWORD:
            alone = SimpleNamespace(__annotations__={"options": each.annotation})
            hint = typing.get_type_hints(alone, vars(inspect.getmodule(function)))["options"]
            unpacked = typing.get_args(hint)
            keys = (key for options in unpacked for key in options.__annotations__)
            yield from (f"{name}({key}) is an option" for key in keys)
        elif not each.name.startswith("_"):
            yield f"{name}({each.name}) is an option" if each.default is not each.empty else ""
            if each.kind is not each.KEYWORD_ONLY:
                yield f"{name}({each.name}) is argument {position}"
            if each.default is not each.empty:
                yield f"{name}({each.name}) defaults to {_spell(each.default)}"


def _class(name, item):
    if typing.is_typeddict(item):
        yield from (f"{name}[{key}]" for key in item.__annotations__)
        return
    if issubclass(item, Exception):
        yield from (f"{name} is a {base.__name__}" for base in item.__mro__[1:-3])
    if not issubclass(item, Exception | enum.Enum) and typing.Protocol not in item.__bases__:
        yield from _parameters(name, item)
    fields = dataclasses.fields(item) if dataclasses.is_dataclass(item) else ()
    own = [base for base in item.__mro__ if base.__module__.startswith("linkwright")]
    for member in {*(key for base in own for key in vars(base)), *(each.name for each in fields)}:
        value = getattr(item, member, None)
        if not member.startswith("_"):
            yield f"{name}.{member}"
            if inspect.isfunction(value) or inspect.ismethod(value):
                yield from _parameters(f"{name}.{member}", value)


def library():
    yield from (f"package.{name}" for name in linkwright.__all__)
    yield from filter(None, _parameters("package.prepare", linkwright.prepare))
    for folder in FOLDERS[1:]:
        package = importlib.import_module(f"linkwright.{folder}")
        for name in package.__all__:
            item, label = getattr(package, name), f"{folder}.{name}"
            yield label
            if inspect.isclass(item):
                yield from filter(None, _class(label, item))
            elif inspect.isfunction(item):
                yield from filter(None, _parameters(label, item))


def _choices(annotation):
    if inspect.isclass(annotation) and issubclass(annotation, enum.Enum):
        yield from (choice.value for choice in annotation)
    elif typing.get_origin(annotation) is typing.Literal:
        yield from typing.get_args(annotation)
    else:
        for part in typing.get_args(annotation):
            yield from _choices(part)


def commands(command=None, path="linkwright"):
    command = command or typer.main.get_command(build_app())
    yield path
    signature = inspect.signature(command.callback, eval_str=True) if command.callback else None
    arguments = 0
    for each in command.params:
        names = [*each.opts, *each.secondary_opts]
        if each.name in ("assur", "p2", "cylinders") and each.hidden:
            continue  # The command takes it only to say why it does not apply.
        if not names[0].startswith("-"):
            arguments += 1
            names = [f"argument {arguments}"]
        choices = list(_choices(signature.parameters[each.name].annotation))
        for name in names:
            yield f"{path} {name}"
            yield from (f"{path} {name} takes {choice}" for choice in choices)
            if not each.required:
                yield f"{path} {name} is optional"
            if each.default is not None:
                yield f"{path} {name} defaults to {_spell(each.default)}"
    for name, child in getattr(command, "commands", {}).items():
        yield from commands(child, f"{path} {name}")


def _keys(value, path):
    if isinstance(value, dict):
        for key, item in value.items():
            yield f"{path}.{key}"
            yield from _keys(item, f"{path}.{key}")
    elif isinstance(value, list):
        for item in value:
            yield from _keys(item, f"{path}[]")


def _printed(line):
    """Run a command in this process, and return its standard output."""
    with (
        Path("printed").open("w", encoding="utf-8") as file,
        mock.patch.multiple(sys, argv=["linkwright", *shlex.split(line)], stdout=file),
        suppress(SystemExit),
    ):
        main()
    return Path("printed").read_text("utf-8")


def output_fields(name):
    formats, lines = OUTPUTS[name]
    *first, last = lines.format(shlex.quote((ROOT / "examples").as_posix())).split("; ")
    with tempfile.TemporaryDirectory() as folder, chdir(folder):
        for line in first:
            _printed(line)
        for format_ in formats.split():
            text, label = _printed(f"{last} --format {format_}"), f"output {name} {format_} "
            assert text, f"{last} printed nothing"
            if format_ == "csv":
                header = next(csv.reader(text.splitlines()))
                yield from (f"{label}column {n} is {word}" for n, word in enumerate(header, 1))
            else:
                yield from (k for line in text.splitlines() for k in _keys(json.loads(line), label))


if __name__ == "__main__":
    fields = (fact for name in OUTPUTS for fact in output_fields(name))
    facts = {*pinned(), *library(), *commands(), *fields}
    PINNED.write_bytes("".join(f"{fact}\n" for fact in sorted(facts)).encode())
