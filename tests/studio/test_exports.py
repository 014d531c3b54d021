"""The commands that the studio shows give what it shows."""

import io
import json
import zipfile
from dataclasses import replace
from pathlib import Path

import numpy as np
import psutil
import pytest
from drawn import example

from linkwright.common.errors import NoSolutionError
from linkwright.common.progress import silent
from linkwright.dimensional import PathTask, evaluate
from linkwright.enumerate import chains
from linkwright.kinematics import Drive, Point, five_bar, four_bar, simulate, slider_crank
from linkwright.render import plot_motion
from linkwright.render.scene.figures import figure_bytes
from linkwright.studio.analyse.conditions import Conditions
from linkwright.studio.analyse.exports import exports
from linkwright.studio.analyse.study import Study, measured
from linkwright.studio.atlas.choices import AtlasChoices
from linkwright.studio.recipe import Recipe

CRANK = four_bar(80, 25, 80, 60, point=(40, 30))
PISTON = replace(
    slider_crank(25, 80, angle=90), inputs=[Drive("S", "slider")], output=Drive("O", "crank")
)
DESIGN = evaluate(CRANK, PathTask(simulate(CRANK, 8).positions["P"] + 0.1, np.arange(8) * 45))
CASES = {
    "defaults": (CRANK, None, {}),
    "own loads": (example("pump"), None, {"speed": 600}),
    "masses": (CRANK, None, {"density": 7850, "unit": "cm", "pin": 2, "torque": -2, "speed": -9}),
    "range": (CRANK, None, {"first": -20.5, "last": 45, "observed": "P", "speed": 0, "play": 0.1}),
    "sliding input": (PISTON, None, {"first": -5, "last": 5, "speed": 30}),
    "two inputs": (five_bar(60, (15, 20), (70, 70)), None, {"first": 5}),
    "design": (CRANK, DESIGN, {}),
}


def study_of(linkage, origin, given):
    return Study(measured(linkage, origin), Conditions(**given).completed(linkage, None))


@pytest.fixture
def made(run):
    """Follow a recipe as a user would, in this process."""

    def follow(recipe):
        for name, save in recipe.sources.items():
            save(Path(name))
        if recipe.text.startswith("linkwright "):
            result = run(*recipe.text.split()[1:])
            assert result.returncode == 0, (recipe.text, result.stderr)
        else:
            exec(recipe.text, {})
        return Path(recipe.output)

    return follow


@pytest.mark.parametrize("case", CASES)
def test_the_commands_give_the_values_on_the_screen(case, made):
    study = study_of(*CASES[case])
    offers, forces = exports(study), study.forces()

    def table(of, format="JSON"):
        return made(offers[f"Summary and table of the {of}"][format]).read_text("utf-8")

    assert np.ptp(forces.effort) > 0
    assert json.loads(table("forces"))["columns"]["effort"] == pytest.approx(forces.effort)
    if study.linkage.points or study.linkage.output:
        assert table("tolerance", "Text").strip() == study.tolerance(silent)[1]
    columns, motion = json.loads(table("motion"))["columns"], study.design.motion()
    assert columns["input"] == pytest.approx(motion.input)
    assert columns["A.vx"] == pytest.approx(motion.velocities["A"][:, 0] * (study.speed or 1))


def test_the_plot_has_the_speed_and_the_range_on_the_screen(made):
    study = study_of(CRANK, None, {"first": -20, "last": 45, "speed": 30})
    figure = plot_motion(replace(study.design, linkage=study.loaded), speed=np.pi)
    assert made(exports(study)["Plots of the motion"]["PNG"]).read_bytes() == figure_bytes(
        figure, "png"
    )
    exact = simulate(CRANK, inputs=np.linspace(-20, 45, 720), speed=np.pi)
    assert figure.axes[1].lines[0].get_ydata() == pytest.approx(exact.output_velocity)
    assert figure.axes[2].lines[0].get_ydata() == pytest.approx(exact.output_acceleration)


def test_every_kind_of_download_of_a_design_is_made(made):
    study = study_of(CRANK, DESIGN, {"decimal_comma": True, "kerf": 0.1, "thickness": 3})
    for title, recipes in exports(study).items():
        if not title.startswith("Summary"):
            assert made(next(iter(recipes.values()))).exists()
    assert ";" in Path("dimensions.csv").read_text()
    built = json.loads(Path("parts/build.json").read_text())
    shown = json.loads(json.dumps(study.assembly(study.span).to_dict()))
    assert (built["parts"], built["pins"], built["kerf"]) == (shown["parts"], shown["pins"], 0.1)


def test_a_design_whose_crank_is_stopped_by_an_edit_is_studied_over_its_whole_motion():
    origin = evaluate(CRANK, PathTask(DESIGN.task.points))
    rocker = four_bar(80, 65, 80, 60, point=(40, 30), angle=90)
    assert evaluate(rocker, origin.task).span is not None
    assert measured(rocker, origin).span is None


def test_an_edited_design_is_measured_again():
    moved = replace(CRANK, points={"P": Point("coupler", (0, 90))})
    assert measured(CRANK, DESIGN) is DESIGN
    assert measured(moved, DESIGN).score > 10 * DESIGN.score


def test_a_folder_comes_as_one_zip_and_a_refusal_as_its_message():
    code = "import os; os.makedirs('parts/stl'); open('parts/stl/a', 'w').write('b')"
    name, content, _ = Recipe("parts", code).make(silent)
    assert (name, zipfile.ZipFile(io.BytesIO(content)).read("parts/stl/a")) == ("parts.zip", b"b")
    with pytest.raises(NoSolutionError, match=r"^The loop count K cannot be 0"):
        Recipe("a.txt", "linkwright count -K 0 -o a.txt").make(silent)


def test_a_cancelled_download_leaves_no_process():
    def cancel(*_):
        raise InterruptedError

    before = psutil.Process().children()
    with pytest.raises(InterruptedError):
        Recipe("never", "import time; time.sleep(600)").make(cancel)
    assert psutil.Process().children() == before


def test_the_commands_of_the_atlas_make_the_selection_on_the_screen(made):
    choices = AtlasChoices(
        mobility=2,
        multiplicity=1,
        joint_set=[1, 0],
        link_assortment=[6, 3, 0],
        planar=True,
        fractionated=True,
    )
    shown = [chain.id for chain in chains(**choices.selection().options)]
    offers = choices.offers(len(shown))
    lines = made(offers["List"]["JSONL"]).read_text().splitlines()
    assert [json.loads(line)["id"] for line in lines] == shown != []
    assert json.loads(made(offers["Counts"]["JSON"]).read_text())["total"] == len(shown)
    page = made(offers["Atlas"]["HTML"]).read_text("utf-8")
    assert all(name in page for name in shown)
