import json
import math
import re
import shutil

import pytest
from edit_page import PATIENCE, User
from playwright.sync_api import expect
from project import ROOT
from studio_page import retype
from studio_server import studio

from linkwright.dimensional import PathTask, evaluate
from linkwright.kinematics import four_bar, load_linkage, simulate

PMKS_LINK = (
    "https://pmks.example/?j=A,0,0,AB,R,t,0,t%0AB,0,1,AB%7CBC,R,f,0,f%0AC,4,3,BC%7CCD,R,f,0,f%0A"
    "D,4,0,CD,R,t,0,f%0A&l=AB,1,1,0,0%0A&f=&s=10,false,false,cm"
)


@pytest.fixture
def user(tab):
    return User(tab)


def test_a_linkage_is_drawn_from_nothing_and_shows_what_it_lacks(user):
    user.view.get_by_text("Snap to grid").click()
    user.tool("l", "Link")
    user.drag((-40, 0), (-40, 10))
    user.sees('Nothing joins "link 1" to the ground')
    user.tool("t", "Plate")
    for corner in [(-40, 10), (20, 0), (-10, 30), (-40, 10)]:
        user.drag(corner)
    user.tool("g", "Ground")
    user.drag((-40, 0))
    user.sees('"link 2" can still move')
    assert user.canvas.evaluate("canvas => canvas.stage.layers.get('faults').marks.length") == 1
    user.tool("s", "Slider")
    user.drag((20, 0), (40, 0))
    user.sees("The input turns fully")
    user.tool("p", "Point")
    user.drag((-10, 10))
    user.choose("Output", "block 1 slides at S1")
    user.tool("m", "Move")
    user["Point D"].click()
    user.press("Delete")
    user["Point P"].click()
    user.type("Name", "<b>tip</b>")
    user.reads("Selected part", "Point <b>tip</b>")
    drawn = user.linkage()
    assert {name: point.at for name, point in drawn.points.items()} == {"<b>tip</b>": (-10, 10)}
    output = simulate(drawn).output
    assert output.max() - output.min() == pytest.approx(20)


def test_the_path_follows_a_drag_and_every_edit_can_be_undone_after_a_reload(user):
    user.open("Four-bar")
    user.reads("A–B", "70")
    first = user.linkage()
    user.view.get_by_text("Snap to grid").click()
    user.drag(first.positions["P"], (20, 70), release=False)
    user.page.wait_for_function(
        """canvas => canvas.stage.layers.get("linkage").marks.some(
            ({points: [x, y, ...rest]}) => rest[700] && Math.hypot(x - 20, y - 70) < 1e-9)""",
        arg=user.canvas.element_handle(),
    )
    user.page.keyboard.press("Escape")
    user.page.mouse.up()
    user["Lock O–A"].click()
    user.type("A–B", "72,5")
    user.reads("A–B", "72.5")
    user.type("B–Q", "long")
    user.sees('B–Q: "long" is not a number')
    user.drag(first.positions["A"], (-30, 30))
    user.reads("x", f"{-25 / math.sqrt(2):.8g}")
    user.type("x", "-40")
    user.sees("The locked lengths keep")
    user["Ground pivot Q"].press("ArrowRight")
    user.reads("Selected part", "Ground pivot Q")
    last = user.linkage()
    user = user.reload()
    assert user.linkage() == last != first
    for _ in range(4):
        user.page.keyboard.press("Control+z")
    expect(user["Lock O–A"]).to_have_attribute("aria-pressed", "false")
    assert user.linkage() == first
    user = user.reload()
    for _ in range(4):
        user.page.keyboard.press("Control+y")
    expect(user["Redo"]).to_be_disabled()
    assert user.linkage() == last


def test_undoing_a_drag_leaves_the_field_that_was_typed_in_before(user):
    user.open("Four-bar")
    user.reads("A–B", "70")
    retype(user["A–B"], "72.25\n")
    typed = user.linkage()
    for release in (False, True):
        user.drag(typed.positions["P"], (20, 70), release=release)
        user.page.keyboard.press("Control+z")
        user.page.mouse.up()
        assert user.linkage() == typed
        assert user["A–B"].input_value() == "72.25"


def test_the_paper_pans_and_zooms_and_a_link_can_be_drawn_by_keyboard(user):
    def pixel(at):
        return user.canvas.evaluate("(canvas, at) => canvas.stage.view.pixel(at)", at)

    user.view.get_by_text("Snap to grid").click()
    user.tool("l", "Link")
    for key in ("Enter", "Shift+ArrowRight", "Enter"):
        user.page.keyboard.press(key)
    user.reads("A–B", "25")
    user.page.keyboard.press("Tab")
    expect(user["Point A"]).to_be_focused()
    user.tool("m", "Move")
    goal = pixel([30, 30])
    user.drag((10, 20), (30, 30))
    assert pixel([10, 20]) == pytest.approx(goal, abs=1)
    apart = math.dist(pixel([0, 0]), goal)
    user.page.mouse.wheel(0, -300)
    user.page.evaluate("new Promise(requestAnimationFrame)")
    assert pixel([10, 20]) == pytest.approx(goal, abs=2)
    assert math.dist(pixel([0, 0]), goal) > 1.3 * apart


