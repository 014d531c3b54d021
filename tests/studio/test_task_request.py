import shlex
from dataclasses import replace
from pathlib import Path

import pytest

from linkwright import dimensional
from linkwright.common.errors import InputError
from linkwright.dimensional.design_file import _fields, plain
from linkwright.dimensional.tasks.table_text import task_csv
from linkwright.studio.task.request import TASK_FILE, request_of
from linkwright.studio.task.task_draft import EXAMPLES, Table, TaskDraft
from linkwright.topology import Chain

WATT = Chain([(0, 1), (1, 2), (2, 3), (3, 0), (3, 4), (4, 5), (5, 0)])
TYPED = {
    "min_transmission": "35°",
    "max_length": "400,5",
    "max_ratio": "20",
    "link_width": "4",
    "pin": "1.5",
    "max_load_ratio": "6",
    "crank_pivot": "-5,5; -40",
    "pivot_region": "-100 -100 100 0",
    "envelope": "-300,-300,300,300",
    "links": "6",
    "sliders": "1",
    "effort": "0.5",
    "top": "3",
    "seed": "7",
    "stroke": "30",
    "min_swing": "25",
    "min_clearance": "12",
    "stance": "200",
    "flatness": "0,7",
}
OPEN = {"path": replace(EXAMPLES["path"], closed=False)}
SLIDING = replace(EXAMPLES["function"], sliding=["output"])
LENGTHS = [
    ("path", replace(EXAMPLES["path"], unit="cm")),
    ("motion", replace(EXAMPLES["motion"], unit="in")),
    ("function", replace(SLIDING, unit="m")),
    ("function", SLIDING),
    ("function", replace(SLIDING, sliding=["input", "output"])),
]


def drafted(kind, texts, **rest):
    return TaskDraft(kind, **{"tables": EXAMPLES} | rest, texts=TaskDraft().texts | texts)


class CalledError(Exception):
    pass


def asked(task, limits, **options):
    """Put a call of `synthesize` in a form that can be compared."""
    chains = options.pop("chains", None)
    options = {"top": 5, "seed": 0} | {k: v for k, v in options.items() if v is not None}
    for name in ("jobs", "progress", "method"):
        options.pop(name, None)
    chains = [chains] if isinstance(chains, Chain) else chains or []
    return type(task), plain(_fields(task)), _fields(limits), options, [c.id for c in chains]


@pytest.mark.parametrize(
    "draft",
    [
        *(
            drafted(kind, texts)
            for kind in (*EXAMPLES, "dwell", "double-dwell", "leg")
            for texts in ({}, TYPED)
        ),
        drafted("path", TYPED, tables=OPEN, rocking=True, chain=WATT.id),
        *(drafted(kind, {}, tables={kind: table}) for kind, table in LENGTHS),
    ],
)
def test_the_command_and_the_python_ask_what_the_page_asks(draft, run, monkeypatch):
    def record(*arguments, **options):
        raise CalledError(asked(*arguments, **options))

    monkeypatch.setattr(dimensional, "synthesize", record)
    request = request_of(draft)
    if draft.table:
        Path(TASK_FILE).write_text(task_csv(request.task))
    with pytest.raises(CalledError) as by_command:
        run(*shlex.split(request.command())[1:])
    with pytest.raises(CalledError) as by_python:
        exec(request.python(), {})
    wanted = asked(request.task, request.limits, **request.options)
    assert by_command.value.args[0] == by_python.value.args[0] == wanted


@pytest.mark.parametrize(
    ("kind", "texts", "words"),
    [
        ("path", {"max_length": "long"}, '“Longest link”: "long" is not a number'),
        ("path", {"max_length": "1,200"}, '"1,200" could be 1.2 or 1200'),
        ("path", {"links": "4.5"}, "Give a whole number"),
        ("path", {"envelope": "1, 2"}, "Give 4 numbers"),
        ("leg", {"stride": ""}, "“Stride” is blank"),
    ],
)
def test_a_field_that_cannot_be_read_is_named(kind, texts, words):
    with pytest.raises(InputError, match=words):
        request_of(drafted(kind, texts))


@pytest.mark.parametrize(("kind", "table"), LENGTHS)
def test_a_table_keeps_its_unit_in_its_task_and_in_saved_work(kind, table):
    draft = TaskDraft.from_data(drafted(kind, {}, tables={kind: table}).to_data())
    task = request_of(draft).task
    assert task.unit == Table.of(task).unit == table.unit
