"""Stamps that change whenever a result might."""

import hashlib
from functools import cache
from pathlib import Path

import pileqa


def digest(*parts: object) -> str:
    return hashlib.sha256(repr(parts).encode()).hexdigest()[:32]


@cache
def code(*patterns: str) -> str:
    """Of the package's files that match, or all. A corrected rule must not be hidden by results kept from before it."""
    package = Path(pileqa.__file__).parent
    paths = (path for pattern in patterns or ("**/*.py", "**/*.toml") for path in sorted(package.glob(pattern)))
    return hashlib.sha256(b"".join(path.read_bytes() for path in paths)).hexdigest()
