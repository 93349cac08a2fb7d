"""Charts as SVG, the same for reports and web pages. Each must be readable in black and white."""

import io
import re
import threading
import warnings

import matplotlib

from pileqa.reports.charts import pile, plan
from pileqa.reports.charts.canvas import Subject, style

__all__ = ["NAMES", "Subject", "draw"]

_CHARTS = {
    ("pile", "log"): pile.log,
    ("pile", "cement"): pile.cement,
    ("pile", "column"): pile.column,
    ("site", "plan"): plan.by_verdict,
    ("site", "risk-plan"): plan.by_overflow,
}
NAMES = frozenset(_CHARTS)
# Matplotlib's settings and font objects are shared by all threads.
_one_at_a_time = threading.Lock()


def draw(name: str, subject: Subject, *, outlines: bool = False) -> str:
    """With `outlines`, text is drawn as shapes and needs no font where it is shown."""
    svg = io.StringIO()
    with _one_at_a_time, matplotlib.rc_context(style(outlines)), warnings.catch_warnings():  # type: ignore[arg-type]
        warnings.filterwarnings("ignore", "Glyph .* missing")
        _CHARTS[subject.work.kind, name](subject).savefig(svg, format="svg", metadata={"Date": None, "Creator": None})
    return re.sub(r"font-family: [^;\"]+", "font-family: Report Sans, Report Fallback", svg.getvalue())
