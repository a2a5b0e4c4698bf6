"""The kinds of result that are stored, and the way back in from their JSON values."""

from collections.abc import Mapping
from dataclasses import replace
from typing import Literal, get_args

from designer.results.cascade import CascadeRecord
from designer.results.codec import read_fields
from designer.results.comparison import Comparison

ResultKind = Literal["cascade", "comparison"]
RESULT_KINDS = get_args(ResultKind)


def read_result(kind: ResultKind, document: Mapping[str, object]) -> CascadeRecord | Comparison:
    """Read a stored result. One that is damaged is refused, with the key at which it is."""
    if kind == "cascade":
        record = CascadeRecord(**read_fields(CascadeRecord, document))
        return replace(record, model=record.provenance.options.model) if record.provenance else record
    return Comparison(document)
