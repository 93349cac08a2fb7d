"""Synthetic load tests of piles."""

import math
from collections.abc import Iterator
from datetime import datetime, timedelta

_SLOW_READINGS_MIN, _UNLOADING_MIN = (5, 15, 30, 45, 60, 90, 120), (15, 30, 60)
_STIFFNESS_MN = 15_080


def tables() -> dict[str, tuple[str, Iterator[str]]]:
    return {
        "load-tests": ("pile,time,load_kn,settlement_mm", _load_tests()),
        "strains": ("pile,load_kn,depth_m,strain_ue", _strains()),
    }


def _load_tests() -> Iterator[str]:
    """Hyperbolas: one that reaches the required load, two that are taken past 40 mm, and one stopped early."""
    tests = (
        ("SYN-01", 10, 19_000, 10),
        ("SYN-03", 12, 17_800, 14),
        ("SYN-04", 14, 16_500, 13),
        ("SYN-07", 16, 20_000, 7),
    )
    for pile, day, asymptote, last_step in tests:
        time, sunk = datetime(2026, 4, day, 8), 0.0
        yield f"{pile},{time},0,0"
        for load in range(2000, 1000 * last_step + 1, 1000):
            before, sunk = sunk, 0.00075 * load / (1 - load / asymptote)
            for minutes in _SLOW_READINGS_MIN:
                yield f"{pile},{time + timedelta(minutes=minutes)},{load},{sunk - 0.3 * (sunk - before) * math.exp(-minutes / 8):.2f}"
            time += timedelta(minutes=120)
        for load in [*range(1000 * last_step - 2000, 0, -2000), 0]:
            for minutes in _UNLOADING_MIN:
                rebound = 0.001 * 1000 * last_step * (1 - load / (1000 * last_step)) ** 1.6 * 0.7
                yield f"{pile},{time + timedelta(minutes=minutes)},{load},{sunk - rebound * (1 - 0.1 * math.exp(-minutes / 10)):.2f}"
            time += timedelta(minutes=60)


def _strains() -> Iterator[str]:
    shed_by_depth = {10: 0.1, 17: 0.2, 25: 0.27, 32: 0.42, 39: 0.74}
    for load in (4000, 7000, 10_000):
        for depth, shed in shed_by_depth.items():
            force = load * (1 - shed) ** (1 + (10_000 - load) / 8000)
            yield f"SYN-01,{load},{depth},{1000 * force / _STIFFNESS_MN:.0f}"
