"""How a simulated p-value is judged.

It must follow exactly from the replicates that the native test drew. R does not return its own,
only how many of them reach the statistic. So the native test is run again on R's random numbers,
where as many must reach it, and its replicates must have the distribution of the first run's.
"""

import warnings
from dataclasses import dataclass, field, replace
from functools import cached_property
from typing import Any

import numpy as np
from scipy import stats

from pyactuar._core.types import Array
from pyactuar.bridge import RError, RUnavailableError
from pyactuar.bridge._internal import RSide, stream_for, to_request
from pyactuar.compat._internal import Call, Stream, stream_at
from pyactuar.validate._register import compare_by, r_in_use
from pyactuar.validate._tolerance import Close, Gap, Rule, Ruling
from pyactuar.validate._two_samples import compare_samples

_BEYOND_CHANCE = 1e-9
# So many replicates a side vouch for a p-value even on different random numbers.
_ENOUGH, _CONFIRMING = 1000, 200
_P_VALUE = ("p_value",)


@dataclass(frozen=True)
class _SameDraws:
    """A call on both sides with R's random numbers. ``state`` is that of a seeded stream."""

    call: Call
    state: list[int] | None

    @classmethod
    def of(cls, call: Call) -> "_SameDraws":
        return cls(call, stream.state() if (stream := stream_for(call)) else None)

    @cached_property
    def results(self) -> tuple[Any, Any]:
        """Ours, or None if it cannot take R's draws; then R's, if it had to be asked again."""
        if self.state:
            return self._native(self.state), None
        if (seed := to_request(self.call).seed) is not None:
            return self._native(Stream.from_seed(seed).state()), None
        # R drew from a seed of its own, so both sides make a further, shorter run.
        side, fewer = r_in_use.get(), min(int(self.call.arguments["N"]), _CONFIRMING)
        if not side.live or (ours := self._native(Stream.from_seed(1).state(), N=fewer)) is None:
            return None, None
        try:
            return ours, RSide(time_limit=side.time_limit).run(self._with(N=fewer, rng=1))
        except (RError, RUnavailableError):
            return None, None

    def _with(self, **changes: Any) -> Call:
        bound = self.call.function.signature.bind(*self.call.args, **self.call.kwargs)
        for name in ("rng", "progress", "verbose"):
            bound.arguments.pop(name, None)
        bound.arguments.update(changes)
        return Call(self.call.function, bound.args, bound.kwargs)

    def _native(self, state: list[int], **changes: Any) -> Any:
        with stream_at(state) as stream, warnings.catch_warnings(action="ignore"):
            result = self._with(**changes).run_native()
            return result if stream.matches_r and stream.state() != state else None


@dataclass(frozen=True)
class _Simulated(Close):
    """A rule for one call. The view keeps the result itself out of the numbers that it shows."""

    draws: Any = field(default=None, repr=False)


class _View(dict[str, Any]):
    replicates: Array | None = None


def _viewed(numbers: dict[str, Any], result: Any) -> _View:
    view = _View(numbers)
    view.replicates = getattr(result, "_replicates", None)
    return view


def _test_view(test: Any, call: Call) -> _View:
    numbers = {name: getattr(test, name) for name in ("statistic", "parameter", "p_value")}
    if call.function.name == "copula.gofCopula":  # a script's own result has names
        numbers["statistic"] = float(np.ravel(test.statistic)[0])
        numbers["parameter"] = np.ravel(test.parameter)
    else:
        numbers["method"] = test.method.partition(" with argument")[0]
    return _viewed(numbers, test)


def _reaching(replicates: Array, statistic: Any, slack: float) -> tuple[int, int]:
    """How many replicates reach the statistic, if that is larger or smaller by this share."""
    value = float(np.ravel(statistic)[0])
    fewest, most = ((replicates >= value * (1 + slack) ** sign).sum() for sign in (1, -1))
    return int(fewest), int(most)


def _count(p_value: float, replicates: int) -> int:
    return round(p_value * (replicates + 1) - 0.5)


def _are_alike(ours: Array, others: Array) -> bool:
    return compare_samples(ours, others)[0] > _BEYOND_CHANCE


