import os
import shutil
import threading
from contextlib import contextmanager

import pytest
from playwright.sync_api import sync_playwright
from repository import copy_of_the_repository

from newtonkit.course.book import site


@pytest.fixture(scope="session")
def clone(tmp_path_factory):
    return copy_of_the_repository(tmp_path_factory.mktemp("clone"))


@pytest.fixture(scope="session")
def html(clone):
    return site.build(clone).parent


@pytest.fixture(scope="session")
def address(html):
    with site.server(html, port=0) as server:
        threading.Thread(target=server.serve_forever, daemon=True).start()
        yield f"http://127.0.0.1:{server.server_port}/"
        server.shutdown()


@pytest.fixture(scope="module")
def browser():
    names = ["chromium", "chromium-browser", "google-chrome"]
    program = next(filter(None, map(shutil.which, names)), None)
    if program is None:
        (pytest.fail if os.environ.get("CI") else pytest.skip)("Chromium is not on PATH")
    with sync_playwright() as playwright:
        quiet = ["--disable-background-networking", "--disable-component-update"]
        yield playwright.chromium.launch(executable_path=program, args=quiet)


@pytest.fixture
def visit(browser, address):
    """Open a page with outside requests refused. Any, or any script error, fails the test."""

    @contextmanager
    def open_page(name, *, width=1280, theme="light", base=address):
        faults = []

        def refuse(route):
            faults.append(f"outside request: {route.request.url}")
            route.abort()

        with browser.new_page(viewport={"width": width, "height": 800}, color_scheme=theme) as page:
            page.route(lambda url: not url.startswith(base), refuse)
            page.on("pageerror", lambda error: faults.append(str(error)))
            page.on("console", lambda line: line.type == "error" and faults.append(line.text))
            page.goto(base + name)
            page.evaluate("window.MathJax?.startup.promise.then(() => document.fonts.ready)")
            yield page
        assert not faults

    return open_page
