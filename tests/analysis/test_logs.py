"""Expected values: what the simulated logs were built with."""

import numpy as np
import pytest

from pileqa.analysis.logs.summary import measure, summarise
from pileqa.settings.rules import Rules
from tests.simulated_logs import LOOK_ALIKES, make_log, simulate
from tests.support import log, register, statuses

MINUTES = np.arange(61.0)
SOUND = 1.3 + MINUTES / 400 + np.random.default_rng(0).normal(0, 0.02, 61).round(3)


def summary(one):
    (measured,) = measure([one], Rules().data)
    return summarise(measured, Rules())


def test_detection_rates():
    overflows = [(case, summary(case.log).fall) for case in (simulate(seed, True) for seed in range(200))]
    found = [(case, fall) for case, fall in overflows if fall]
    assert len(found) >= 190
    assert sum(bool(summary(simulate(seed, False).log).fall) for seed in range(1000, 1200)) <= 10


def test_onset_is_within_ten_minutes():
    cases = [simulate(seed, True, set(LOOK_ALIKES) - {"rests"}, 30) for seed in range(40)]
    assert max(abs(summary(case.log).fall.onset_min - case.onset_min) for case in cases) <= 10


@pytest.mark.parametrize("look_alike", LOOK_ALIKES)
@pytest.mark.parametrize("interval_s", [1, 30, 180])
def test_a_look_alike_is_not_overflow(look_alike, interval_s):
    assert not any(summary(simulate(seed, False, {look_alike}, interval_s).log).fall for seed in range(4))


def test_final_pressure_is_neither_the_last_sample_nor_a_spike():
    pressure = np.concatenate([np.full(56, 1.4), [3.9, 1.4, 1.4, 0.5, 0]])
    assert summary(make_log(MINUTES, pressure, volume_l=45 * np.minimum(MINUTES, 59))).final_pressure_mpa == 1.4


@pytest.mark.parametrize(
    "quantity",
    [
        {"volume_l": 45 * MINUTES},
        {"volume_l": 45 * np.where(MINUTES > 25, MINUTES - 25, MINUTES)},
        {"volume_l": np.where(MINUTES == 30, 0, 45 * MINUTES)},
        {"volume_l": np.where(MINUTES == 30, 99_999, 45 * MINUTES)},
        {"interval_volume_l": np.where(MINUTES > 0, 45, 0)},
        {"flow_l_min": np.full(61, 45)},
    ],
    ids=["counter", "reset", "drop-out", "spike", "intervals", "flow"],
)
def test_volume(quantity):
    assert summary(make_log(MINUTES, SOUND, **quantity)).volume_l == pytest.approx(2700)


def test_blockage_is_not_overflow():
    found = summary(make_log(MINUTES, np.where(MINUTES > 45, 3, SOUND), volume_l=45 * np.minimum(MINUTES, 45)))
    assert (found.blockage.onset_min, found.fall) == (46, None)


def edited(content, change):
    header, *rows = (line.split(",") for line in content.splitlines())
    return "\n".join(",".join(row) for row in [header, *(change(minute, row) for minute, row in enumerate(rows))])


@pytest.mark.parametrize(
    ("content", "rule", "status"),
    [
        (log(minutes=[*range(20), *range(40, 61)]), "data.gap", "review"),
        (
            edited(log(), lambda minute, row: [*row[:3], "1.333" if 20 <= minute < 45 else row[3], row[4]]),
            "data.stuck_gauge",
            "review",
        ),
        (
            edited(log(), lambda minute, row: [*row[:4], str(45 * (minute - 30 * (minute > 30)))]),
            "data.counter_reset",
            "note",
        ),
        (
            edited(log(), lambda minute, row: [*row[:3], "999" if minute == 9 else row[3], row[4]]),
            "data.implausible",
            "note",
        ),
        (log(falls_at=0).replace(",0.7", ",0.2"), "grouting.pressure_never_built", "review"),
    ],
    ids=lambda value: value if len(value) < 40 else "",
)
def test_data_checks(desk, content, rule, status):
    desk.ingest(register("P1"))
    desk.ingest(content)
    assert statuses(desk.pile())[rule] == status


def test_one_curve_for_two_piles_even_when_shifted_and_trimmed(desk):
    def written(pile, start, pressures):
        return "pile,elapsed_min,pressure_mpa,volume_l\n" + "".join(
            f"{pile},{start + i},{p:.3f},{45 * i}\n" for i, p in enumerate(pressures)
        )

    for content in (written("P1", 0, SOUND), written("P2", 7, SOUND[4:]), written("P3", 0, SOUND[::-1])):
        desk.ingest(content)
    assert {name for name, pile in desk.works().items() if "data.duplicate_curve" in statuses(pile)} == {"P1", "P2"}
