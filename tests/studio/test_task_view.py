import json
import shlex
import shutil
import zipfile
from pathlib import Path

import pytest
from playwright.sync_api import expect
from project import ROOT
from studio_canvas import catch_up
from studio_server import studio
from task_page import (
    SEARCH_MILLISECONDS,
    button,
    centre,
    choose,
    designs,
    downloaded,
    drag,
    draw_loop,
    enter,
    field,
    search_to_the_end,
    stroke,
)

from linkwright.kinematics import Linkage

TWO_CURVES = """<svg xmlns="http://www.w3.org/2000/svg">
<circle r="30"/><path d="M100 0 H 160" stroke="red"/></svg>"""


def points(tab):
    return tab.locator(".lw-task .lw-handle[aria-label^=Point]")


def drop(tab, name, text):
    files = tab.evaluate_handle(
        "([name, text]) => { const data = new DataTransfer();"
        "data.items.add(new File([text], name)); return data; }",
        [name, text],
    )
    tab.dispatch_event(".lw-task .lw-sheet", "drop", {"dataTransfer": files})


def values_of(tab, label, *roles):
    catch_up(tab)
    field(tab, label).click()
    catch_up(tab)
    expect(tab.locator(".lw-point")).to_contain_text(label)
    return [float(field(tab, role).input_value()) for role in roles]


def test_points_are_drawn_moved_deleted_and_brought_back(tab):
    expect(tab.get_by_text("Draw the path that a point should follow")).to_be_visible()
    button(tab, "Search").click()
    expect(tab.get_by_text("click at least 3 points")).to_be_visible()
    for count, pixel in enumerate([(500, 600), (700, 600), (700, 500)], 1):
        tab.mouse.click(*pixel)
        expect(points(tab)).to_have_count(count)
    tab.mouse.click(600, 600)  # On the line, so between the first two.
    expect(tab.locator(".lw-point")).to_contain_text("Point 2")
    x, y = values_of(tab, "Point 2", "x", "y")
    drag(tab, field(tab, "Point 2"), 0, -60)
    moved = values_of(tab, "Point 2", "x", "y")
    assert moved[0] == x and moved[1] > y
    enter(tab, "y", "7,5")
    expect(field(tab, "y")).to_have_value("7.5")
    catch_up(tab)
    field(tab, "Point 1").press("Delete")
    expect(points(tab)).to_have_count(3)
    assert values_of(tab, "Point 1", "x", "y") == [x, 7.5]

    closed = tab.get_by_role("checkbox", name="Closed")
    expect(closed).not_to_be_checked()
    draw_loop(tab)
    expect(closed).to_be_checked()
    for keys, count in [("Control+z", 3), ("Control+z", 4), ("Control+y", 3), ("Control+y", 24)]:
        tab.keyboard.press(keys)
        expect(points(tab)).to_have_count(count)

    choose(tab, "The linkage should", "Guide a body")
    expect(points(tab)).to_have_count(0)
    stroke(tab, (500, 600), (520, 580), (550, 550))
    assert values_of(tab, "Pose 1", "angle") == pytest.approx([45], abs=0.5)
    x, y = centre(field(tab, "Pose 1"))
    stroke(tab, centre(field(tab, "Pose 1, direction")), (x, y - 40), (x - 80, y))
    tab.wait_for_function("Math.abs(document.querySelector('[aria-label=angle]').value) > 178")


def test_a_smaller_window_keeps_the_task_and_the_work_menu_in_sight(tab):
    button(tab, "Try an example").click()
    expect(points(tab)).to_have_count(12)
    tab.set_viewport_size({"width": 900, "height": 450})
    for point in points(tab).all():
        expect(point).to_be_in_viewport(ratio=0.99)
    expect(tab.get_by_text("Work kept")).to_be_visible()
    button(tab, "Work").click()
    expect(tab.get_by_text("Start afresh")).to_be_visible()
    expect(tab.locator(".q-menu")).to_be_in_viewport(ratio=0.99)


def test_limits_are_dragged_and_a_contradiction_names_its_fields(tab):
    button(tab, "Try an example").click()
    expect(points(tab)).to_have_count(12)
    for words in ("Fix the motor", "Keep the pivots", "Keep everything"):
        tab.get_by_role("checkbox", name=words).click()
    envelope, alert = field(tab, "Envelope (left, bottom, right, top)"), tab.locator(".lw-footer")
    expect(envelope).to_have_value("-123, -138, 125, 79")
    drag(tab, field(tab, "Envelope, corner 3"), -30, 0)
    expect(envelope).not_to_have_value("-123, -138, 125, 79")
    left, bottom, right, top = map(float, envelope.input_value().split(","))
    assert (left, bottom, top) == (-123, -138, 79) and 100 < right < 120
    drag(tab, field(tab, "Motor"), 0, 150)
    expect(alert).to_contain_text("“Motor”")
    expect(alert).to_contain_text("is outside “Pivot region”")
    button(tab, "Undo").click()
    expect(alert).not_to_contain_text("outside")
    enter(tab, "Pin diameter", "3")
    expect(alert).to_contain_text("Give “Link width” too.")