@dataclass(frozen=True)
class SameTest(_Simulated):
    """``slack`` is the share by which the two sides' replicates may differ on the same draws."""

    slack: float = 1e-6

    def __str__(self) -> str:
        return (
            f"{super().__str__()}; the p-value follows from the replicates; on R's random numbers "
            f"they give R's p-value if scaled by at most {self.slack:.2g}, and where those cannot "
            f"be drawn, {_ENOUGH:,} or more agree with it within the error of simulation"
        )

    def gap(self, native: Any, other: Any) -> Gap:
        if fault := self._inconsistency(native):
            return Gap(False, note=fault)
        numbers = self._numbers_gap(native, other)
        if not numbers.within:
            return numbers
        if not self._may_be(native, other["p_value"], self._asked, self.slack):
            note = f"p-value {native['p_value']:.3g} against {other['p_value']:.3g}"
            return Gap(False, note=note)
        return replace(numbers, not_compared=self._unconfirmed(native, other, self.slack))

    def settle(self, native: Any, r: Any, truth: Any) -> Ruling:
        if fault := self._inconsistency(native):
            return Ruling(False, truth, fault)
        if not (numbers := self._numbers_gap(native, truth)).within:
            return Ruling(False, truth, numbers.note)
        if "p_value" in truth:
            is_right = self._may_be(native, truth["p_value"], 100 * self._asked, self.slack)
            return Ruling(is_right, truth, not_compared=_P_VALUE * (self._asked < _ENOUGH))
        if r is None or np.isnan(r["p_value"]):
            return Ruling(True, truth, not_compared=_P_VALUE)
        if self._numbers_gap(r, truth).within:
            is_right = self._may_be(native, r["p_value"], self._asked, self.slack)
            note = "" if is_right else "only the p-values differ, and it has none"
            return Ruling(is_right, truth, note, self._unconfirmed(native, r, self.slack))
        # R's replicates are off as its statistic is, so they can confirm ours only so far.
        slack = self.slack + 0.03
        if self._may_be(native, r["p_value"], self._asked, slack):
            return Ruling(True, truth, not_compared=self._unconfirmed(native, r, slack))
        return Ruling(True, truth, not_compared=_P_VALUE)

    @property
    def _asked(self) -> int:
        return int(self.draws.call.arguments["N"])

    def _numbers_gap(self, one: Any, other: Any) -> Gap:
        return super().gap(*({**view, "p_value": None} for view in (one, other)))

    def _inconsistency(self, native: Any) -> str:
        values, p_value = native.replicates, native["p_value"]
        if values is None or not self._asked / 2 <= values.size <= self._asked:
            return f"the test did not draw {self._asked} replicates"
        fewest, most = _reaching(values, native["statistic"], 1e-8)
        count = p_value * (values.size + 1) - 0.5
        if np.isfinite(count) and fewest <= round(count) <= most and abs(count % 1 - 0.5) > 0.4999:
            return ""
        return f"the p-value {p_value:.4g} does not follow from the replicates"

    def _may_be(self, native: Any, p_value: float, count: int, slack: float) -> bool:
        """Fisher's exact test of the two counts of replicates that reach the statistic."""
        if not 0 <= p_value <= 1:
            return False
        size, theirs = native.replicates.size, min(max(_count(p_value, count), 0), count)
        fewest, most = _reaching(native.replicates, native["statistic"], slack)
        too_many = stats.hypergeom.sf(fewest - 1, size + count, fewest + theirs, size)
        too_few = stats.hypergeom.cdf(most, size + count, most + theirs, size)
        return bool(min(too_many, too_few) > _BEYOND_CHANCE)

    def _unconfirmed(self, native: Any, r: Any, slack: float) -> tuple[str, ...]:
        ours, theirs = self.draws.results
        if ours is None:
            return _P_VALUE * (self._asked < _ENOUGH)
        values = ours._replicates
        count = _count(r["p_value"] if theirs is None else theirs.p_value, values.size)
        fewest, most = _reaching(values, ours.statistic, slack)
        stray = np.ceil(values.size / 200) * (slack > 1e-3)  # one that R's search or sums spoil
        is_same = fewest - stray <= count <= most + stray
        return _P_VALUE * (not (is_same and _are_alike(native.replicates, values)))


def _test_rule(call: Call) -> Rule:
    given, name = call.arguments, call.function.name.removeprefix("copula.")
    reason, rtol, atol, slack = "Both sides compute the same statistic.", 1e-9, 1e-12, 1e-6
    if name.startswith("gof"):
        reason = "R's optimisers stop at a relative change of about 1e-8 in the log-likelihood."
        rtol, atol, slack = 3e-3, 1e-6 if name == "gofCopula" else atol, 0.01
    by_model = str(given.get("derivatives")).startswith("A")
    if by_model or name in ("evTestA", "evTestC") or str(given.get("simulation")).startswith("m"):
        reason += " The multipliers' terms are estimated in ways that agree only in large samples."
        slack = (1.0 if by_model else 0.5) / np.sqrt(max(len(given["x"]), 1))
    elif name == "exchEVTest":
        slack = 2e-3  # R integrates numerically
    return SameTest(rtol, atol, reason, _test_view, _SameDraws.of(call), slack)


