import ast
import graphlib
import importlib.util
import re
import shutil
import subprocess
import sys
import tomllib

import pytest
from project import FOLDERS, ROOT, module_name, source_files

MAY_IMPORT = {folder: set(FOLDERS[:index]) for index, folder in enumerate(FOLDERS)}
MAY_IMPORT["kinematics"].remove("enumerate")
MAY_IMPORT["mechanics"].remove("enumerate")


def imported_folders(path):
    package = module_name(path.with_name("__init__.py"))
    for node in ast.walk(ast.parse(path.read_bytes())):
        if isinstance(node, ast.ImportFrom):
            name = importlib.util.resolve_name("." * node.level + (node.module or ""), package)
            if name.startswith("linkwright."):
                assert node.level, f"{path} must import {name} relatively"
                yield name.split(".")[1]


@pytest.mark.parametrize("folder", FOLDERS)
def test_a_folder_imports_only_from_those_before_it(folder):
    used = {name for path in (ROOT / folder).rglob("*.py") for name in imported_folders(path)}
    assert used - {folder} <= MAY_IMPORT[folder]


def import_graph():
    """Map each module to those that it imports, inside functions and for typing too."""
    paths = {module_name(path): path for path in source_files()}
    graph = {module: set() for module in paths}
    for module, path in paths.items():
        package = module_name(path.with_name("__init__.py"))
        for node in ast.walk(ast.parse(path.read_bytes())):
            if isinstance(node, ast.ImportFrom):
                name = importlib.util.resolve_name("." * node.level + (node.module or ""), package)
                members = (f"{name}.{alias.name}" for alias in node.names)
                graph[module] |= {each if each in paths else name for each in members} & set(paths)
    return graph


def test_the_source_has_no_import_cycle():
    graph = import_graph()
    assert "linkwright.kinematics.formats.schema" in graph["linkwright.kinematics.formats.native"]
    graphlib.TopologicalSorter(graph).prepare()  # Raises CycleError, which lists the modules.


def test_the_wheel_lists_every_package():
    settings = tomllib.loads((ROOT / "pyproject.toml").read_text("utf-8"))
    packages = {module_name(path.with_name("__init__.py")) for path in source_files()}
    packages |= {"linkwright", "linkwright.examples"}
    assert set(settings["tool"]["setuptools"]["packages"]) == packages


def test_the_wheel_holds_every_static_file():
    settings = tomllib.loads((ROOT / "pyproject.toml").read_text("utf-8"))
    patterns, studio = settings["tool"]["setuptools"]["package-data"]["*"], ROOT / "studio"
    shipped = {path for pattern in patterns for path in studio.glob(pattern)}
    assert {*studio.glob("static/**/*.*")} <= shipped


def test_the_wheel_holds_every_example_and_the_manual_says_how_to_copy_them(tmp_path):
    settings = tomllib.loads((ROOT / "pyproject.toml").read_text("utf-8"))
    patterns = [*settings["tool"]["setuptools"]["package-data"]["linkwright.examples"], "*.py"]
    (installed := tmp_path / "linkwright" / "examples").mkdir(parents=True)
    for pattern in patterns:
        for path in (ROOT / "examples").glob(pattern):
            shutil.copy(path, installed)
    (code,) = re.findall('`python -c "(.*)"`', (ROOT / "docs" / "running.md").read_text("utf-8"))
    subprocess.run([sys.executable, "-ES", "-c", code], cwd=tmp_path, check=True)
    copied, wanted = ({p.name for p in root.glob("examples/*.*")} for root in (tmp_path, ROOT))
    assert copied == wanted


def test_help_loads_no_heavy_package():
    command = [sys.executable, "-X", "importtime", "-m", "linkwright.cli", "--help"]
    result = subprocess.run(command, capture_output=True, text=True, check=True)
    loaded = {line.split("|")[-1].strip() for line in result.stderr.splitlines()}
    assert "typer" in loaded
    assert not loaded & {"numpy", "numba", "networkx", "sympy", "scipy", "matplotlib", "pydantic"}
