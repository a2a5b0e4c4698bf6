"""A MATPOWER case in MATLAB's binary format.

SciPy reads it in a process of its own, because one wrong byte can crash its reader.
"""

import io
import json
import math
import struct
import subprocess
import sys
import zlib
from typing import Any

import numpy as np

from designer.sources import unpacking
from designer.sources.diagnostics import Origin
from designer.sources.document import Document
from designer.sources.formats.matlab import Matrix

_MATRIX, _PACKED = 14, 15  # Types of element.
_SHAPELESS = (5, 17)  # Sparse matrices and objects, whose shape says nothing of their size.
_CHILD = f"from {__name__} import _print_cases; _print_cases()"
_DAMAGED = "the MATLAB file is damaged or cut short. Write the case to a .m file with savecase."


def is_mat(document: Document) -> bool:
    """Tell a file of MATLAB 5 to 7. From 7.3 on it is HDF5."""
    return document.data.startswith(b"MATLAB 5.0 MAT")


def mat_matrices(document: Document) -> dict[str, Matrix]:
    """Return the matrices of the file's one case, as they would be written in a .m file."""
    limits = _Limits(document.origin, "<" if document.data[126:128] == b"IM" else ">")
    limits.check(memoryview(document.data)[128:], 0)
    child = subprocess.run([sys.executable, "-P", "-c", _CHILD], input=document.data, capture_output=True)
    if child.returncode:
        raise document.origin.error(_DAMAGED)
    if len(cases := json.loads(child.stdout)) > 1:
        raise document.origin.error("it holds several cases. Save each in a file of its own.")
    return {name: Matrix(1, text) for case in cases for name, text in case.items() if text is not None}


def _print_cases() -> None:
    from scipy.io import loadmat

    file: Any = io.BytesIO(sys.stdin.buffer.read())
    variables: dict[str, Any] = loadmat(file, simplify_cells=True)
    cases = [each for each in (variables, *variables.values()) if isinstance(each, dict) and "branch" in each]
    json.dump([{name: _as_text(name, value) for name, value in case.items()} for case in cases], sys.stdout)


def _as_text(name: str, value: object) -> str | None:
    if name == "bus_name":
        names = (" ".join(str(each).split()) for each in np.ravel(np.array(value, dtype=object)))
        return "\n".join("'" + each.replace("'", "''") + "'" for each in names)
    if name == "baseMVA" and isinstance(value, int | float):
        return str(value)
    if not isinstance(value, np.ndarray) or value.dtype.kind not in "fiuc" or value.ndim > 2:
        return None
    rows = np.atleast_2d(value.real).tolist()
    return "\n".join(" ".join(map(str, row)).replace(".0 ", " ") for row in rows)


class _Limits:
    """Goes through the elements, for what they unpack to, how deep they lie and what room they ask for."""

    def __init__(self, origin: Origin, order: str) -> None:
        self._origin, self._order, self._unpacked = origin, order, 0

    def check(self, data: memoryview, depth: int) -> None:
        if depth > unpacking.MAX_NESTING:
            raise self._origin.error(f"values are nested deeper than the limit of {unpacking.MAX_NESTING}.")
        while len(data) >= 8:
            kind, size = struct.unpack_from(f"{self._order}II", data)
            size *= kind < 2**16  # A small element is all in its tag.
            body, data = data[8 : 8 + size], data[8 + size + (0 if kind == _PACKED else -size % 8) :]
            if kind == _PACKED:
                self.check(self._inflated(body), depth + 1)
            elif kind == _MATRIX and len(body) >= 32:
                words = np.frombuffer(body[: min(len(body), 152) // 4 * 4], f"{self._order}u4").tolist()
                if words[2] & 0xFF not in _SHAPELESS and math.prod(words[6 : 6 + words[5] // 4]) > len(body):
                    raise self._origin.error(_DAMAGED)
                self.check(body, depth + 1)

    def _inflated(self, body: memoryview) -> memoryview:
        try:
            data = zlib.decompressobj().decompress(body, unpacking.MAX_BYTES - self._unpacked + 1)
        except zlib.error as error:
            raise self._origin.error(_DAMAGED) from error
        self._unpacked += len(data)
        unpacking.check_bytes(self._origin, self._unpacked, "unpacks to")
        return memoryview(data)
