"""The plate that stands for a row of secant piles (He and Wang 2024, equations 1 to 4)."""

import math
from dataclasses import dataclass


@dataclass(frozen=True)
class Section:
    """One whole pile and one cut pile, which repeat along the wall. A plain cut pile counts for nothing."""

    whole_m4: float
    cut_m4: float
    spacing_m: float
    cut_reinforced: bool

    @property
    def _stiffness_m4(self) -> float:
        return self.whole_m4 + self.cut_m4 * self.cut_reinforced

    @property
    def thickness_m(self) -> float:
        return math.cbrt(6 * self._stiffness_m4 / self.spacing_m)

    @property
    def whole_share(self) -> float:
        return self.whole_m4 / self._stiffness_m4

    def pile_moments_knm(self, wall_knm_m: float) -> tuple[float, float]:
        """In the whole and in the cut pile. The pair repeats at 2 (r1 + r2 - a); the paper prints 2 r1 + 2 r2 - a."""
        both = wall_knm_m * 2 * self.spacing_m
        return both * self.whole_share, both * (1 - self.whole_share)


def section(diameter_m: float, overlap_m: float, *, cut_reinforced: bool = True) -> Section:
    """The cut pile loses a lens on each side. It is integrated, since the paper's closed form is garbled."""
    from scipy.integrate import quad

    radius, spacing = diameter_m / 2, diameter_m - overlap_m
    reach = math.sqrt(radius**2 - (spacing / 2) ** 2)
    lens, _ = quad(lambda y: y**2 * (2 * math.sqrt(radius**2 - y**2) - spacing), -reach, reach)
    whole = math.pi * radius**4 / 4
    return Section(whole, whole - 2 * lens, spacing, cut_reinforced)
