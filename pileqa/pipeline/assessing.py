"""Stored evidence through the engineering."""

import threading
from collections.abc import Collection, Mapping
from dataclasses import dataclass
from weakref import WeakKeyDictionary

from sqlalchemy import Connection

from pileqa.analysis.assessment import Assessment, Evidence, assess_site, borehole_of
from pileqa.analysis.findings import SEVERITY
from pileqa.analysis.site import SiteAssessment
from pileqa.analysis.works import Work
from pileqa.errors import refusal
from pileqa.ids import natural, nearest
from pileqa.models import records, uploads
from pileqa.pipeline import log_summaries
from pileqa.pipeline.provenance import Provenance
from pileqa.pipeline.site import Site
from pileqa.settings import Settings

_MOST_STRANGERS_MATCHED = 50


@dataclass
class _Kept:
    state: object
    assessed: SiteAssessment


_kept: WeakKeyDictionary[Site, _Kept] = WeakKeyDictionary()
_one_at_a_time = threading.Lock()


def assess(site: Site) -> SiteAssessment:
    """Always reflects all that is stored. The answer is reused until the evidence, the rules or the day change."""
    settings, today = site.settings, site.today()
    with _one_at_a_time:
        with site.database.reading() as connection:
            state = (uploads.changes(connection), settings.rules_json(), today)
            if (kept := _kept.get(site)) and kept.state == state:
                return kept.assessed
            provenance = Provenance(connection)
            logged = provenance.coverage[log_summaries.KIND]
            summaries = log_summaries.load(connection, logged, settings)
            evidence = _pile_evidence(connection, provenance, summaries, settings)
        if summaries.unsaved:
            with site.database.writing() as connection:
                summaries.save(connection, logged, settings)
        piles = {pile.id: pile for pile in assess_site(evidence, settings, today)}
        assessed = SiteAssessment("", (), provenance.everything(), piles, ())
        _kept[site] = _Kept(state, assessed)
    return assessed


def _pile_evidence(
    connection: Connection, provenance: Provenance, summaries: log_summaries.Summaries, settings: Settings
) -> list[Evidence]:
    register, layers, written = records.piles(connection), records.layers(connection), records.pass_records(connection)
    names = sorted({*register, *written, *provenance.coverage[log_summaries.KIND]}, key=natural)
    strangers = [name for name in names if name not in register][:_MOST_STRANGERS_MATCHED]
    evidence = []
    for name in names:
        borehole = borehole_of(register.get(name), layers)
        own = [(kind, name) for kind in ("piles", "grouting-log", "grouting-record")]
        evidence.append(
            Evidence(
                name,
                register.get(name),
                borehole,
                layers.get(borehole or "", ()),
                summaries.by_pile.get(name, ()),
                written.get(name, ()),
                provenance.of([*own, ("layers", borehole)]),
                nearest(name, register) if name in strangers else (),
                [summaries.failures[name]] if name in summaries.failures else (),
            )
        )
    return evidence


def pile_named(assessed: SiteAssessment, name: str) -> Assessment:
    if name not in assessed.piles:
        raise _unknown(name, assessed.piles)
    return assessed.piles[name]


def works_named(assessed: SiteAssessment, name: str, kind: str | None = None) -> list[Work]:
    """A pile if there is one of that id; otherwise all that bear it, such as a zone and its tests."""
    if name in assessed.piles and kind in (None, "pile"):
        return [assessed.piles[name]]
    candidates = [work for work in assessed.works.values() if kind in (None, work.kind)]
    if found := [work for work in candidates if work.id == name]:
        return found
    raise _unknown(name, {work.id: work for work in candidates})


def _unknown(name: str, known: Mapping[str, Work]) -> Exception:
    near = nearest(name, known)
    return refusal("site.unknown_id_near" if near else "site.unknown_id", value=name, nearest=near)


def touched_by(assessed: SiteAssessment, upload_ids: Collection[int | None]) -> list[Work]:
    """The works that rest on any of these uploads, worst first."""
    touched = [work for work in assessed.works.values() if any(source.id in upload_ids for source in work.sources)]
    return sorted(touched, key=lambda work: SEVERITY[work.verdict])
