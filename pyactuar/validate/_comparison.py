"""One row of evidence."""

from dataclasses import dataclass, field
from enum import StrEnum


class Verdict(StrEnum):
    """How a comparison ended."""

    AGREES = "agrees"
    R_IS_WRONG = "R is wrong"
    DISAGREES = "disagrees"
    NOT_RUN = "not run"


@dataclass(frozen=True)
class Comparison:
    """A call, what each side returned, and the verdict.

    ``error`` is the largest difference from R on the scale that ``tolerance`` names.
    ``source`` is ``"live"``, ``"recorded"``, ``"arbiter"`` for a method checked against an
    independent value alone, or ``"none"`` if nothing answered. A run of the registered checks
    keeps the worst of each group of like comparisons, and ``count`` is the size of the group.
    """

    function: str
    verdict: Verdict
    source: str = "none"
    call: str = ""
    r_call: str = ""
    native: str = ""
    r: str = ""
    independent: str = ""
    error: float | None = None
    digits: float | None = None
    tolerance: str = ""
    tolerance_reason: str = ""
    note: str = ""
    known_difference: str = ""
    warnings: tuple[str, ...] = ()
    versions: dict[str, str] = field(default_factory=dict)
    location: str = ""
    count: int = 1
