"""What is done faster than the server answers takes effect in the order in which it was done."""

import pytest
from edit_page import User
from playwright.sync_api import expect
from studio_canvas import delay_messages, in_one_instant
from task_page import button, centre, field

DRAG = [(700, 300), (710, 290), (720, 280), "release"]
NUDGES = ["ArrowUp", "ArrowUp"]


@pytest.fixture
def user(tab):
    user = User(tab)
    user.open("Four-bar")
    user.reads("A–B", "70")
    return user


def hold(handle):
    handle.hover()
    handle.page.mouse.move(*centre(handle))
    handle.page.mouse.down()


@pytest.mark.parametrize(("moves", "steps"), [(DRAG, 1), (NUDGES, 2)])
def test_undo_takes_back_the_moves_of_a_joint_and_nothing_before_them(user, moves, steps):
    first = user.linkage()
    hold(user["Pin B"])
    in_one_instant(user.page, *moves, *["Control+z"] * steps)
    user.page.mouse.up()
    expect(user["Redo"]).to_be_enabled()
    assert user.linkage() == first
    user.press("Redo")
    assert user.linkage().positions["B"] != first.positions["B"]


def test_undo_takes_back_the_drag_of_a_point_of_the_task(tab):
    button(tab, "Try an example").click()
    home = centre(point := field(tab, "Point 3"))
    hold(point)
    in_one_instant(tab, *DRAG, "Control+z")
    expect(button(tab, "Redo")).to_be_enabled()
    assert centre(point) == home


def test_within_a_drag_undo_only_drops_it_and_delete_does_nothing(user):
    first = user.linkage()
    hold(user["Pin B"])
    in_one_instant(user.page, *DRAG[:2], "Delete", "Control+z", *DRAG[2:])
    user.page.mouse.up()
    assert user.linkage() == first
    expect(user["Redo"]).to_be_disabled()


def test_the_focus_stays_on_a_dragged_handle(user):
    user.drag(user.linkage().positions["P"], (20, 70), release=False)
    user.page.keyboard.press("Tab")
    expect(user["Point P"]).to_be_focused()


def test_an_arrow_key_right_after_a_drag_goes_on_from_its_end(user):
    user["Ground pivot Q"].press("ArrowRight")
    user.reads("Selected part", "Ground pivot Q")
    hold(user["Pin B"])
    in_one_instant(user.page, *DRAG, "ArrowUp")
    user.page.mouse.up()
    nudged = user.linkage().positions["B"]
    user.press("Undo")
    dropped = user.linkage().positions["B"]
    assert nudged[0] == dropped[0] and 0 < nudged[1] - dropped[1] < 3


def test_a_busy_server_gets_only_the_first_and_the_last_move_of_a_drag(user):
    hold(user["Pin B"])
    user.canvas.evaluate("""({stage}) => {
        const emit = stage.emit, sent = (window.sent = []);
        stage.emit = (name, data) => (name === "move" ? sent.push(data.done) : emit(name, data));
    }""")
    in_one_instant(user.page, *DRAG)
    assert user.page.evaluate("sent") == [False, True]


def test_a_late_answer_leaves_a_number_that_was_typed_since(tab):
    delay_messages(tab, milliseconds=[400])
    tab.reload()
    tab.get_by_role("tab", name="Atlas").click()
    loops = tab.get_by_label("Loops K")
    loops.fill("2")
    expect(tab.get_by_text("4 chains of 6 links")).to_be_visible()
    tab.get_by_label("Freedoms W").click()
    loops.click()
    loops.fill("1")
    loops.evaluate("field => field.dispatchEvent(new Event('change'))")
    expect(tab.get_by_text("1 chain of 4 links")).to_be_visible()
    expect(loops).to_have_value("1")
