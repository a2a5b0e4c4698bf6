import shutil

import pytest
from playwright.sync_api import sync_playwright

from designer import compare, write_report

BROWSERS = ("chromium", "chromium-browser", "google-chrome", "google-chrome-stable", "chrome")


@pytest.fixture(scope="session")
def browser():
    executable = next(filter(None, map(shutil.which, BROWSERS)), None)
    if executable is None:
        pytest.fail(f"Install Chromium or Chrome: none of {', '.join(BROWSERS)} is on the PATH.")
    with sync_playwright() as playwright:
        yield playwright.chromium.launch(executable_path=executable)


@pytest.fixture(scope="session")
def report_of(tmp_path_factory):
    def write(plans, **options):
        path = tmp_path_factory.mktemp("report") / "report.html"
        write_report(compare(plans, trials=4, points=21, **options), path, plans)
        return path

    return write


@pytest.fixture
def visit(browser):
    """Open a report with no network. The test fails if the page complains or asks for anything."""
    context = browser.new_context(offline=True)
    faults = []

    def open_page(path, width=1200):
        page = context.new_page()
        page.set_viewport_size({"width": width, "height": 900})
        page.on("console", lambda message: message.type == "error" and faults.append(message.text))
        page.on("pageerror", faults.append)
        page.on("request", lambda request: request.url == path.as_uri() or faults.append(request.url))
        page.goto(path.as_uri())
        return page

    yield open_page
    context.close()
    assert faults == []
