"""Write data/outlines.json.gz from the package that publishes Natural Earth's countries as TopoJSON.

npm pack world-atlas@2.0.2
python scripts/extract_outlines.py world-atlas-2.0.2.tgz
"""

import argparse
import gzip
import json
import tarfile
from pathlib import Path

import numpy as np

from designer.report.figures.placement import OUTLINES_FILE, STEPS_A_DEGREE


def lines(archive: Path) -> list[list[int]]:
    """Give each coast and border once, as its first place and then the moves from each to the next."""
    with tarfile.open(archive) as package:
        topology = json.load(package.extractfile("package/countries-50m.json"))
    scale, shift = topology["transform"]["scale"], topology["transform"]["translate"]
    found = []
    for arc in topology["arcs"]:
        places = ((np.cumsum(arc, axis=0) * scale + shift) * STEPS_A_DEGREE).round().astype(int)
        on_seam = np.abs(places[:, 0]) >= 180 * STEPS_A_DEGREE  # Where a country is cut at the date line.
        for part in np.split(places, np.flatnonzero(on_seam[1:] & on_seam[:-1]) + 1):
            moves = np.diff(part, axis=0)
            if moves.any():
                found.append([*part[0].tolist(), *moves[moves.any(axis=1)].ravel().tolist()])
    return found


if __name__ == "__main__":
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawTextHelpFormatter)
    parser.add_argument("archive", type=Path)
    text = json.dumps(lines(parser.parse_args().archive), separators=(",", ":"))
    OUTLINES_FILE.write_bytes(gzip.compress(text.encode(), mtime=0))
