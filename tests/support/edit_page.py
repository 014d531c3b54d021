"""What a user does in the studio's edit view."""

import json
import re

from playwright.sync_api import expect
from studio_canvas import catch_up

from linkwright.kinematics import Linkage

PATIENCE = 300_000  # Kernels may have to be compiled.


class User:
    """Works the edit view with the pointer and the keys."""

    def __init__(self, page):
        self.page, self.view = page, page.locator(".lw-edit")
        self.canvas = self.view.locator(".lw-canvas")
        page.get_by_role("tab", name="Edit").click()
        self.view.locator(".lw-sheet[data-tool]").wait_for(timeout=PATIENCE)

    def __getitem__(self, label):
        return self.view.get_by_label(label, exact=True)

    def press(self, name):
        self.view.get_by_role("button", name=name, exact=True).click()

    def sees(self, text, timeout=None):
        expect(self.view.get_by_text(text)).to_be_visible(timeout=timeout)
        catch_up(self.page)

    def reads(self, label, value):
        expect(self[label]).to_have_value(value)
        catch_up(self.page)

    def open(self, item):
        self.press("Open")
        self.page.get_by_text(item, exact=True).click()

    def upload(self, path):
        with self.page.expect_file_chooser() as chooser:
            self.open("A file…")
        chooser.value.set_files(path)

    def choose(self, label, option):
        self[label].click()
        self.page.get_by_role("option", name=option, exact=True).click()

    def type(self, label, text):
        catch_up(self.page)
        self[label].fill(text)
        self[label].press("Enter")

    def tool(self, key, name):
        self.view.locator(".lw-sheet").press(key)
        expect(self.view.get_by_role("button", name=name, pressed=True)).to_be_visible()
        catch_up(self.page)

    def point_at(self, at, steps=1):
        x, y = self.canvas.evaluate("(canvas, at) => canvas.stage.view.pixel(at)", list(at))
        box = self.canvas.bounding_box()
        self.page.mouse.move(box["x"] + x, box["y"] + y, steps=steps)

    def drag(self, start, end=None, *, release=True):
        catch_up(self.page)
        self.point_at(start)
        self.page.mouse.down()
        if end is not None:
            self.point_at(end, 3)
        if release:
            self.page.mouse.up()

    def linkage(self):
        with self.page.expect_download() as download:
            self.press("Download")
        return Linkage.from_dict(json.loads(download.value.path().read_text("utf-8")))

    def reload(self):
        self.page.wait_for_url(re.compile(r"work=\d"))
        self.page.reload()
        return User(self.page)
