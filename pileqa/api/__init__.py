"""What `import pileqa` offers. A program written against these names keeps working in later releases."""

from pileqa.api.calculations import CapacityResult, ClimbResult, LoadTestResult, capacity, climb, interpret_load_test
from pileqa.api.sites import Site, open_site
from pileqa.errors import InputError
from pileqa.records import Layer

__all__ = [
    "CapacityResult",
    "ClimbResult",
    "InputError",
    "Layer",
    "LoadTestResult",
    "Site",
    "capacity",
    "climb",
    "interpret_load_test",
    "open_site",
]
