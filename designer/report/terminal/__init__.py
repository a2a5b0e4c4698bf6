"""Tables and sentences for a terminal of 80 columns."""

from designer.report.terminal.build_lists import build_list
from designer.report.terminal.cascades import cascade, critical
from designer.report.terminal.entries import contents, nodes, plan, rows
from designer.report.terminal.frontiers import frontier
from designer.report.terminal.layout import facts, line, table
from designer.report.terminal.predictions import polish, prediction, reproduction
from designer.report.terminal.rankings import comparison
from designer.report.terminal.searches import optimization, worst_attack

__all__ = [
    "build_list",
    "cascade",
    "comparison",
    "contents",
    "critical",
    "facts",
    "frontier",
    "line",
    "nodes",
    "optimization",
    "plan",
    "polish",
    "prediction",
    "reproduction",
    "rows",
    "table",
    "worst_attack",
]
