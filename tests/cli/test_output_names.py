import json
from pathlib import Path

import pytest

SAMPLES = Path(__file__).parents[1] / "samples"
LINKAGE = SAMPLES / "linkage-1.json"

pytestmark = pytest.mark.parametrize(
    "command",
    [
        ("sets", "-K", 2),
        ("mechanisms", "-K", 1),
        ("inspect", LINKAGE),
        ("simulate", LINKAGE),
        ("dimensions", LINKAGE),
        ("dwell-database", "query", SAMPLES / "double-dwell-1.sqlite"),
    ],
    ids=lambda command: command[0],
)


def test_a_file_named_json_holds_json(run, command):
    run(*command, "-o", "out.JSON")
    written = json.loads(Path("out.JSON").read_text(encoding="utf-8"))
    assert written == json.loads(run(*command, "--format", "json").stdout)


@pytest.mark.parametrize("name", ["out.xlsx", "out.png"])
def test_text_is_never_saved_under_the_name_of_a_workbook_or_a_picture(run, command, name):
    result = run(*command, "-o", name)
    assert (result.returncode, Path(name).exists()) == (2, False)
    assert f"or text, not {Path(name).suffix}" in result.stderr
