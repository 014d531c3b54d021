import copy
import json
import pickle
from dataclasses import replace
from pathlib import Path

import jsonschema
import numpy as np
import pytest
from numpy.testing import assert_allclose
from sample_linkages import CYLINDER, EVERY_KIND, TRIAD
from solver_twin import pinned

from linkwright.common.errors import InputError
from linkwright.kinematics import load_linkage
from linkwright.kinematics.formats.pylinkage import from_pylinkage, to_pylinkage
from linkwright.kinematics.formats.pyslvs import from_pyslvs, to_pyslvs
from linkwright.kinematics.formats.registry import parse_linkage
from linkwright.kinematics.formats.schema import linkage_schema
from linkwright.kinematics.linkage import Drive, Linkage, Point
from linkwright.kinematics.simulation import simulate
from linkwright.topology import mechanisms, read_chain

TESTS = Path(__file__).parents[1]
SAMPLE = TESTS / "samples" / "linkage-1.json"
TEXT = SAMPLE.read_text(encoding="utf-8")
JANSEN = load_linkage(TESTS.parent / "examples" / "jansen.json")
TWO_PIN_CRANK = pinned(
    O=(0, 0, "frame crank"),
    A=(0, 1, "crank a"),
    B=(3, 3, "a b"),
    Q=(4, 0, "frame b"),
    C=(-0.5, -0.5, "crank c"),
    D=(-3, 2, "c d"),
    R=(-4, -1, "frame d"),
)


def test_a_cylinder_is_a_plain_slider_in_a_linkage_s_mechanism(tmp_path):
    driven = replace(CYLINDER, output=None)
    assert driven.mechanism in mechanisms(driven.chain, sliders=1)
    assert driven.mechanism_with_cylinders in mechanisms(driven.chain, cylinders=True)
    driven.save(tmp_path / "boom.json")
    assert read_chain(tmp_path / "boom.json").mechanism == driven.mechanism


SLIDING_PLATE = pinned(
    O=(0, 0, "frame crank"),
    C=(2, 3, "plate arm"),
    B=(3, 0, "plate block"),
    A=(0, 0.5, "crank plate"),
    S=(3, 0, "frame block", 0),
    D=(5, 5, "arm lever"),
    R=(6, 1, "frame lever"),
)


def test_the_first_version_of_the_file_is_read_and_written_unchanged():
    linkage = load_linkage(SAMPLE)
    assert linkage.to_dict() == json.loads(TEXT)
    assert linkage.mechanism.name == "slider-crank"
    assert simulate(linkage, 4).output[1] == pytest.approx(np.sqrt(10) - 4)


@pytest.mark.parametrize("linkage", EVERY_KIND.values(), ids=EVERY_KIND)
def test_saving_keeps_every_digit_and_meets_the_schema(linkage, tmp_path):
    linkage.save(tmp_path / "a.json")
    assert load_linkage(tmp_path / "a.json") == linkage
    jsonschema.validate(linkage.to_dict(), linkage_schema())


@pytest.mark.parametrize("encoding", ["utf-8-sig", "utf-16", "cp1251"])
def test_a_file_saved_on_windows_is_the_same_linkage(encoding, tmp_path):
    text = TEXT.replace('"rod"', '"шатун"')
    (tmp_path / "a.json").write_bytes(text.replace("\n", "\r\n").encode(encoding))
    assert load_linkage(tmp_path / "a.json") == Linkage.from_dict(json.loads(text))


def test_a_linkage_is_immutable_hashable_and_can_be_sent_to_a_process():
    simulate(TRIAD)
    with pytest.raises(TypeError, match="cannot be changed"):
        TRIAD.joints["A"] = TRIAD.joints["B"]
    assert {pickle.loads(pickle.dumps(TRIAD)), copy.deepcopy(TRIAD)} == {TRIAD}


@pytest.mark.parametrize(
    ("old", "new", "message"),
    [
        ('"link": "rod"', '"link": "rdo"', r'points\.P\.link: there is no link "rdo".*mean "rod"'),
        ('["rod", "slider"]', '["rod", "slidr"]', r'joints\.B\.links: .*"slidr".*mean "slider"'),
        ('"frame": "base"', '"frame": "Base"', 'frame: .*Did you mean "base"'),
        ('"A": {', '"O": {', 'joints: "O" appears twice'),
        ('"P": {', '"A": {', "points.A: .*also names a joint"),
        ("[0, 1]", "[0, NaN]", r"joints\.A\.at\[1\]: .*not a finite"),
        ("[0, 1]", "[0, 1e300]", r"joints\.A\.at: .*too large"),
        ("[0, 1]", '[0, "1"]', r"joints\.A\.at\[1\]: .*without quotes"),
        ("[0, 1]", "[0, true]", r"joints\.A\.at\[1\]"),
        ("[0, 1]", "[0]", r"joints\.A\.at: .*two numbers"),
        ("[0, 1]", "[0, 1, 2]", r"joints\.A\.at: .*two numbers"),
        ('"angle": 0, ', "", 'joints.S: a slider needs "angle"'),
        ('"type": "P"', '"type": "S"', r'joints\.S\.type: .*"R" or "P"'),
        ('["crank", "rod"]', '["crank", "crank"]', "listed twice"),
        ('["crank", "rod"]', '["crank"]', "needs two links"),
        ('"points"', '"ponts"', 'ponts: .*Did you mean "points"'),
        ('"inputs"', '"input"', 'inputs: it is missing. Is "input" misspelt'),
        ('"joint": "O"', '"joint": "A"', r'inputs\[0\]: joint "A" joins.*"against"'),
        ('"joint": "O"', '"joint": "B"', r'inputs\[0\]\.link: joint "B" joins'),
        ('"P": {', '"P\\n": {', "control character"),
        ("linkage/1", "linkage/2", "newer version"),
        ('"format": "linkwright-linkage/1",', "", "format: it is missing"),
        ("[0, 1]", "[" * 5000, "nested"),
    ],
)
def test_a_fault_in_the_file_is_named_with_its_place(old, new, message):
    with pytest.raises(InputError, match=message):
        simulate(parse_linkage(TEXT.replace(old, new), "a.json").linkage)


