import gc
import subprocess
import sys

import pytest
import typer
from project import ROOT

from linkwright.cli.app import build_app

IMPORTS = """
import sys
from linkwright.cli import main
try:
    main()
finally:
    print(*sys.modules)
"""
HEAVY = {"scipy.linalg", "scipy.sparse", "matplotlib", "sympy", "nicegui", "shapely", "dask"}
LATER_STAGES = {"linkwright.dimensional", "linkwright.render", "linkwright.studio"}


def imported(*arguments):
    command = [sys.executable, "-P", "-c", IMPORTS, *arguments]
    printed = subprocess.check_output(command, cwd=ROOT / "examples", text=True)
    return set(printed.splitlines()[-1].split())


@pytest.mark.parametrize(
    ("line", "unwanted"),
    [
        ("count -K 3", {"linkwright.kinematics", "rich", "networkx"}),
        ("enumerate -K 3", {"linkwright.kinematics", "rich", "networkx"}),
        ("inspect L6-t6a", {"linkwright.enumerate", "rich"}),
        ("inspect six-bar.txt", {"linkwright.enumerate", "rich"}),
        ("simulate jansen.json --steps 4", {"linkwright.enumerate"}),
        ("--help", {"numpy"}),
    ],
)
def test_a_small_command_imports_only_what_it_needs(line, unwanted):
    assert not imported(*line.split()) & (HEAVY | LATER_STAGES | unwanted)


def test_the_joint_sets_need_no_kernel():
    assert "numba" not in imported("sets", "-K", "3")


def test_scipy_is_whole_after_a_kernel_has_loaded():
    script = (
        "from linkwright.cli.start_up import quick_start\n"
        "from linkwright.enumerate import count_chains\n"
        "with quick_start():\n"
        "    assert count_chains(1, 2, multiplicity=0) == 2\n"
        "    from scipy.linalg import cython_blas, det\n"
        "    assert det([[2.0]]) == 2\n"
    )
    subprocess.run([sys.executable, "-P", "-c", script], check=True)


def test_a_command_leaves_the_collector_and_the_imports_as_they_were(run):
    finders = list(sys.meta_path)
    run("--version")
    assert gc.isenabled()
    assert sys.meta_path == finders


def commands(*arguments):
    root = typer.main.get_command(build_app(list(arguments)))
    designs = {f"design {name}" for name in root.commands["design"].commands}
    return designs | set(root.commands) - {"design"}


def test_each_command_is_built_without_the_others():
    for name in commands():
        built = commands(*name.split(), "--help")
        assert name in built
        assert len(built) <= 3
