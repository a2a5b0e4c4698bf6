"""Where the folders `cypher/` and `data/` are: inside the package in a wheel, beside it in a checkout."""

from pathlib import Path

_PACKAGE = Path(__file__).parent
_ROOT = _PACKAGE / "_shipped" if (_PACKAGE / "_shipped").is_dir() else _PACKAGE.parent

CYPHER = _ROOT / "cypher"
DATA = _ROOT / "data"
