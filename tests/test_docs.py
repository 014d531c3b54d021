"""The examples of the README, the manual and the docstrings run as they are printed."""

import doctest
import importlib
import os
import re
import shlex
import shutil
import subprocess
import sys
from pathlib import Path

import pytest
from project import ROOT, module_name, source_files

PAGES = [ROOT / "README.md", *sorted((ROOT / "docs").glob("*.md"))]
FLAGS = doctest.ELLIPSIS | doctest.NORMALIZE_WHITESPACE


def run_line(line, run):
    words = shlex.split(line, comments=True)
    if not {"|", ">", "<"} & set(words):
        return run(*words[1:])
    path = os.pathsep.join([str(Path(sys.executable).parent), os.environ["PATH"]])
    options = {"capture_output": True, "encoding": "utf-8", "env": os.environ | {"PATH": path}}
    return subprocess.run(line, shell=True, **options)


@pytest.mark.parametrize("page_file", PAGES, ids=lambda path: path.name)
def test_the_examples_of_a_page_run(page_file, run):
    shutil.copytree(ROOT / "examples", "examples")
    names = {}
    for kind, code in re.findall(
        r"^```(\w*)\n(.*?)^```", page_file.read_text("utf-8"), re.S | re.M
    ):
        if kind == "python":
            exec(compile(code, page_file.name, "exec"), names)
        elif kind == "pycon":
            test = doctest.DocTestParser().get_doctest(code, names, page_file.name, None, 0)
            assert not doctest.DocTestRunner(optionflags=FLAGS).run(test, clear_globs=False).failed
            names = test.globs
        elif kind == "sh":
            for line in code.replace("\\\n", " ").splitlines():
                if line.startswith("linkwright "):
                    result = run_line(line, run)
                    assert result.returncode == 0, f"{line}\n{result.stderr}"


@pytest.mark.parametrize("page_file", PAGES, ids=lambda path: path.name)
def test_the_links_of_a_page_lead_somewhere(page_file):
    prose = re.sub(r"```.*?```|`.*?`", "", page_file.read_text("utf-8"), flags=re.S)
    targets = re.findall(r"\]\((?!https?:)([^)#]+)", prose)
    assert [target for target in targets if not (page_file.parent / target).exists()] == []


def test_the_readme_lists_every_page():
    readme = PAGES[0].read_text("utf-8")
    assert [page.name for page in PAGES[1:] if f"(docs/{page.name})" not in readme] == []


@pytest.mark.parametrize(
    "name", [module_name(path) for path in source_files() if b">>>" in path.read_bytes()]
)
def test_the_examples_of_a_module_run(name, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    outcome = doctest.testmod(importlib.import_module(name), optionflags=FLAGS)
    assert outcome.attempted
    assert not outcome.failed
