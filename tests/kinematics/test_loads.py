import json
import pickle
from dataclasses import replace
from pathlib import Path

import jsonschema
import pytest
from loaded_linkages import KINDS, loaded
from project import ROOT

from linkwright.common.errors import InputError
from linkwright.kinematics import Linkage, Load, load_linkage, to_pylinkage, to_pyslvs
from linkwright.kinematics.formats.schema import linkage_schema

PUMP = json.loads((ROOT / "examples" / "pump.json").read_text("utf-8"))
SPRING = {"from": "O", "to": "B", "rate": 1, "free_length": 1}


def test_every_key_survives_its_file(tmp_path):
    linkage = replace(loaded(KINDS["RRR"]), unit="in")
    linkage = replace(
        linkage, loads=[*linkage.loads, Load("crank", torque=1, table=[(0, 1), (9, 2)])]
    )
    linkage.save(path := tmp_path / "saved.json")
    assert load_linkage(path) == linkage == pickle.loads(pickle.dumps(linkage))
    jsonschema.validate(json.loads(path.read_text("utf-8")), linkage_schema())


def test_the_stored_sample_opens_whole():
    path = ROOT / "tests" / "samples" / "linkage-1-loaded.json"
    assert load_linkage(path).to_dict() == json.loads(path.read_text("utf-8"))


@pytest.mark.parametrize("export", [to_pylinkage, to_pyslvs])
def test_an_export_names_the_keys_that_it_loses(export):
    notes = export(loaded(KINDS["RRR"])).notes
    assert 'These keys are lost: "gravity", "bodies", "loads", "springs".' in notes


def test_scaling_stretches_the_table_of_a_sliding_input_only():
    load = Load("rod", torque=1, table=[(0, 0), (2, 1)])
    for kind, last in (("sliding input", 6), ("RRP", 2)):
        assert replace(KINDS[kind], loads=[load]).transformed(scale=3).loads[0].table[1] == (
            last,
            1,
        )


@pytest.mark.parametrize(
    ("change", "message"),
    [
        ({"bodies": {"rod": {"mass": -1}}}, "bodies.rod.mass: -1 is negative"),
        ({"bodies": {"rod": {"mass": 1, "inertia": -1}}}, "bodies.rod.inertia: -1 is negative"),
        ({"bodies": {"rod": {"mass": 1, "center": [0, 0]}}}, 'Did you mean "centre"'),
        ({"bodies": {"rood": {"mass": 1}}}, 'bodies: there is no link "rood"'),
        ({"loads": [{"link": "lever"}]}, 'loads[0].link: there is no link "lever"'),
        ({"loads": [{"link": "rod", "force": [1, 0]}]}, 'loads[0]: a force needs "at"'),
        (
            {"loads": [{"link": "rod", "table": [[5, 1], [2, 1]]}]},
            "table[1]: the input 2 follows 5",
        ),
        ({"loads": [{"link": "rod", "table": [[5, 1, 2]]}]}, "[input, factor]"),
        ({"springs": [SPRING | {"to": "Z"}]}, 'springs[0].to: there is no joint or point "Z"'),
        ({"springs": [SPRING | {"to": "O"}]}, "both ends"),
        ({"springs": [SPRING | {"rate": -2}]}, "springs[0].rate: -2 is negative"),
    ],
)
def test_a_fault_is_named(change, message):
    with pytest.raises(InputError) as refusal:
        Linkage.from_dict(PUMP | change)
    assert message in str(refusal.value)


OWN_KEYS = [
    ({"unit": "ft"}, 'unit: "ft" does not fit here'),
    ({"unit": [1]}, "unit: [1] does not fit here"),
    ({"gravity": 9.81}, "gravity: 9.81 does not fit here. Give two numbers"),
    ({"bodies": ["steel"]}, 'bodies: ["steel"] does not fit here'),
    ({"loads": "light"}, 'loads: "light" does not fit here'),
    ({"loads": ["light"]}, 'loads: ["light"] does not fit here'),
    ({"bodies": {"material": "steel"}}, 'bodies: {"material": "steel"} does not fit here'),
    ({"gravity": [0, 0, -9.81]}, "gravity: [0, 0, -9.81] does not fit here"),
    ({"spring": "none"}, 'spring: this key is unknown. Did you mean "springs"?'),
]


@pytest.mark.parametrize(("own", "note"), [*OWN_KEYS, ({"units": "inches"}, '"units"')])
def test_a_key_of_the_user_s_own_does_not_stop_a_file_opening(own, note, caplog):
    assert Linkage.from_dict(KINDS["RRR"].to_dict() | own) == KINDS["RRR"]
    assert note in caplog.text


@pytest.mark.parametrize(("own", "message"), OWN_KEYS)
def test_forces_are_not_found_without_a_key_that_may_be_meant_for_them(own, message, run):
    Path("own.json").write_text(json.dumps(PUMP | own), "utf-8")
    result = run("forces", "own.json")
    assert (result.returncode, result.stdout) == (2, "")
    assert message in result.stderr
    assert run("dimensions", "own.json").returncode == 0
