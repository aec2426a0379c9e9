"""How goftest's tests and null distributions are compared, and where R's are wrong."""

from dataclasses import dataclass, replace
from typing import Any

import numpy as np

from pyactuar.compat._internal import Call
from pyactuar.validate._register import KnownDifference, compare_by, known_difference
from pyactuar.validate._tolerance import Close, Gap, Rule

TESTS = ("goftest.ad_test", "goftest.cvm_test")

_SERIES = "R takes a p-value from 1 - cdf, and sums its series to about 1e-7."


def _test(result: Any, call: Call) -> dict[str, Any]:
    """The lines that name the hypothesis quote the script's own code, so they are left out."""
    lines = "\n".join(np.ravel(result.method)).splitlines()
    return {
        "statistic": float(np.ravel(result.statistic)[0]),
        "symbol": list(result.statistic.index),
        "p_value": _probability(result.p_value, call),
        "method": [line for line in lines if not line.startswith(("Null", "with"))][:2],
    }


def _probability(result: Any, call: Call) -> Any:
    """goftest's correction for small samples can lift a probability just out of [0, 1]."""
    return np.clip(result, 0, 1)


@dataclass(frozen=True)
class _SameTest(Close):
    """Braun's groups are ``random``, and can be compared only if both sides drew the same."""

    random: bool = False

    def gap(self, native: Any, other: Any) -> Gap:
        if self.random and not np.isclose(native["statistic"], other["statistic"], rtol=1e-6):
            return Gap(None, note="R split the data into other random groups")
        # R's series cannot vouch for the digits of a p-value as small as its own error.
        is_open = abs(native["p_value"] - other["p_value"]) > 0.01 * other["p_value"]
        return replace(super().gap(native, other), not_compared=("p_value",) * bool(is_open))


def _test_rule(call: Call) -> Rule:
    random = bool(call.arguments["estimated"]) and np.size(call.arguments["x"]) > 4
    return _SameTest(1e-8, 1e-7, _SERIES, _test, random=random)


compare_by(_test_rule, *TESTS)
compare_by(Close(view=lambda result, call: result or "not recognised"), "goftest.recogniseCdf")
compare_by(Close(1e-8, 1e-6, _SERIES), "reference.goftest_seeded")
compare_by(Close(1e-8, 1e-7, _SERIES, _probability), "goftest.pAD", "goftest.pCvM")
compare_by(Close(1e-8, 1.3e-4, "R finds the root to within 1.2e-4."), "goftest.qAD", "goftest.qCvM")

known_difference(
    KnownDifference(
        "ad.test loses the digits of a value far in the upper tail",
        ("goftest.ad_test",),
        "a value whose distribution function is within about 1e-9 of 1",
        lambda call: not call.arguments["estimated"],
        "goftest.ad_test([0.5, 50], 'pexp').statistic[0]",
        "Inf",
        24.2163760647836,
        "R 4.2.2, goftest 1.2-3",
        symptom="statistic|p_value",
    )
)
