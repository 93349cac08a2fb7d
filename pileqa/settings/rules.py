"""The thresholds and model constants that a site may change."""

from typing import Annotated, Literal, Self

from pydantic import BaseModel, ConfigDict, Field, model_validator


class Section(BaseModel):
    # A misspelt setting must stop the run: ignored, it would leave the default in force unseen.
    model_config = ConfigDict(frozen=True, extra="forbid", allow_inf_nan=False)


Positive = Annotated[float, Field(gt=0)]
NotNegative = Annotated[float, Field(ge=0)]
Share = Annotated[float, Field(gt=0, lt=1)]


class ClimbRules(Section):
    climbing_flow_l_s: Positive = 0.1
    consistency_kpa_s: Positive = 1.0
    flow_index: Annotated[float, Field(gt=0, le=1)] = 0.1
    grout_unit_weight_kn_m3: Positive = 17.0
    poisson_ratio: Annotated[float, Field(ge=0, le=0.5)] = 0.35
    mud_cake_mm: Annotated[float, Field(ge=1, le=300)] = 10.0
    pipe_loss_mpa: NotNegative = 0.0


class ForecastRules(Section):
    medium_probability: Share = 0.15
    high_probability: Share = 0.35
    min_age_d: NotNegative = 15
    max_sediment_mm: Positive = 100
    min_flush_water_kg: NotNegative = 600
    max_slurry_density: Positive = 1.2

    @model_validator(mode="after")
    def _levels_ascend(self) -> Self:
        if self.medium_probability > self.high_probability:
            raise ValueError("medium_probability is above high_probability")
        return self


class DetectionRules(Section):
    min_fall: Share = 0.2
    min_low_min: Positive = 5
    min_flow_kept: Share = 0.5
    opening_peak_min: Positive = 4
    blockage_rise: Positive = 0.15
    blockage_min: Positive = 1.5
    built_pressure_share: Share = 0.5
    built_pressure_mpa: Positive = 0.4


class DataRules(Section):
    gap_min: Positive = 5
    stuck_min: Positive = 10
    new_pass_after_h: Positive = 3
    max_pressure_mpa: Positive = 20
    max_flow_l_min: Positive = 500
    max_times_design: Positive = 4
    max_opening_ratio: Positive = 5
    cement_tolerance: Share = 0.1
    pressure_tolerance: Share = 0.25


class GroutingRules(Section):
    design_pressure_mpa: Positive | None = None
    water_cement_ratio: Positive | None = None
    cement_density: Positive = 3.1
    alpha_p: Positive = 1.5
    alpha_s: Positive = 0.5
    quantity_factor: Positive = 1.0
    min_quantity_share: Annotated[float, Field(gt=0, le=1)] = 0.75
    final_window_min: Positive = 5
    saturated: bool = True
    max_flow_l_min: Positive = 75
    saturated_water_cement: tuple[Positive, Positive] = (0.45, 0.65)
    unsaturated_water_cement: tuple[Positive, Positive] = (0.7, 0.9)
    saturated_pressure_mpa: tuple[Positive, Positive] = (1.2, 4.0)
    unsaturated_pressure_mpa: tuple[Positive, Positive] = (3.0, 10.0)
    start_age_d: tuple[NotNegative, Positive] = (2, 30)
    max_uplift_mm: Positive | None = None


class CapacityRules(Section):
    safety_factor: Annotated[float, Field(ge=1)] = 2.0
    slurry_enhanced_m: NotNegative = 12
    dry_enhanced_m: NotNegative = 6


class LoadTestRules(Section):
    settlement_mm: Positive = 40
    use_diameter_limit: bool = False
    allow_shortening: bool = False
    plunge_ratio: Positive = 5
    stable_mm_per_h: Positive = 0.1
    step_share: Share = 0.1
    allow_fast_method: bool = True
    require_times: bool = False
    min_concrete_age_d: NotNegative = 28
    min_days_after_grouting: NotNegative = 20
    concrete_modulus_gpa: Positive = 30
    tested_share: Share = 0.01
    design_stage: bool = False
    max_range: Share = 0.3


