"""The command `query`."""

from __future__ import annotations

import json
from contextlib import suppress
from pathlib import Path
from typing import TYPE_CHECKING, Annotated, Any

from designer.cli import files, output
from designer.cli.grouping import argument, takes, writes
from designer.cli.options import Encoding, Force, Json
from designer.errors import InputError, counted, listed, quoted
from designer.export.files import replacing
from designer.jobs.workspace import Workspace
from designer.report import terminal

if TYPE_CHECKING:
    import pandas as pd

Rows = list[list[Any]]  # The first has the names of the columns.

_MOST_SHOWN = 1000


def query(
    cypher: Annotated[str, argument("CYPHER", "A query, or a .cypher file that holds one.")],
    items: Annotated[
        list[str] | None,
        takes("NAME=VALUE", "The value of $NAME: JSON if it can be, or else text.", "--param"),
    ] = None,
    path: Annotated[
        Path | None, writes("Write the rows to a .csv, .tsv, .xlsx or .json file.", "--output", "-o")
    ] = None,
    encoding: Encoding = None,
    force: Force = False,
    as_json: Json = False,
) -> None:
    """Run a Cypher query that only reads, and show its rows.

    Example: designer query 'MATCH ()-[f:CPS_FAILED]->(n) RETURN n.id, f.cause'

    Example: designer query falls.cypher --param most=10 --output falls.csv
    """
    from designer.export.tables import in_json
    from designer.sources.database import query_in

    parameters = dict(map(_parameter, items or ()))
    is_json = path is not None and path.suffix.lower() == ".json"
    file = files.File(path, _write_json) if is_json else files.table(path, _frame)
    outputs = files.OutputFiles(file, force=force)
    text = query_in(cypher, encoding)
    with Workspace() as workspace:
        names, *rows = found = in_json(list(workspace.reader.rows(text, parameters)))
    if written := outputs.write(found):
        output.result({"files": written, "count": len(rows)}, as_json, [terminal.line(files.wrote(*written))])
    elif as_json:
        print(_json(found))
    else:
        output.show(terminal.rows(names, [list(map(_flat, row)) for row in rows[:_MOST_SHOWN]]))
        count = f"The query has {counted(len(rows), 'row')}."
        if not rows:
            output.remark(count)
        elif len(rows) > _MOST_SHOWN:
            output.remark(f"{count} These are the first {_MOST_SHOWN:,}; --output and --json give all.")
    if not rows and (numbers := [name for name, value in parameters.items() if type(value) in (int, float)]):
        output.remark(f"""Took {listed(numbers)} for a number. An id is text: write it as NAME='"7"'.""")


def _parameter(item: str) -> tuple[str, object]:
    """Return the name and the value of one `--param`.

    >>> [_parameter(item)[1] for item in ("n=7", "id=007", 'id="7"', "id=NaN", "ids=[1, 2]", "text=a=b")]
    [7, '007', '7', 'NaN', [1, 2], 'a=b']
    """
    name, equals, text = item.partition("=")
    if not (name and equals):
        raise InputError(f"--param takes NAME=VALUE, not {quoted(item)}.")
    with suppress(ValueError, RecursionError):
        return name, json.loads(text, parse_constant=int)  # Which refuses NaN and Infinity.
    return name, text


def _flat(value: object) -> object:
    """Return a value as a cell of a table. A list or a map becomes JSON text."""
    return json.dumps(value, ensure_ascii=False) if isinstance(value, list | dict) else value


def _frame(found: Rows) -> pd.DataFrame:
    import pandas as pd

    return pd.DataFrame([list(map(_flat, row)) for row in found[1:]], columns=found[0], dtype=object)


def _json(found: Rows) -> str:
    names, *rows = found
    records = [dict(zip(names, row, strict=True)) for row in rows]
    return json.dumps({"columns": names, "rows": records}, indent=2)


def _write_json(found: Rows, path: Path) -> None:
    with replacing(path) as scratch:
        scratch.write_text(_json(found))
