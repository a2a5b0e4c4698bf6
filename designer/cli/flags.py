"""The flag that stands for each keyword of the library."""

import shlex

_SINGULAR = {"attacks": "attack", "centres": "centre"}  # A flag gives one value, and is repeated.
_OF_ONE_SOURCE = ("nodes", "node_columns", "columns", "format", "crs", "snap")


def flag(name: str, value: object = None, layer: str | None = None) -> str:
    """Return the flag of an option. The options for reading the source of a `layer` start with that layer.

    >>> flag("total_km", 500), flag("centres"), flag("columns", [1, 2], "cyber"), flag("replace", True)
    ('--total-km 500', '--centre', '--cyber-columns 1,2', '--replace')
    """
    if layer and name in _OF_ONE_SOURCE:
        name = f"{layer}_{name}"
    word = "--" + _SINGULAR.get(name, name).replace("_", "-")
    if value is None or value is True:
        return word
    text = ",".join(map(str, value)) if isinstance(value, list | tuple) else str(value)
    return f"{word} {shlex.quote(text)}"
