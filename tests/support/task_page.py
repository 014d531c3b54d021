"""What a user does in the studio's task view."""

import math

from playwright.sync_api import expect
from studio_canvas import catch_up

SEARCH_MILLISECONDS = 120_000


def button(tab, name):
    return tab.get_by_role("button", name=name, exact=True)


def field(tab, label):
    return tab.locator(".lw-task").get_by_label(label, exact=True).locator("visible=true")


def enter(tab, label, text):
    field(tab, label).fill(text)
    field(tab, label).press("Enter")


def choose(tab, label, option):
    tab.locator(".lw-task .q-select", has_text=label).click()
    tab.get_by_role("option", name=option).click()
    expect(tab.get_by_role("listbox")).to_have_count(0)


def centre(element):
    element.wait_for()
    catch_up(element.page)
    box = element.bounding_box()
    return box["x"] + box["width"] / 2, box["y"] + box["height"] / 2


def stroke(tab, *pixels):
    catch_up(tab)
    tab.mouse.move(*pixels[0])
    tab.mouse.down()
    for pixel in pixels[1:]:
        tab.mouse.move(*pixel)
    tab.mouse.up()


def drag(tab, handle, right, down):
    handle.hover()  # This waits until it stands still.
    x, y = centre(handle)
    stroke(tab, (x, y), (x + right / 2, y + down / 2), (x + right, y + down))


def draw_loop(tab):
    angles = [step / 5 for step in range(32)]
    stroke(tab, *((800 + 150 * math.cos(a), 560 + 70 * math.sin(a)) for a in angles))
    expect(field(tab, "Point 24")).to_be_visible()


def designs(tab):
    return tab.locator("button.lw-design:visible")


def search_to_the_end(tab, number=1):
    button(tab, "Search").click()
    expect(tab.locator(".lw-found .q-select")).to_contain_text(
        f"{number}: ", timeout=SEARCH_MILLISECONDS
    )
    expect(tab.locator(".lw-found")).to_contain_text("search tried", timeout=SEARCH_MILLISECONDS)


def downloaded(tab, control):
    with tab.expect_download(timeout=SEARCH_MILLISECONDS) as download:
        control.click()
    return download.value.path()
