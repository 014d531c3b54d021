import threading
import time

import pytest
from playwright.sync_api import expect

from linkwright.common.writing import write_file
from linkwright.studio.workspace import Workspace, saved_work


@pytest.fixture
def folder(tmp_path, monkeypatch):
    monkeypatch.setenv("LINKWRIGHT_STUDIO", str(tmp_path / "work"))
    return tmp_path / "work"


def store(workspace, part, data):
    """Store, wait for the write, and return what failed."""
    faults, written = [], threading.Event()
    workspace.on_saved = lambda fault: (faults.append(fault), written.set())
    workspace.store(part, data)
    assert written.wait(60)
    return faults[0]


def test_two_pages_opened_on_the_same_work_do_not_overwrite_each_other(folder):
    store(first := Workspace(), "edit", "start")
    store(second := Workspace(saved_work()[0]), "task", "second")
    store(first, "task", "first")
    found = {work.id: Workspace(work) for work in saved_work()}
    assert [found[each.id].load("task") for each in (first, second)] == ["first", "second"]
    assert found[second.id].load("edit") == "start"


def test_a_page_opens_with_the_last_change_although_the_disk_is_slow(folder, monkeypatch):
    def write_slowly(*arguments):
        time.sleep(0.2)
        write_file(*arguments)

    monkeypatch.setattr("linkwright.studio.workspace.write_file", write_slowly)
    store(workspace := Workspace(), "edit", "early")
    workspace.store("edit", "last")
    assert Workspace(saved_work()[0]).load("edit") == "last"


def test_work_that_cannot_be_written_is_reported(folder):
    folder.write_text("a file in the way")
    assert "is a file, not a folder" in store(Workspace(), "edit", 1)


def test_a_reload_comes_back_to_the_same_view(tab):
    tab.get_by_role("tab", name="Atlas").click()
    tab.wait_for_url(lambda url: "work=new" not in url)
    tab.reload()
    expect(tab.get_by_role("tab", name="Atlas")).to_have_attribute("aria-selected", "true")
