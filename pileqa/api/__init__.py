"""What `import pileqa` offers. A program written against these names keeps working in later releases."""

from pileqa.api.calculations import CapacityResult, ClimbResult, capacity, climb
from pileqa.errors import InputError
from pileqa.records import Layer

__all__ = ["CapacityResult", "ClimbResult", "InputError", "Layer", "capacity", "climb"]
