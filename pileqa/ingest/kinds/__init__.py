"""The record kinds. Where a header fits two equally well, the earlier one is taken."""

from pileqa.errors import refusal
from pileqa.ingest.kinds.grouting_log import GROUTING_LOG
from pileqa.ingest.kinds.grouting_record import GROUTING_RECORD
from pileqa.ingest.kinds.layers import LAYERS
from pileqa.ingest.kinds.load_test import LOAD_TEST, STRAIN
from pileqa.ingest.kinds.piles import PILES
from pileqa.ingest.kinds.plate_test import PLATE_TEST
from pileqa.ingest.kinds.probe import PROBE
from pileqa.ingest.kinds.walls import WALL_MONITORING, WALL_PILES, WALLS
from pileqa.ingest.kinds.zones import FOOTINGS, SETTLEMENT, TREATMENT, ZONES
from pileqa.ingest.spec import Kind

_OF_PILES = LAYERS, PILES, GROUTING_RECORD, GROUTING_LOG, LOAD_TEST, STRAIN
_OF_GROUND = PLATE_TEST, PROBE, ZONES, TREATMENT, FOOTINGS, SETTLEMENT
KINDS = {kind.name: kind for kind in (*_OF_PILES, *_OF_GROUND, WALLS, WALL_PILES, WALL_MONITORING)}


def kind_named(name: str) -> Kind:
    if name not in KINDS:
        raise refusal("input.unknown_choice", value=name, known=list(KINDS))
    return KINDS[name]
