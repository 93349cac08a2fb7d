"""Findings about a pile's evidence, as opposed to the pile. Data is questioned here, never mended."""

from collections import Counter, defaultdict
from collections.abc import Iterator, Mapping, Sequence

from pileqa.analysis.findings import Finding, exceeds
from pileqa.analysis.grouting import Grouting
from pileqa.analysis.logs.summary import LogSummary
from pileqa.analysis.overflow import moment
from pileqa.analysis.passes import Pass
from pileqa.messages import text
from pileqa.records import Pile
from pileqa.settings.rules import DataRules

_SAME_CURVE_SHARE = 0.5
_FEW_BAD_READINGS = 0.05
_MOST_TWINS_NAMED = 5


def check_logs(grouting: Grouting, rules: DataRules) -> Iterator[Finding]:
    for one in grouting.passes:
        if one.log:
            yield from _check_log(one.number, one.log, rules)


def _check_log(number: int, log: LogSummary, rules: DataRules) -> Iterator[Finding]:
    for pumped_unseen in (True, False):
        if gaps := [gap for gap in log.gaps if gap.pumped_unseen == pumped_unseen]:
            longest = max(gaps, key=lambda gap: gap.end_min - gap.start_min)
            minutes, start = longest.end_min - longest.start_min, moment(log, longest.start_min)
            key = "data.gap" if pumped_unseen else "data.gap_at_rest"
            message = text(key, number=number, count=len(gaps), minutes=minutes, start=start)
            yield Finding("data.gap", "review" if pumped_unseen else "note", message, minutes, rules.gap_min, "min")
    if stuck := log.stuck:
        minutes, start = stuck.end_min - stuck.start_min, moment(log, stuck.start_min)
        message = text("data.stuck", number=number, pressure=stuck.pressure_mpa, minutes=minutes, start=start)
        yield Finding("data.stuck_gauge", "review", message, minutes, rules.stuck_min, "min")
    if log.resets_min:
        message = text("data.reset", number=number, count=len(log.resets_min), start=moment(log, log.resets_min[0]))
        yield Finding("data.counter_reset", "note", message, len(log.resets_min))
    if log.uncounted_start:
        message = text("data.counter_start", number=number, value=log.uncounted_start)
        yield Finding("data.counter_start", "note", message, log.uncounted_start)
    if log.first_implausible_min is not None:
        count, start = log.implausible_readings, moment(log, log.first_implausible_min)
        message = text("data.implausible_readings", number=number, count=count, total=log.readings, start=start)
        yield Finding(
            "data.implausible", "review" if count > _FEW_BAD_READINGS * log.readings else "note", message, count
        )
    if not log.judgeable:
        yield Finding("data.too_few_readings", "note", text("data.too_few_readings", number=number))


def check_records(pile: Pile | None, grouting: Grouting, rules: DataRules) -> Iterator[Finding]:
    if grouting.missing_passes:
        yield Finding("data.missing_pass", "incomplete", text("data.missing_pass", numbers=grouting.missing_passes))
    for one in grouting.passes:
        yield from _implausible_values(one, grouting, rules)
        yield from _disagreements(one, rules)
        if pile and pile.cast_date and one.day and one.day < pile.cast_date:
            message = text("data.before_casting", number=one.number, day=str(one.day), cast=str(pile.cast_date))
            yield Finding("data.implausible", "review", message)


def _implausible_values(one: Pass, grouting: Grouting, rules: DataRules) -> Iterator[Finding]:
    for value, design, unit in (
        (one.cement_kg, grouting.design_cement_kg, "kg"),
        (one.final_pressure_mpa, grouting.design_pressure_mpa, "MPa"),
    ):
        if value and design and exceeds(value, rules.max_times_design * design):
            message = text("data.far_above_design", number=one.number, value=value, unit=unit, design=design)
            yield Finding("data.implausible", "review", message, value, rules.max_times_design * design, unit)
    record = one.record
    if record and record.opening_pressure_mpa and record.pressure_mpa:
        opening, limit = record.opening_pressure_mpa, rules.max_opening_ratio * record.pressure_mpa
        if exceeds(opening, limit):
            # No acceptance rule uses the opening pressure, so the doubt does not hold the pile up.
            message = text(
                "data.opening", number=one.number, opening=opening, working=record.pressure_mpa, tenth=opening / 10
            )
            yield Finding("data.implausible", "note", message, opening, limit, "MPa", basis="recorded")


def _disagreements(one: Pass, rules: DataRules) -> Iterator[Finding]:
    if not (one.log and one.record):
        return
    pressure, logged_pressure = one.record.pressure_mpa, one.log.final_pressure_mpa
    # The form has one pressure for a whole pass: any level between the finish and the highest held agrees with it.
    if pressure and logged_pressure and one.log.highest_level_mpa and pressure > logged_pressure:
        logged_pressure = max(logged_pressure, min(pressure, one.log.highest_level_mpa))
    for logged, written, tolerance, unit in (
        (one.logged_cement_kg, one.record.cement_kg, rules.cement_tolerance, "kg"),
        (logged_pressure, pressure, rules.pressure_tolerance, "MPa"),
    ):
        if (
            logged is not None
            and written is not None
            and exceeds(abs(logged - written), tolerance * max(logged, written))
        ):
            shown = round(logged, 0 if unit == "kg" else 2)
            message = text("data.disagree", number=one.number, logged=shown, written=written, unit=unit)
            yield Finding("data.log_record_disagree", "review", message, logged, written, unit, basis="measured")


def copied_curves(sketches: Mapping[str, Sequence[Sequence[int]]]) -> dict[str, list[str]]:
    """For each pile, other piles that have one of its curves."""
    holders: defaultdict[int, list[str]] = defaultdict(list)
    for pile, curves in sketches.items():
        for mark in {mark for curve in curves for mark in curve}:
            holders[mark].append(pile)
    twins: defaultdict[str, set[str]] = defaultdict(set)
    for pile, curves in sketches.items():
        for curve in curves:
            shared = Counter(
                other for mark in curve for other in holders[mark][: _MOST_TWINS_NAMED + 1] if other != pile
            )
            for other, count in shared.items():
                if count >= _SAME_CURVE_SHARE * len(curve):
                    twins[pile].add(other)
                    twins[other].add(pile)
    return {pile: sorted(others)[:_MOST_TWINS_NAMED] for pile, others in twins.items()}
