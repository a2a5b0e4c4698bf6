"""The cache of compiled code is used until something that a function uses changes, in any file."""

import importlib
import sys

import pytest

FILES = {
    "constants": "from typing import NamedTuple\nRATE, OFFSET, UNUSED = 2, 10, 0\n"
    "class Ends(NamedTuple):\n    one: int\n    other: int\n",
    "helpers": "import constants\nfrom designer.runtime.compiled import helper\n"
    "@helper\ndef shifted(x):\n    return x + constants.OFFSET\n",
    "kernel": "from constants import RATE\nfrom helpers import shifted\n"
    "from designer.runtime.compiled import compiled\n"
    "@compiled\ndef run(ends):\n    return shifted(RATE * ends.one)\n",
}


@pytest.fixture
def run_after(tmp_path, monkeypatch):
    """Edit a file, import all files anew, and return the result and whether its code came from the cache."""
    monkeypatch.syspath_prepend(tmp_path)
    monkeypatch.setattr(sys, "dont_write_bytecode", True)
    for name, text in FILES.items():
        (tmp_path / f"{name}.py").write_text(text)

    def run(name, old, new):
        file = tmp_path / f"{name}.py"
        file.write_text(file.read_text().replace(old, new))
        try:
            function, constants = importlib.import_module("kernel").run, sys.modules["constants"]
            ends = getattr(constants, "Ends", None) or constants.Pair
            return function(ends(one=1, other=5)), bool(function.stats.cache_hits)
        finally:
            for each in FILES:
                del sys.modules[each]

    return run


def test_a_change_in_another_file_renews_the_code_only_if_the_function_uses_it(run_after):
    assert run_after("constants", "", "") == (12, False)
    assert run_after("constants", "2, 10, 0", "2, 10, 7") == (12, True)
    assert run_after("constants", "2, 10", "3, 10") == (13, False)
    assert run_after("constants", "3, 10", "3, 20") == (23, False)
    assert run_after("helpers", "x +", "x -") == (-17, False)
    assert run_after("constants", "Ends", "Pair") == (-17, False)
