"""Stored evidence about the ground, gathered by zone and assessed."""

from collections import defaultdict
from collections.abc import Iterator, Mapping, Sequence

from sqlalchemy import Connection

from pileqa.analysis import plate_tests
from pileqa.analysis.probes import groups as probe_groups
from pileqa.analysis.works import Work
from pileqa.ids import natural
from pileqa.models import records
from pileqa.pipeline.provenance import Provenance
from pileqa.records import Layer, PlateReading, ProbeReading
from pileqa.settings import Settings


def assess_ground(
    connection: Connection, provenance: Provenance, layers: Mapping[str, Sequence[Layer]], settings: Settings
) -> list[Work]:
    return [*_plate_groups(connection, provenance, settings), *_probe_groups(connection, provenance, layers, settings)]


def _plate_groups(
    connection: Connection, provenance: Provenance, settings: Settings
) -> Iterator[plate_tests.PlateGroup]:
    by_zone: defaultdict[str, dict[str, list[PlateReading]]] = defaultdict(dict)
    for name, readings in records.by_subject(connection, "plate-test", PlateReading, "reading").items():
        by_zone[next((one.zone for one in readings if one.zone), "")][name] = readings
    rules = settings.plate_test
    for zone in sorted(by_zone, key=natural):
        own, ratio = by_zone[zone], rules.relative_settlement
        stated = [one.design_bearing_kpa for readings in own.values() for one in readings if one.design_bearing_kpa]
        design = max(stated, default=rules.design_bearing_kpa)
        tests = [plate_tests.interpret(name, own[name], ratio, settings.zone) for name in sorted(own, key=natural)]
        sources = provenance.of(("plate-test", name) for name in own)
        yield plate_tests.assess_group(zone, tests, design, ratio, sources, rules)


def _probe_groups(
    connection: Connection, provenance: Provenance, layers: Mapping[str, Sequence[Layer]], settings: Settings
) -> Iterator[probe_groups.ProbeGroup]:
    by_zone: defaultdict[str, defaultdict[str, list[ProbeReading]]] = defaultdict(lambda: defaultdict(list))
    for hole, readings in records.by_subject(connection, "probe", ProbeReading, "depth_m").items():
        usual = next((one.zone for one in readings if one.zone), "")
        for reading in readings:
            by_zone[reading.zone or usual][hole].append(reading)
    for zone in sorted(by_zone, key=natural):
        holes = by_zone[zone]
        borehole = next((name for name in (zone, *holes) if name in layers), None)
        sources = provenance.of([*(("probe", hole) for hole in holes), ("layers", borehole)])
        soundings = probe_groups.soundings_of(holes, settings.probe)
        yield probe_groups.assess_group(zone, soundings, layers.get(borehole or "", ()), sources, settings.probe)
