import json
from collections import defaultdict
from html.parser import HTMLParser

import pytest

from designer import write_report


class Page(HTMLParser):
    """A written page: its tags, and the text inside each element that has an id."""

    def __init__(self, path):
        super().__init__()
        self.tags, self.ids, self.raw, self._open = [], [], defaultdict(str), []
        self.feed(path.read_bytes().decode())

    def handle_starttag(self, tag, attributes):
        name = dict(attributes).get("id")
        self.tags.append(tag)
        self.ids += [name] if name else []
        if tag not in ("meta", "link", "input"):
            self._open.append(name)

    def handle_endtag(self, tag):
        self._open.pop()

    def handle_data(self, data):
        for name in self._open:
            self.raw[name] += data

    def __getitem__(self, name):
        return " ".join(self.raw[name].split())

    @property
    def map(self):
        return json.loads(self.raw["map-data"])


@pytest.fixture
def read_page(tmp_path):
    return lambda name: Page(tmp_path / name)


@pytest.fixture
def page_of(tmp_path, read_page):
    def write(comparison, plans):
        write_report(comparison, tmp_path / "page.html", plans)
        return read_page("page.html")

    return write