def test_a_file_shows_how_it_was_read_and_can_be_overruled(tab):
    reading = tab.locator(".lw-reading")
    tab.context.grant_permissions(["clipboard-read", "clipboard-write"])
    table = "x\ty\t<b>z</b>\n0\t0\t5\n4\t1\t6\n6\t5\t8\n9\t3\t7"
    tab.evaluate("text => navigator.clipboard.writeText(text)", table)
    tab.locator(".lw-task .lw-sheet").press("Control+v")
    expect(reading).to_contain_text('Column "<b>z</b>" is not used')
    assert values_of(tab, "Point 2", "x", "y") == [4, 1]
    choose(tab, "y column", "3: <b>z</b>")
    expect(field(tab, "y")).to_have_value("6")

    drop(tab, "bad.csv", "x,y\n0,0\n1,oops\n2,2\n3,1")
    expect(reading).to_contain_text('bad.csv, row 3: "oops" is not a number')
    expect(points(tab)).to_have_count(4)

    drop(tab, "two.svg", TWO_CURVES)
    expect(reading).to_contain_text("Choose another with “Curve”")
    expect(points(tab)).to_have_count(99)
    choose(tab, "Curve to trace", "2 of 2")
    expect(points(tab)).to_have_count(100)
    field(tab, "Point 1").press("Enter")
    expect(field(tab, "y")).to_have_value("0")

    choose(tab, "The linkage should", "Generate a function")
    button(tab, "Paste").click()
    tab.get_by_label("Table", exact=True).fill("input;output, mm\n0;0\n40;2,5\n90;4")
    button(tab, "Read").click()
    expect(tab.locator(".lw-rows")).to_have_text("input (°) output (mm) 0 0 40 2.5 90 4")


def test_a_search_is_sorted_downloaded_reproduced_and_kept(tab, run):
    button(tab, "Try an example").click()
    tab.get_by_text("Search options").click()
    for label, text in {"Links": "4", "Effort": "0.2", "Designs to keep": "3"}.items():
        enter(tab, label, text)
    search_to_the_end(tab)
    expect(button(tab, "Pause")).to_be_visible()
    button(tab, "Pause").click()
    designs(tab).last.click()
    expect(designs(tab).last).to_have_attribute("aria-pressed", "true")
    expect(button(tab, "Play")).to_be_visible()
    by_error = designs(tab).all_inner_texts()
    assert len(by_error) > 1
    button(tab, "Sort by error").click()
    expect(designs(tab)).to_have_text(by_error[::-1], use_inner_text=True)
    button(tab, "Sort by load ratio").click()
    by_load = sorted(by_error, key=lambda row: float(row.split()[3]))
    expect(designs(tab)).to_have_text(by_load, use_inner_text=True)

    archive = zipfile.ZipFile(downloaded(tab, button(tab, "Download all")))
    button(tab, "Reproduce").click()
    shutil.copy(downloaded(tab, button(tab, "task.csv")), "task.csv")
    command = tab.get_by_role("dialog").get_by_role("code").first.inner_text()
    assert run(*shlex.split(command)[1:]).returncode == 0
    written = sorted(Path("designs").iterdir())
    assert archive.namelist() == [path.as_posix() for path in written]
    for path in written[:-1]:
        assert json.loads(archive.read(path.as_posix())) == json.loads(path.read_bytes())
    button(tab, "Close").click()

    choose(tab, "The linkage should", "Guide a body")
    button(tab, "Try an example").click()
    search_to_the_end(tab, 2)
    choose(tab, "Designs of search", "1: path of 12 points")
    expect(designs(tab)).to_have_text(by_load, use_inner_text=True)
    button(tab, "Restore").click()
    expect(points(tab)).to_have_count(12)


def test_a_running_search_outlives_a_killed_server(context, tmp_path, capfd):
    tab = context.new_page()
    with studio(tmp_path) as first:
        tab.goto(first.address)
        catch_up(tab)
        button(tab, "Try an example").click()
        enter(tab, "Longest link", "150")
        button(tab, "Search").click()
        expect(designs(tab).first).to_be_visible(timeout=SEARCH_MILLISECONDS)
        while not any("task_shown" in each.read_text() for each in tmp_path.glob("*.work")):
            tab.evaluate("new Promise(requestAnimationFrame)")
        expect(button(tab, "Stop")).to_be_visible()
        expect(notice := tab.get_by_text("Your work is saved")).to_be_hidden()
    expect(notice).to_be_visible()
    with studio(tmp_path) as second:
        tab.goto(second.address)
        expect(button(tab, "Pause")).to_be_visible(timeout=SEARCH_MILLISECONDS)
        expect(tab.get_by_title("Design 1")).to_have_attribute("aria-pressed", "true")
        expect(points(tab)).to_have_count(12)
        expect(field(tab, "Longest link")).to_have_value("150")
        button(tab, "Undo").click()
        expect(field(tab, "Longest link")).to_have_value("")
    assert "leaked" not in capfd.readouterr().err


def test_a_chain_from_the_atlas_limits_the_search_until_it_is_removed(tab):
    button(tab, "Try an example").click()
    tab.get_by_text("Search options").click()
    enter(tab, "Effort", "0.02")
    enter(tab, "Designs to keep", "2")
    tab.get_by_role("tab", name="Atlas").click()
    tab.locator(".lw-cards button").first.click(timeout=SEARCH_MILLISECONDS)
    button(tab, "Search it for a task").click()
    expect(note := tab.get_by_text("Only the chain")).to_be_visible()
    search_to_the_end(tab)
    archive = zipfile.ZipFile(downloaded(tab, button(tab, "Download all")))
    best = Linkage.from_dict(json.loads(archive.read("designs/design-1.json")))
    expect(note).to_contain_text(best.chain.id)
    button(tab, "Search all").click()
    expect(note).to_be_hidden()


def test_kept_work_opens_with_its_file_and_its_designs(tab, server):
    shutil.copy(ROOT / "tests" / "samples" / "studio-task-1.work", server.work_folder)
    tab.goto(f"{server.address}&work=studio-task-1")
    expect(button(tab, "Pause")).to_be_visible(timeout=SEARCH_MILLISECONDS)
    expect(designs(tab)).to_have_count(1)
    expect(field(tab, "Longest link")).to_have_value("40")
    choose(tab, "y column", "3: z")
    assert values_of(tab, "Point 2", "x", "y") == [4, 6]
