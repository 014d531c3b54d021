import json
import re
from dataclasses import replace
from pathlib import Path

import pytest
from machines import UNBUILDABLE
from project import ROOT

from linkwright.dimensional import Design, Limits
from linkwright.kinematics import Linkage, four_bar

LINKAGE = four_bar(80, 25, 80, 60)


@pytest.fixture
def build(run):
    LINKAGE.save("four.json")
    return lambda *arguments: run("build", *arguments, "--no-step", "-o", "out")


def built():
    return json.loads(Path("out/build.json").read_text("utf-8"))


def test_build_writes_the_documented_keys_and_states_the_unit_that_it_assumes(build):
    result = build("four.json", "--link-width", 10, "--pin", 3, "--thickness", 4, "--kerf", 0.1)
    assert (result.returncode, result.stdout) == (0, "")
    assert "taken as millimetres" in result.stderr
    data = built()
    assert (data["unit"], data["layers"], data["thickness"], data["kerf"]) == ("mm", 2, 4, 0.1)
    assert all({"name", "link", "layer", "outline"} <= part.keys() for part in data["parts"])
    pin = next(pin for pin in data["pins"] if pin["joint"] == "A")
    assert (pin["at"], pin["diameter"], pin["layers"]) == ([*LINKAGE.joints["A"].at], 3, [1, 2])
    assert pin["link"] in LINKAGE.joints["A"].links


def test_build_json_keeps_every_key_of_its_first_version(build):
    def keys(data):
        if isinstance(data, dict):
            return {(key, *rest) for key, value in data.items() for rest in {(), *keys(value)}}
        return set().union(*map(keys, data)) if isinstance(data, list) else set()

    sample = json.loads((ROOT / "tests/samples/build-1.json").read_text("utf-8"))
    Linkage.from_dict(sample["linkage"]).save("sample.json")
    build("sample.json", "--link-width", sample["link_width"])
    assert built()["format"] == sample["format"]
    assert ("spacers", "bore") in keys(sample) <= keys(built())


def test_the_unit_comes_from_the_file_or_else_from_the_option(build):
    assert "millimetres" not in build("four.json", "--link-width", 10, "--unit", "cm").stderr
    assert built()["unit"] == "cm"
    replace(LINKAGE, unit="in").save("inch.json")
    assert "millimetres" not in build("inch.json", "--link-width", 10).stderr
    assert built()["unit"] == "in"
    result = build("inch.json", "--link-width", 10, "--unit", "cm")
    assert result.returncode == 2 and 'the linkage states "in"' in result.stderr


def test_a_design_gives_its_working_motion_and_its_sizes(build):
    Design(LINKAGE, "given", span=(0, 90), limits=Limits(link_width=9, pin=2)).save("a.design")
    assert build("a.design").returncode == 0
    data = built()
    assert (data["link_width"], data["pins"][0]["diameter"]) == (9, 2)
    assert data["inputs"] == [[0], [90]]
    assert build("a.design", "--link-width", 12, "--inputs", "0,45").returncode == 0
    assert built()["inputs"] == [[0], [45]]
    assert (built()["link_width"], built()["pins"][0]["diameter"]) == (12, 2)


def test_a_collision_is_named_and_shown_and_the_earlier_parts_make_way(build):
    build("four.json", "--link-width", 10)
    linkage, width = UNBUILDABLE
    linkage.save("stuck.json")
    result = build("stuck.json", "--link-width", width)
    assert result.returncode == 1 and "collision.svg" in result.stderr
    picture = Path("out/collision.svg").read_text("utf-8")
    link, pin = re.search("Link &quot;(.*?)&quot; meets pin &quot;(.*?)&quot;", picture).groups()
    assert f'"{link}"' in result.stderr and f'"{pin}"' in result.stderr
    assert {path.name for path in Path("out").iterdir()} == {"collision.svg", "earlier-1"}
    assert Path("out/earlier-1/build.json").exists()


def test_a_shorter_motion_can_be_built_where_the_whole_cannot(build):
    linkage, width = UNBUILDABLE
    linkage.save("stuck.json")
    assert build("stuck.json", "--link-width", width, "--range", "-2,10").returncode == 0
    assert built()["inputs"] == [[-2], [10]]
    assert "from -2° to 10°" in Path("out/assembly.html").read_text("utf-8")


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        ((), "Give --link-width"),
        (("--link-width", 10, "--pin", 11), "wider than"),
        (("--link-width", 10, "--thickness", 0), "--thickness is 0"),
        (("--link-width", 10, "--kerf", -1), "--kerf is -1"),
        (("--link-width", 10, "--bed", "300"), "--bed needs two numbers"),
    ],
)
def test_bad_input_is_named_and_leaves_no_folder(build, arguments, message):
    result = build("four.json", *arguments)
    assert result.returncode == 2 and message in result.stderr
    assert not Path("out").exists()


@pytest.mark.parametrize("width", [None, 9])
def test_without_a_width_a_design_file_beside_the_linkage_is_named_if_it_has_one(build, width):
    Design(LINKAGE, "given", limits=Limits(link_width=width)).save("four.design")
    result = build("four.json")
    assert result.returncode == 2
    assert ("four.design, which was designed for links 9 wide" in result.stderr) == bool(width)
