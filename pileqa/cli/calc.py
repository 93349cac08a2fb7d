"""Calculations that need no site."""

from dataclasses import asdict
from typing import Any

import click

from pileqa.cli.console import Session, json_option, pass_session, print_json

_SOILS = ("gravel", "silt", "sand", "clay")


@click.group()
def calc() -> None:
    """Work out one case by hand."""


@calc.command()
@click.option("--length-m", type=float, required=True)
@click.option("--diameter-m", type=float, required=True)
@click.option("--toe-pressure-mpa", type=float, help="The pressure at the toe, or else:")
@click.option("--gauge-pressure-mpa", type=float, help="the pressure at the pump; the grout's own weight is added.")
@click.option("--mud-cake-mm", type=float, default=10, show_default=True)
@click.option("--soil", type=click.Choice(_SOILS), required=True)
@click.option("--unit-weight-kn-m3", type=float, required=True, help="Of the soil.")
@json_option
@pass_session
def climb(session: Session, /, soil: str, unit_weight_kn_m3: float, as_json: bool, **case: Any) -> None:
    """Predict how far grout climbs a pile in uniform soil."""
    from pileqa.api import calculations
    from pileqa.records import Layer

    if (case["toe_pressure_mpa"] is None) == (case["gauge_pressure_mpa"] is None):
        raise click.UsageError("give either --toe-pressure-mpa or --gauge-pressure-mpa")
    soil_class: Any = "medium_sand" if soil == "sand" else soil
    found = calculations.climb([Layer(soil_class, case["length_m"], unit_weight_kn_m3)], **case)
    if as_json:
        print_json(asdict(found))
        return
    click.echo(session.say("calc.climb_overflows" if found.overflows else "calc.climb", **asdict(found)))
    click.echo(session.say("calc.critical_pressure", **asdict(found)))
    if found.critical_mud_cake_mm is not None:
        click.echo(session.say("calc.critical_cake", **asdict(found)))


COMMANDS = (calc,)
