"""Write data/pypsa-types.json: what a DC power flow needs of PyPSA's standard lines and transformers.

pip download --no-deps pypsa==1.2.4
python scripts/extract_types.py pypsa-1.2.4-py3-none-any.whl
"""

import argparse
import json
import zipfile
from pathlib import Path

import pandas as pd

from designer.sources.catalogues import DATA

COLUMNS = {
    "line": ["x_per_length", "r_per_length"],
    "transformer": ["s_nom", "vsc", "vscr", "phase_shift", "tap_neutral", "tap_step"],
}


def main() -> None:
    """Write the file."""
    parser = argparse.ArgumentParser(description="Write data/pypsa-types.json.")
    parser.add_argument("wheel", type=Path, help="the PyPSA wheel")
    with zipfile.ZipFile(parser.parse_args().wheel) as archive:
        types = {
            kind: pd.read_csv(archive.open(f"pypsa/data/standard_types/{kind}_types.csv"), index_col="name")[
                columns
            ].to_dict("index")
            for kind, columns in COLUMNS.items()
        }
    (DATA / "pypsa-types.json").write_text(json.dumps(types) + "\n")


if __name__ == "__main__":
    main()
