"""How minimum-distance estimates are compared, and where R's grouped statistics are wrong."""

from dataclasses import dataclass
from typing import Any

import numpy as np

from pyactuar.compat._internal import Call
from pyactuar.validate._register import KnownDifference, compare_by, known_difference
from pyactuar.validate._subjects.fitting.rules_optimisers import OPTIM_FAILS
from pyactuar.validate._tolerance import Close, Gap, Rule, Ruling, View

_VERSION = "actuar 3.3-2"


def _estimates(result: Any, call: Call) -> dict[str, Any]:
    return {"estimate": result.estimate, "distance": result.distance}


@dataclass(frozen=True)
class SameMinimum(Rule):
    """A distance no more than R's, at like estimates. The arbiter returns the distance function."""

    rtol: float = 2e-3
    view: View = _estimates
    reason: str = "R's optimisers stop at a relative change of about 1e-8 in the distance."

    def __str__(self) -> str:
        return f"distance at most R's; it and the estimates within relative {self.rtol:g}"

    def gap(self, native: Any, other: Any) -> Gap:
        if not native["distance"] <= other["distance"] * (1 + 1e-9):
            return Gap(False, note="the distance is above R's")
        return Close(self.rtol).gap(native, other)

    def settle(self, native: Any, r: Any, truth: Any) -> Ruling:
        from pyactuar.validate._subjects.fitting.exact_derivatives import expansion

        point = native["estimate"].to_numpy()
        least = truth(point)
        found = {"distance at the native estimate": least}
        if not np.isclose(least, native["distance"], rtol=1e-8, atol=1e-25):
            return Ruling(False, found, "the reported distance is not that of the estimate")
        moves = 1e-4 * np.vstack([np.diag(point), -np.diag(point)])
        slope, bend = expansion(truth, point, 1e-4 * least + 1e-30)
        if np.isfinite(bend).all():  # along a valley, no single parameter can gain much
            moves = np.vstack([moves, np.outer([1, 0.1, 0.01], -np.linalg.pinv(bend) @ slope)])
        rivals = [*(point + moves), *([] if r is None else [r["estimate"].to_numpy()])]
        if any(truth(rival) < least * (1 - 1e-9) for rival in rivals):
            return Ruling(False, found, "another point has a smaller distance")
        return Ruling(True, found)


compare_by(SameMinimum(), "actuar.mde")


def _has_several_columns(call: Call) -> bool:
    x = call.arguments["x"]
    return getattr(x, "r_class", "") == "grouped.data" and x.frequencies.shape[1] > 1


def _is_below_the_groups(call: Call) -> bool:
    curve = call.arguments["self"]
    limits = np.asarray(call.arguments["limit"], dtype=float)
    return curve.shares is not None and bool((limits < curve.knots[0]).any())


known_difference(
    KnownDifference(
        title="var mixes up the means of grouped data with several columns",
        functions=("actuar.var", "actuar.sd"),
        region="grouped data with more than one column of frequencies",
        covers=_has_several_columns,
        example="actuar.var(actuar.grouped_data([0, 2, 4], a=[1, 3], b=[3, 1]))",
        r_gives="3 and 3, having recycled the two means along the groups",
        true_value=(1.0, 1.0),
        r_versions=_VERSION,
    )
)
known_difference(
    KnownDifference(
        title="elev is wrong below the first boundary",
        functions=("actuar.Elev.__call__",),
        region="grouped data, at a limit below the first boundary",
        covers=_is_below_the_groups,
        example="actuar.elev(actuar.grouped_data([5, 6, 8], [1, 2]))(1)",
        r_gives="-1.667, though every loss exceeds the limit",
        true_value=1.0,
        r_versions=_VERSION,
    )
)
known_difference(
    KnownDifference(
        title="mde stops short or fails unless the parameters are of order one",
        functions=("actuar.mde",),
        region="a starting value below 0.01 or above 100 in size",
        covers=lambda call: any(
            not 0.01 < abs(v) < 100 for v in dict(call.arguments["start"]).values()
        ),
        example="actuar.mde(actuar.gdental, actuar.ppareto, {'shape': 3, 'scale': 600})",
        r_gives="the error 'optimization failed'",
        true_value="shape 4.865 and scale 1248, at a distance of 0.00079053",
        r_versions=_VERSION,
        refusal=OPTIM_FAILS,
    )
)
known_difference(
    KnownDifference(
        title="grouped.data moves small losses across a boundary",
        functions=("actuar.grouped_data",),
        region="given breaks, and a loss within 1e-7 of the data's range or a group's width of one",
        covers=lambda call: np.size(call.arguments["breaks"]) > 1,
        example="actuar.grouped_data([50, 120, 1e9], breaks=[0, 100, 2e9])[:, 1]",
        r_gives="2 and 1, counting 120 as at most 100",
        true_value=(1.0, 2.0),
        convention=True,
        r_versions=_VERSION,
    )
)
known_difference(
    KnownDifference(
        title="The variance of one group is rounding error, not 0",
        functions=("actuar.var", "actuar.sd"),
        region="grouped data whose losses all fall in one group",
        covers=lambda call: getattr(call.arguments["x"], "r_class", "") == "grouped.data",
        example="actuar.var(actuar.grouped_data([0, 1.75307], [173]))",
        r_gives="1.2e-32",
        true_value=0.0,
        r_versions=_VERSION,
        symptom=r": 0\.0 against",
    )
)
known_difference(
    KnownDifference(
        title="actuar's var and sd, which mask base R's, drop y and na.rm",
        functions=("actuar.var", "actuar.sd"),
        region="data that are not grouped, with a second argument",
        covers=lambda call: len(call.args) + len(call.kwargs) > 1,
        example="actuar.var([1, 2, 3], [6, 4, 2])",
        r_gives="1, the variance of the first vector; and NA in spite of na.rm = TRUE",
        true_value=-2.0,
        r_versions=_VERSION,
    )
)
