"""The kinds of result that are stored, and how they are read from their JSON values."""

from collections.abc import Mapping
from dataclasses import replace
from typing import Literal, get_args

from designer.results.cascade import CascadeRecord
from designer.results.codec import read_fields
from designer.results.comparison import Comparison

ResultKind = Literal["cascade", "comparison"]
RESULT_KINDS = get_args(ResultKind)


def read_result(kind: ResultKind, document: Mapping[str, object]) -> CascadeRecord | Comparison:
    """Return a stored result, read from its JSON values. If it is damaged, the error names the key."""
    if kind == "cascade":
        record = CascadeRecord(**read_fields(CascadeRecord, document))
        return replace(record, model=record.provenance.options.model) if record.provenance else record
    return Comparison(document)