@pytest.mark.parametrize(
    ("old", "new"),
    [('"angle": 0, ', ""), ("[0, 1]", "[0]"), ('"points"', '"ponts"'), (', "rod"]', "]")],
)
def test_the_schema_rejects_a_faulty_file(old, new):
    with pytest.raises(jsonschema.ValidationError):
        jsonschema.validate(json.loads(TEXT.replace(old, new)), linkage_schema())


def test_a_huge_file_is_refused_unread(tmp_path):
    (tmp_path / "a.json").write_bytes(b" " * 5_000_000)
    with pytest.raises(InputError, match="larger than the limit of 4 MB"):
        load_linkage(tmp_path / "a.json")


def test_a_key_of_the_users_own_is_ignored_with_a_note():
    read = parse_linkage(TEXT.replace("{", '{"author": "x", "$schema": "s.json",', 1), "a.json")
    assert read.notes == ('Unknown keys are ignored: "author".',)


@pytest.mark.parametrize("linkage", [JANSEN, TRIAD, EVERY_KIND["RRP"], EVERY_KIND["RPP"]])
def test_a_pyslvs_expression_keeps_the_motion_and_says_what_it_loses(linkage):
    written = to_pyslvs(linkage)
    assert "The input is lost" in " ".join(written.notes)
    paths = simulate(from_pyslvs(written.text).linkage).positions.values()
    assert_allclose([*paths], [*simulate(linkage).positions.values()], atol=1e-12)


def test_pyslvs_colours_comments_and_pins_in_slots_are_read():
    read = from_pyslvs(
        """#[ a comment
        of two lines #]
        M[J[R, color[Green], P[0, 0], L[ground, L1]],  # the crank
          J[R, color[(1, 2, 3)], P[0, 1.], L[L1, L2]],
          J[RP, A[0.0], P[+3, -.0e0], L[ground, L2,]], J[R, P[1, 1], L[]],]"""
    )
    assert len(read.notes) == 4
    assert simulate(read.linkage, 4).positions["P2"][1] == pytest.approx((np.sqrt(10) - 1, 0))


def test_names_that_pyslvs_cannot_hold_are_replaced_without_a_clash():
    linkage = pinned(
        O=(0, 0, "frame crank"),
        A=(0, 1, "crank ground"),
        B=(3, 3, "ground link_2"),
        Q=(4, 0, "frame link_2"),
    )
    assert from_pyslvs(to_pyslvs(linkage).text).linkage.chain == linkage.chain


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("M[\nJ[R, P[0, x], L[a]]]", 'line 2, column 11: found "x".*a number'),
        ("M[J[R, P[0, 0], L[ground, a]]", "found the end"),
        ("M[J[R, P[0, 0], L[Ground, a]]]", 'no link "ground"'),
        ("M[J[R, P[0, 1e999], L[ground, a]]]", "not finite"),
        ("M" + "[" * 10_000, "line 1, column 3"),
    ],
)
def test_a_faulty_expression_is_named_with_its_place(text, message):
    with pytest.raises(InputError, match=message):
        from_pyslvs(text)


@pytest.mark.parametrize(
    "linkage", [JANSEN, TWO_PIN_CRANK, SLIDING_PLATE, EVERY_KIND["RRR"], EVERY_KIND["RRP"]]
)
def test_pylinkage_moves_our_export_as_we_do_and_we_read_its_own_back(linkage):
    from pylinkage.mechanism import mechanism_from_dict, mechanism_to_dict

    theirs = mechanism_from_dict(json.loads(to_pylinkage(linkage).text))
    back = simulate(from_pylinkage(mechanism_to_dict(theirs)).linkage)
    paths, ours = np.roll(list(theirs.step(360)), 1, axis=0), simulate(linkage)
    assert back.linkage.chain == linkage.chain
    assert theirs.joints
    for index, joint in enumerate(theirs.joints):
        assert_allclose(paths[:, index], ours.positions[joint.id], atol=1e-9 * linkage.size)
        assert_allclose(back.positions[joint.id], ours.positions[joint.id], atol=1e-9)


def test_a_triangle_of_pylinkage_bars_becomes_one_link():
    linkage = EVERY_KIND["RRR"]
    data = json.loads(to_pylinkage(replace(linkage, points={})).text)
    data["joints"].append({"id": "P", "position": [1, 4]})
    data["links"] += [{"id": f"{end}P", "joints": [end, "P"]} for end in "AB"]
    read = from_pylinkage(data)
    assert read.linkage.points == {"P": Point("coupler", (1, 4))}
    assert '"AP" is rigid with "coupler"' in read.notes[0]


@pytest.mark.parametrize(
    ("linkage", "message"),
    [
        (EVERY_KIND["RPR"], "joints.S: pylinkage has a slider only"),
        (CYLINDER, "only cranks"),
        (replace(TRIAD, inputs=[Drive("A", "rod", "crank")]), "only cranks"),
    ],
)
def test_what_pylinkage_cannot_hold_is_refused(linkage, message):
    with pytest.raises(InputError, match=message):
        to_pylinkage(linkage)