class PlateTestRules(Section):
    design_bearing_kpa: Positive | None = None
    relative_settlement: Share = 0.01
    composite_relative_settlement: Share = 0.006
    min_steps: Positive = 8
    min_tests: Positive = 3
    max_range: Share = 0.3


class CorrectionTable(Section):
    """`alpha` has a row for each rod length, and in it a value for each count."""

    blows: tuple[Positive, ...]
    rod_length_m: tuple[Positive, ...]
    alpha: tuple[tuple[Positive, ...], ...]

    @model_validator(mode="after")
    def _is_a_table(self) -> Self:
        if (
            len(self.alpha) != len(self.rod_length_m)
            or {len(row) for row in self.alpha} != {len(self.blows)}
            or not self.blows
        ):
            raise ValueError("alpha needs one row for each rod length, with one value for each count")
        if any(list(axis) != sorted(set(axis)) for axis in (self.blows, self.rod_length_m)):
            raise ValueError("blows and rod_length_m must rise")
        return self


class ProbeRules(Section):
    stick_up_m: NotNegative = 1.0
    band_m: Positive = 2
    target_density: Literal["slightly_dense", "medium_dense", "dense"] = "medium_dense"
    weak_thickness_m: Positive = 0.3
    max_variation: Positive = 0.3
    target_blows: dict[str, Positive] = {}
    n120_table: CorrectionTable | None = None


class CompactionGrade(Section):
    """For fill up to `fill_m` thick; the last grade serves for all thicker fill too."""

    fill_m: Positive
    energy_knm: Positive
    hammer_t: Positive
    drop_m: Positive
    passes: Annotated[int, Field(gt=0)] | None = None


# Liu et al., Table 1. The paper gives no number of passes for the lowest energy.
_GRADES = (
    (4, 2000, 20, 10, None),
    (8, 4000, 25, 16, 4),
    (14, 6000, 30, 20, 4),
    (20, 8000, 52, 15.5, 5),
    (30, 10000, 55, 18.5, 5),
    (50, 12000, 70, 17.5, 5),
)


class TreatmentRules(Section):
    grades: Annotated[tuple[CompactionGrade, ...], Field(min_length=1)] = tuple(
        CompactionGrade.model_validate(dict(zip(CompactionGrade.model_fields, row, strict=True))) for row in _GRADES
    )
    grout_below_m: Positive = 15
    grout_through_m: NotNegative = 0.5
    grout_spacing_m: Positive = 2.5
    compaction_wait_d: tuple[NotNegative, Positive] = (7, 14)
    curing_wait_d: NotNegative = 28
    road_bearing_kpa: Positive = 120
    building_bearing_kpa: Positive = 200
    strength_factor: Share = 0.33
    column_share: Positive = 1.0
    alpha_p: NotNegative = 1.0
    beta: NotNegative = 0.25
    min_column_tests: NotNegative = 3
    differential_ratio: Share = 0.002
    settlement_tolerance: NotNegative = 0.2
    survey_error_mm: NotNegative = 2


class WallRules(Section):
    max_tilt: Share = 1 / 300
    max_offset_mm: Positive = 10
    min_overlap_mm: NotNegative = 50
    scour_margin_m: NotNegative = 2
    scour_margin_share: NotNegative = 0.1
    displacement_limit_mm: Positive = 10
    displacement_tolerance: NotNegative = 0.5
    survey_error_mm: NotNegative = 1
    earth_pressure: Literal["active", "at_rest"] = "active"
    concrete_modulus_gpa: Positive = 30
    poisson_ratio: Annotated[float, Field(ge=0, lt=0.5)] = 0.3
    element_m: Annotated[float, Field(ge=0.3, le=2)] = 1.0


class Rules(Section):
    climb: ClimbRules = ClimbRules()
    forecast: ForecastRules = ForecastRules()
    detection: DetectionRules = DetectionRules()
    data: DataRules = DataRules()
    grouting: GroutingRules = GroutingRules()
    capacity: CapacityRules = CapacityRules()
    load_test: LoadTestRules = LoadTestRules()
    plate_test: PlateTestRules = PlateTestRules()
    probe: ProbeRules = ProbeRules()
    treatment: TreatmentRules = TreatmentRules()
    wall: WallRules = WallRules()
