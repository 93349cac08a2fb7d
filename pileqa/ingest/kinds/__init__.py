"""The record kinds. Where a header fits two equally well, the earlier one is taken."""

from pileqa.errors import refusal
from pileqa.ingest.kinds.grouting_log import GROUTING_LOG
from pileqa.ingest.kinds.grouting_record import GROUTING_RECORD
from pileqa.ingest.kinds.layers import LAYERS
from pileqa.ingest.kinds.load_test import LOAD_TEST, STRAIN
from pileqa.ingest.kinds.piles import PILES
from pileqa.ingest.kinds.plate_test import PLATE_TEST
from pileqa.ingest.kinds.probe import PROBE
from pileqa.ingest.spec import Kind

KINDS = {
    kind.name: kind for kind in (LAYERS, PILES, GROUTING_RECORD, GROUTING_LOG, LOAD_TEST, STRAIN, PLATE_TEST, PROBE)
}


def kind_named(name: str) -> Kind:
    if name not in KINDS:
        raise refusal("input.unknown_choice", value=name, known=list(KINDS))
    return KINDS[name]
