"""Stamps that change whenever a result might."""

import hashlib
from functools import cache
from pathlib import Path

import pileqa


def digest(*parts: object) -> str:
    return hashlib.sha256(repr(parts).encode()).hexdigest()[:32]


@cache
def engineering() -> str:
    """A corrected rule must not be hidden by results kept from before it."""
    package = Path(pileqa.__file__).parent
    sources = sorted([*(package / "analysis").rglob("*.py"), package / "models" / "logs.py"])
    return digest(*(source.read_bytes() for source in sources))