def _moments_view(test: Any, call: Call) -> _View:
    """The statistic is the departure less its bias, in standard errors."""
    error = np.sqrt(test.variance / len(call.arguments["x"]))
    departure = float(test.statistic.iloc[0]) * error + test.bias
    numbers = {"departure": departure, "variance": test.variance, "bias": test.bias}
    return _viewed(numbers | {"statistic": test.statistic, "p_value": test.p_value}, test)


@dataclass(frozen=True)
class _SameMoments(_Simulated):
    def __str__(self) -> str:
        return f"{super().__str__()}; a bias from ties must be R's on R's random numbers"

    def gap(self, native: Any, other: Any) -> Gap:
        return self._judged(native, other, other)

    def settle(self, native: Any, r: Any, truth: Any) -> Ruling:
        gap = self._judged(native, truth, r)
        return Ruling(bool(gap.within), truth, gap.note, gap.not_compared)

    def _judged(self, native: Any, exact: Any, r: Any) -> Gap:
        values = np.empty(0) if native.replicates is None else native.replicates
        p_value = 2 * stats.norm.sf(abs(float(native["statistic"].iloc[0])))
        implied = {"bias": values.mean() if values.size else 0.0, "p_value": p_value}
        gap = Close(1e-9).gap({name: native[name] for name in implied}, implied)
        if not gap.within:
            return Gap(False, note=f"{gap.note}, which follows from the other fields")
        names = ["departure", "variance"]
        gap = super().gap(*({name: view[name] for name in names} for view in (native, exact)))
        if not gap.within or not (values.size or (r and r["bias"])):
            return gap
        ours, theirs = self.draws.results if r and values.size else (None, None)
        if ours is None:
            is_missed = r is not None and not values.size
            unseen = ("bias", "statistic", "p_value")
            return replace(gap, within=not is_missed, not_compared=unseen)
        bias = super().gap({"bias": ours.bias}, {"bias": theirs.bias if theirs else r["bias"]})
        if bias.within and not _are_alike(values, ours._replicates):
            return Gap(False, note="the replicates differ in distribution from those of R's draws")
        return gap if bias.within else bias


def _null_view(null: Any, call: Call) -> dict[str, Any]:
    return null._compared()


@dataclass(frozen=True)
class _SameNull(_Simulated):
    def __str__(self) -> str:
        return f"{super().__str__()} on R's random numbers; otherwise the same distribution"

    def gap(self, native: Any, other: Any) -> Gap:
        simulated = [name for name in native if name.startswith("dist")]
        shapes = [v | {name: np.shape(v[name]) for name in simulated} for v in (native, other)]
        if not (gap := super().gap(*shapes)).within:
            return gap
        own, overall, fisher, tippett = (np.asarray(native[name]) for name in simulated)
        own = own.reshape(len(overall), -1)
        # Statistics that are equal but for rounding count as tied.
        reach = [(len(c) - np.sort(c).searchsorted(c * (1 - 1e-9)) + 0.5) for c in own.T]
        p_values = np.array(reach) / (len(own) + 1)
        implied = [-2 * np.log(p_values).sum(axis=0), p_values.min(axis=0)]
        if not Close().gap([fisher, tippett], implied).within:
            return Gap(False, note="the combined p-values do not follow from the statistics")
        ours, theirs = self.draws.results
        for name in simulated[:2]:
            if not _are_alike(*(np.reshape(v[name], (len(own), -1)) for v in (native, other))):
                return Gap(False, note=f"{name} differs from R's in distribution")
        if ours is None:
            return replace(gap, not_compared=tuple(simulated) * (len(own) < _ENOUGH))
        both = ours._compared(), theirs._compared() if theirs else other
        if self.draws.state:
            both = native, other
        return super().gap(*({name: view[name] for name in simulated[:2]} for view in both))


def _moments_rule(call: Call) -> Rule:
    reason = "The variance is a difference of large sums."
    return _SameMoments(1e-6, 1e-12, reason, _moments_view, _SameDraws.of(call))


compare_by(
    _test_rule,
    *(f"copula.{name}" for name in ("exchTest", "exchEVTest", "radSymTest", "evTestA", "evTestC")),
    *("copula.gofCopula", "copula.gofEVCopula"),
)
compare_by(_moments_rule, "copula.evTestK")
compare_by(
    lambda call: _SameNull(
        1e-8, 1e-11, "These are sums whose terms cancel.", _null_view, _SameDraws.of(call)
    ),
    "copula.indepTestSim",
)
