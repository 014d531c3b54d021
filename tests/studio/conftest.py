import os

import pytest
from playwright.sync_api import expect
from studio_canvas import STILL_IN_A_CLICK, delay_messages
from studio_server import studio

import linkwright

# A busy machine is slow, and a condition that holds is not waited for.
expect.set_options(timeout=30_000)


@pytest.fixture(scope="session", autouse=True)
def _compiled_kernels():
    """Without them each server would begin to compile, and its views would keep a test waiting."""
    linkwright.prepare()


@pytest.fixture(scope="session")
def server(tmp_path_factory):
    with studio(tmp_path_factory.mktemp("work")) as process:
        yield process


@pytest.fixture
def context(browser):
    """A new profile. LINKWRIGHT_LAG is a seed, from 1, for delays between it and the server."""
    with browser.new_context(viewport={"width": 1366, "height": 768}) as context:
        if seed := int(os.environ.get("LINKWRIGHT_LAG") or 0):
            delay_messages(context, seed)
        context.add_init_script(STILL_IN_A_CLICK)
        yield context


@pytest.fixture
def tab(context, server):
    """A tab with no work in it. A script error, or a request to any other host, fails the test."""
    page, faults = context.new_page(), []
    own = (server.address.partition("/?")[0], "data:", "blob:")
    page.on("pageerror", lambda error: faults.append(error))
    page.on("request", lambda asked: asked.url.startswith(own) or faults.append(asked.url))
    page.goto(f"{server.address}&work=new")
    page.locator(".lw-sheet[data-tool]").wait_for()
    yield page
    page.close()
    assert not faults
