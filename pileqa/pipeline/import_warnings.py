"""What a file leaves unconnected to the site's other records. It is kept, since files come in any order."""

from collections.abc import Iterator, Sequence

from pileqa.analysis.findings import some
from pileqa.errors import Problem
from pileqa.ids import nearest
from pileqa.ingest.reader import FileRead
from pileqa.messages import text
from pileqa.models.uploads import Coverage

_MOST_NAMED = 10


def unregistered(name: str, read: FileRead, known: Coverage) -> Iterator[Problem]:
    for register, named in read.references.items():
        strangers = [subject for subject in named if subject not in known[register]]
        for subject in strangers[:_MOST_NAMED]:
            near = nearest(subject, known[register])
            key = "input.unregistered_near" if near else "input.unregistered"
            yield Problem(text(key, value=subject, nearest=near, register=register), name)
        if len(strangers) > _MOST_NAMED:
            yield Problem(text("input.more_unregistered", count=len(strangers) - _MOST_NAMED), name)
    if any("EXAMPLE" in subjects for subjects in read.subjects.values()):
        yield Problem(text("input.example_rows"), name)


def without_borehole(name: str, read: FileRead, known: Coverage, piles: Sequence[str]) -> Iterator[Problem]:
    """`piles` name no borehole, which serves only while the site has just one."""
    if piles and len(known["layers"]) > 1 and read.subjects.keys() & {"layers", "piles"}:
        yield Problem(text("input.which_borehole", count=len(known["layers"]), piles=some(piles)), name)
