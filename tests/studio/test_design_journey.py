import json
import zipfile

from playwright.sync_api import expect
from task_page import SEARCH_MILLISECONDS, button, designs, downloaded, drag, draw_loop, enter

from linkwright.kinematics import Linkage


def test_a_sketch_is_searched_edited_undone_and_made_into_parts(tab):
    draw_loop(tab)
    enter(tab, "Link width", "3")
    button(tab, "Search").click()
    expect(designs(tab).first).to_be_visible(timeout=SEARCH_MILLISECONDS)
    expect(button(tab, "Pause")).to_be_visible()
    button(tab, "Stop").click()
    expect(tab.locator(".lw-found")).to_contain_text("stopped", timeout=SEARCH_MILLISECONDS)
    found = zipfile.ZipFile(downloaded(tab, button(tab, "Download all")))
    linkage = Linkage.from_dict(json.loads(found.read("designs/design-1.json")))

    button(tab, "Open in Edit").click()
    point = tab.locator(".lw-edit").get_by_label("Point P", exact=True)
    point.hover(timeout=SEARCH_MILLISECONDS)
    home = point.bounding_box()
    drag(tab, point, 30, -25)
    is_home = "([e, x]) => Math.abs(e.getBoundingClientRect().x - x) < 1"
    tab.wait_for_function(f"a => !({is_home})(a)", arg=[point.element_handle(), home["x"]])
    tab.keyboard.press("Control+z")
    tab.wait_for_function(is_home, arg=[point.element_handle(), home["x"]])

    tab.get_by_role("tab", name="Analyse").click()
    tab.get_by_role("tab", name="Download").click()
    group = tab.get_by_role("group", name="Parts to cut or print")
    parts = zipfile.ZipFile(downloaded(tab, group.get_by_role("button", name="ZIP").last))
    pins = json.loads(parts.read("parts/build.json"))["pins"]
    assert {pin["joint"]: tuple(pin["at"]) for pin in pins if pin["joint"]} == {
        name: joint.at for name, joint in linkage.joints.items()
    }
    assert any(name.endswith(".dxf") for name in parts.namelist())
