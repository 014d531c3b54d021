import io
import json
import re
import zipfile
from dataclasses import replace

import pytest
from machines import UNBUILDABLE
from playwright.sync_api import expect
from sample_linkages import parallel_cranks
from studio_page import download, retype

from linkwright.kinematics import Load, four_bar, slider_crank
from linkwright.mechanics import forces


def analyse(tab, linkage):
    tab.get_by_role("tab", name="Edit").click()
    content = json.dumps(linkage.to_dict()).encode()
    file = {"name": "mine.json", "mimeType": "application/json", "buffer": content}
    tab.locator(".lw-edit input[type=file]").set_input_files(file, timeout=300_000)
    expect(tab.locator(".lw-edit").get_by_text("mine").first).to_be_visible()
    tab.get_by_role("tab", name="Analyse").click()
    return tab.locator(".lw-analyse")


def test_plots_follow_the_scrubber_both_ways_and_the_parts_download(tab):
    tab.get_by_role("tab", name="Analyse").click()
    expect(tab.get_by_text("no linkage that moves yet")).to_be_visible(timeout=300_000)
    linkage = four_bar(80, 25, 80, 60, point=(40, 30))
    view = analyse(tab, linkage)
    torque, slider = view.get_by_role("figure", name="drive torque"), view.get_by_role("slider")
    retype(view.get_by_label("Force y"), "-200")
    loaded = replace(linkage, unit="mm", loads=[Load("rocker", linkage.joints["B"].at, (0, -200))])
    effort = forces(loaded).effort
    expect(torque.locator("output")).to_have_text(f"{effort[0]:.4g}")

    torque.locator("svg").evaluate("svg => svg.kept = true")
    axes = torque.locator(".lw-axes").bounding_box()
    tab.mouse.move(axes["x"] + 5, axes["y"] + 20)
    tab.mouse.down()
    tab.mouse.move(axes["x"] + axes["width"] / 4, axes["y"] + 20)
    tab.mouse.up()
    expect(slider).to_have_value("90")
    slider.press("ArrowRight")
    expect(torque.locator("output")).to_have_text(f"{effort[91]:.4g}")
    cursor = torque.locator(".lw-cursor").bounding_box()["x"]
    assert (cursor - axes["x"]) / axes["width"] == pytest.approx(91 / 360, abs=1e-3)
    assert torque.locator("svg").evaluate("svg => svg.kept")

    view.get_by_role("tab", name="Tolerance").click()
    expect(view.get_by_text("Samples that jam: 0 of 1,000")).to_be_visible()
    retype(view.get_by_label("Link width"), "10")
    view.get_by_role("tab", name="Layers").click()
    expect(view.get_by_text("4 plates and 4 pins")).to_be_visible()
    view.get_by_role("tab", name="Download").click()
    expect(view.get_by_text("--link-width 10")).to_be_visible()
    content, _ = download(tab, "Parts to cut or print", "ZIP")
    assert (
        json.loads(zipfile.ZipFile(io.BytesIO(content)).read("parts/build.json"))["link_width"]
        == 10
    )

    tab.reload()
    expect(view.get_by_label("Force y")).to_have_value("-200")
    expect(view.get_by_text("--link-width 10")).to_be_visible()
    expect(slider).to_have_value("91")


def test_fields_are_undone_and_redone_across_a_reload(tab):
    view = analyse(tab, slider_crank(20, 70))
    expect(view.get_by_role("figure", name="velocity (mm/s)")).to_be_visible()
    view.get_by_label("Speed").fill("30")
    expect(view.get_by_role("button", name="Undo")).to_be_enabled()
    view.get_by_label("Unit of length").click()
    tab.get_by_role("option", name="cm", exact=True).click()
    expect(view.get_by_role("figure", name="velocity (cm/s)")).to_be_visible()
    tab.reload()
    view.get_by_role("button", name="Undo").click()
    expect(view.get_by_role("figure", name="velocity (mm/s)")).to_be_visible()
    for keys, speed in [("Control+z", ""), ("Control+Shift+z", "30")]:
        view.locator(".lw-sheet").press(keys)
        expect(view.get_by_label("Speed")).to_have_value(speed)
    expect(view.get_by_role("button", name="Redo")).to_be_enabled()


def test_a_field_takes_a_decimal_comma_and_names_what_it_cannot_read(tab):
    view = analyse(tab, slider_crank(20, 70))
    retype(view.get_by_label("Speed"), "1,5")
    expect(view.get_by_text("At a steady 1.5 rpm")).to_be_visible()
    view.get_by_label("Speed").fill("1,500")
    expect(view.get_by_text('"1,500" could be 1.5 or 1500')).to_be_visible()
    view.get_by_label("Speed").fill("20")
    expect(view.get_by_text("At a steady 20 rpm")).to_be_visible()
    expect(view.get_by_text("could be")).to_be_hidden()


def test_forces_without_a_value_and_a_collision_are_named(tab):
    view = analyse(tab, four_bar(80, 70, 40, 60))
    expect(view.get_by_text("Forces are unbounded at input")).to_be_visible()
    retype(view.get_by_label("Input to"), "500")
    expect(view.locator(".lw-error:visible")).to_contain_text("cannot reach 500")
    retype(view.get_by_label("Input to"), "5")
    retype(view.get_by_label("Input from"), "-5")
    expect(view.get_by_text(re.compile(r"peak torque \d"))).to_be_visible()
    for name in ("Input from", "Input to"):
        view.get_by_label(name).clear()

    analyse(tab, parallel_cranks(3))
    expect(view.get_by_text("Some forces are undetermined")).to_be_visible()

    linkage, width = UNBUILDABLE
    analyse(tab, linkage)
    retype(view.get_by_label("Link width"), str(width))
    view.get_by_role("tab", name="Layers").click()
    expect(view.get_by_role("img", name=re.compile("meets pin"))).to_be_visible()
