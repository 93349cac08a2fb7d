"""Ids are text. These put them in the order that people expect, and find the one that was probably meant."""

import re
from collections.abc import Collection
from difflib import get_close_matches
from functools import lru_cache

_COMPARED_IN_FULL = 300


def natural(name: str) -> tuple[list[str], str]:
    """A sort key by which A6 comes before A16."""
    return [part.rjust(20, "0") if part.isdecimal() else part for part in re.split(r"(\d+)", name.casefold())], name


def nearest(name: str, known: Collection[str]) -> list[str]:
    """Up to three ids: first those that differ only in case, punctuation or leading zeros."""
    core = _core(name)
    same = [other for other in known if _core(other) == core]
    if len(known) > _COMPARED_IN_FULL:
        known = sorted(known, key=lambda other: -len(set(core) & set(other.casefold())))[:_COMPARED_IN_FULL]
    return list(dict.fromkeys([*same, *get_close_matches(name, known, cutoff=0.4)]))[:3]


@lru_cache(maxsize=50_000)
def _core(name: str) -> str:
    return re.sub(r"[\W_]|(?<!\d)0+(?=\d)", "", name.casefold())
