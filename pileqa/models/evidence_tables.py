"""One table for each record kind. Every row of every upload is kept; `is_current` marks those that count."""

from collections.abc import Iterable
from typing import Any

from sqlalchemy import Boolean, Column, Date, DateTime, Double, ForeignKey, Integer, Table, Text

from pileqa.models.tables import metadata, required, serial

EVIDENCE: dict[str, Table] = {}


def _evidence(kind: str, name: str, subject: str, **names_by_type: str) -> None:
    types = {"integers": Integer, "texts": Text, "numbers": Double, "dates": Date, "times": DateTime}
    fields: Iterable[Column[Any]] = (
        Column(field, types[type_name]) for type_name, names in names_by_type.items() for field in names.split()
    )
    EVIDENCE[kind] = Table(
        name,
        metadata,
        serial(),
        required("upload_id", Integer, ForeignKey("uploads.id")),
        Column("sheet", Text),
        required("line", Integer),
        required("is_current", Boolean),
        Column("superseded_by", Integer, ForeignKey("uploads.id")),
        required(subject, Text, index=True),
        *fields,
        info={"subject": subject},
    )


def subject_of(table: Table) -> Column[str]:
    return table.c[table.info["subject"]]


_evidence(
    "layers",
    "layers",
    "borehole",
    texts="soil layer name",
    numbers="bottom_m unit_weight_kn_m3 k0 e_mpa qsk_kpa qsa_kpa qpk_kpa qpa_kpa beta_s beta_p es_mpa fak_kpa phi_deg",
)
_evidence(
    "piles",
    "piles",
    "pile",
    texts="borehole method shaft_grouting_depths_m",
    dates="cast_date",
    numbers="diameter_mm length_m design_cement_kg design_pressure_mpa design_capacity_kn water_cement_ratio "
    "mud_cake_mm sediment_mm slurry_density axial_stiffness_mn x_m y_m",
)
_evidence(
    "grouting-record",
    "grouting_records",
    "pile",
    integers="pass",
    dates="date",
    numbers="pressure_mpa cement_kg age_d opening_pressure_mpa flush_water_kg",
    texts="remark",
)
_evidence(
    "grouting-log",
    "grouting_readings",
    "pile",
    integers="pass",
    times="time",
    numbers="elapsed_min pressure_mpa volume_l interval_volume_l flow_l_min cement_kg uplift_mm",
    texts="remark",
)
_GAUGED = "elapsed_min settlement_mm gauge_1_mm gauge_2_mm gauge_3_mm gauge_4_mm"
_evidence(
    "load-test",
    "load_readings",
    "pile",
    integers="reading",
    times="time",
    dates="date",
    numbers=f"load_kn {_GAUGED}",
    texts="test zone remark",
)
_evidence(
    "strain", "strain_readings", "pile", texts="test gauge", numbers="load_kn depth_m strain_ue axial_stiffness_mn"
)
_evidence(
    "plate-test",
    "plate_readings",
    "test",
    integers="reading",
    times="time",
    dates="date",
    numbers=f"pressure_kpa load_kn {_GAUGED} plate_width_m design_bearing_kpa",
    texts="plate_shape zone remark",
)
_evidence(
    "probe",
    "probe_readings",
    "hole",
    dates="date",
    numbers="depth_m blows increment_mm rod_length_m hammer_kg drop_mm",
    texts="probe_type zone stage test depth_at remark",
)
_evidence(
    "zones",
    "zones",
    "zone",
    texts="use borehole column_pattern",
    numbers="fill_thickness_m design_bearing_kpa fsk_kpa column_diameter_mm column_length_m column_spacing_m "
    "column_strength_mpa design_capacity_kn alpha_p beta",
)
_evidence(
    "treatment",
    "treatments",
    "zone",
    texts="method point remark",
    dates="date",
    integers="passes",
    numbers="energy_knm hammer_t drop_m depth_m spacing_m fill_thickness_m",
)
_evidence(
    "footings",
    "footings",
    "zone",
    texts="footing borehole",
    numbers="width_m length_m pressure_kpa load_kn x_m y_m column_length_m",
)
_evidence("settlement", "settlement_readings", "zone", texts="footing remark", dates="date", numbers="settlement_mm")
_evidence(
    "walls",
    "walls",
    "wall",
    texts="borehole cut_piles",
    integers="pile_count",
    numbers="length_m width_m diameter_mm overlap_mm pile_length_m top_level_m scour_level_m base_level_m "
    "scour_depth_m footing_load_kn crown_width_m crown_height_m displacement_limit_mm moment_limit_knm",
)
_evidence("wall-piles", "wall_piles", "wall", texts="pile remark", integers="order", numbers="offset_mm tilt")
_evidence(
    "wall-monitoring",
    "wall_readings",
    "wall",
    texts="point side remark",
    dates="date",
    times="time",
    numbers="depth_m displacement_mm",
)