def test_a_drag_after_scrubbing_starts_from_the_pose_on_the_screen(user):
    user.open("Pump, with masses and a load")
    user.reads("O–A", "40")
    user["Position of the input"].fill("90")
    user.sees("input 90.0°")
    user.view.get_by_text("Snap to grid").click()
    user.drag((0, 40), (0, 50))
    user.reads("O–A", "50")
    pump = user.linkage()
    assert pump.bodies["crank"].centre == pytest.approx((0, -12.5))
    assert pump.loads[0].at == pytest.approx((math.sqrt(140**2 - 40**2), 0))
    user["Position of the input"].press("Control+z")
    user.reads("O–A", "40")
    user.press("Play")
    expect(user.view.locator("output")).not_to_contain_text("input 0.0°")


def test_files_and_links_open_with_the_librarys_remarks_and_errors(user, tmp_path):
    user.open("A link from PMKS+…")
    user.page.get_by_label("Link", exact=True).fill(PMKS_LINK)
    user.page.keyboard.press("Enter")
    user.reads("A–B", "1")
    (bad := tmp_path / "bad.json").write_text('{"format": "linkwright-linkage/1", "frame": 3')
    user.upload(bad)
    expect(user.view.locator(".lw-error")).to_contain_text("bad.json")
    user.reads("A–B", "1")
    text = json.dumps(four_bar(4, 1, 4.01, 1).to_dict() | {"author": "me"})
    dropped = user.page.evaluate_handle(
        "text => { const d = new DataTransfer(); d.items.add(new File([text], 'near')); return d }",
        text,
    )
    user.canvas.dispatch_event("drop", {"dataTransfer": dropped})
    user.sees('Unknown keys are ignored: "author"')
    user.sees("This is nearly a parallelogram")
    user.press("Make it exact")
    user.sees("The input turns fully")


def test_improve_can_be_stopped_and_undone(user, tmp_path):
    task = PathTask(simulate(four_bar(4, 1, 4, 3, point=(2, 1)), 40).positions["P"].round(2))
    start = evaluate(four_bar(4, 1.2, 4, 3, point=(2, 1.3)), task)
    start.save(tmp_path / "start.design")
    user.upload(tmp_path / "start.design")
    user.sees(f"RMS error {start.metrics.rms_error:.4g}", PATIENCE)
    user.press("Improve")
    user.sees("Improved:", PATIENCE)
    assert evaluate(user.linkage(), task).score < start.score / 10
    user.press("Undo")
    assert user.linkage() == start.linkage
    leg = load_linkage(ROOT / "examples/jansen.json")
    evaluate(leg, PathTask(simulate(leg, 100).positions["P"].round(1))).save(
        tmp_path / "leg.design"
    )
    user.upload(tmp_path / "leg.design")
    user.sees("leg.design")
    user.press("Improve")
    user.press("Stop")
    user.sees(re.compile("[Ss]topped|interrupted"), 30_000)


def test_the_task_is_known_after_a_reload_into_the_edit_view(tab):
    tab.get_by_role("button", name="Try an example").click()
    user = User(tab)
    user.open("Four-bar")
    user.sees("RMS error", PATIENCE)
    user.reload().sees("RMS error")


def test_unsaved_work_outlives_the_server_and_a_file_changes_only_on_save(context, tmp_path):
    file = shutil.copy(ROOT / "examples/pump.json", tmp_path / "pump.json")
    original, work = file.read_bytes(), tmp_path / "work"

    def visit(server):
        page = context.new_page()
        page.goto(server.address)
        return User(page)

    with studio(work, file) as server:
        user = visit(server)
        user.type("O–A", "45")
        user.sees("pump.json (not saved)")
        while not any("45" in kept_joints(each) for each in work.glob("*.work")):
            user.page.evaluate("new Promise(requestAnimationFrame)")
    with studio(work, file) as server:
        one, two = visit(server), visit(server)
        one.sees("unsaved changes from last time")
        one.reads("O–A", "45")
        two.type("O–A", "50")
        two.reads("O–A", "50")
        assert file.read_bytes() == original
        one.press("Save")
        one.sees("Saved pump.json")
        two.press("Save")
        two.sees("pump.json has changed since it was opened")
        assert load_linkage(file).positions["A"] == pytest.approx((45, 0))
        one, two = one.reload(), two.reload()
        one.reads("O–A", "45")
        two.reads("O–A", "50")
        two.press("Save")
        two.press("Save anyway")
        two.sees("Saved pump.json")
    assert load_linkage(file).positions["A"] == pytest.approx((50, 0))
    assert load_linkage(file).bodies["rod"].mass == 0.4


def kept_joints(work):
    edit = json.loads(work.read_text("utf-8")).get("edit")
    joints = json.loads(edit["text"])["draft"]["joints"] if edit else {}
    return [f"{joint['at'][0]:g}" for joint in joints.values()]
