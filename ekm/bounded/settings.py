"""The options of ``ekm-bounded``."""

from dataclasses import dataclass

from numpy.typing import ArrayLike

from ..description import Settings
from ..options import non_negative


@dataclass(frozen=True)
class Bounded(Settings):
    gap: float = 0.0  # stop once the answer is proven to be within this fraction of the optimum
    certificate: bool = False
    matrix: bool | None = None  # whether to store the costs; by default, if they are few enough
    start: ArrayLike | None = None  # medoids to start from, in place of the first swap search
    trust_mip: bool = False  # let the bounds of HiGHS's MIP solver, which cannot be recomputed, count towards a proof

    def __post_init__(self) -> None:
        if non_negative("gap", self.gap) >= 1:
            raise ValueError(f"gap is a fraction below 1 (0.01 is 1%), not {self.gap!r}")
        for name in ("certificate", "matrix", "trust_mip"):
            if (value := getattr(self, name)) not in (True, False, None):
                raise ValueError(f"{name} must be True or False, not {value!r}")
        if self.trust_mip and self.certificate:
            raise ValueError("trust_mip cannot be combined with a certificate: no checker can repeat HiGHS's bounds")
