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
