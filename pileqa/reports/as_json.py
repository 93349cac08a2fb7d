"""What `status --json` and the HTTP routes give. Keys are added, never renamed or dropped."""

from functools import singledispatch
from typing import Any

from pileqa.analysis.assessment import Assessment
from pileqa.analysis.findings import rounded
from pileqa.analysis.site import SiteAssessment
from pileqa.analysis.works import Work
from pileqa.messages import Language


def work_json(work: Work, language: Language) -> dict[str, Any]:
    return {
        "pile" if work.kind == "pile" else "id": work.id,
        "kind": work.kind,
        "verdict": work.verdict,
        "synthetic": work.synthetic,
        **_figures(work),
        "findings": [finding.as_json(language) for finding in work.findings],
    }


@singledispatch
def _figures(work: Work) -> dict[str, Any]:
    raise NotImplementedError(work.kind)


@_figures.register
def _(pile: Assessment) -> dict[str, Any]:
    overflow, climb, grouting, capacity = pile.overflow, pile.climb, pile.grouting, pile.capacity
    return {
        "registered": pile.evidence.pile is not None,
        "overflow": {
            "state": overflow.state,
            "pass": overflow.in_pass,
            "onset": overflow.onset.isoformat() if overflow.onset else None,
            "onset_elapsed_min": None if overflow.onset else rounded(overflow.onset_min, 1),
            "forecast": climb.level if climb else None,
            "probability": rounded(climb.probability) if climb else None,
            "climb_height_m": rounded(climb.height_m, 2) if climb else None,
            "critical_pressure_mpa": rounded(climb.critical_pressure_mpa) if climb else None,
            "critical_mud_cake_mm": rounded(climb.critical_mud_cake_mm, 1) if climb else None,
            "implied_mud_cake_mm": rounded(climb.implied_mud_cake_mm, 1) if climb else None,
            "mud_cake_mm": rounded(climb.mud_cake_mm, 1) if climb else None,
            "mud_cake_basis": climb.cake_basis if climb else None,
        },
        "grouting": {
            "passes": len(grouting.passes),
            "cement_kg": rounded(grouting.cement_kg, 1),
            "volume_l": rounded(grouting.volume_l, 1),
            "final_pressure_mpa": rounded(grouting.final_pressure_mpa),
            "design_cement_kg": rounded(grouting.design_cement_kg, 1),
            "design_pressure_mpa": rounded(grouting.design_pressure_mpa),
        },
        "capacity": {
            "ungrouted_kn": rounded(capacity.by_code.ungrouted_kn, 1) if capacity.by_code else None,
            "predicted_kn": rounded(capacity.predicted_kn, 1),
            "predicted_by_climb_kn": rounded(capacity.by_climb_kn, 1),
            "required_kn": rounded(capacity.required_kn, 1),
        },
    }


@_figures.register
def _(site: SiteAssessment) -> dict[str, Any]:
    return {"piles": site.counts, "overflow": dict(site.overflows)}
