"""evd's distributions of several variables, and their draws."""

from itertools import combinations
from typing import Any

import mpmath as mp
import numpy as np

from pyactuar.compat._internal import Call, Stream, current_stream, stream_at
from pyactuar.validate._register import NoAnswer, arbiter
from pyactuar.validate._subjects.joint_extremes import exact_models as exact

_MOST_ROWS, _SAMPLE = 20_000, 1500
_EXTRA_DIGITS = 60


def _model(call: Call, rows: int) -> tuple[exact.TailFunction, Any]:
    given = call.arguments
    if rows > _MOST_ROWS:
        raise NoAnswer(f"the arbiter takes at most {_MOST_ROWS:,} rows")
    if "d" in given:
        return exact.vector_of(given), exact.margin_table(given["mar"], int(given["d"]), rows)
    second = given["mar1"] if given["mar2"] is None else given["mar2"]
    return exact.pair_of(given), exact.margin_table({1: given["mar1"], 2: second}, 2, rows)


def _shaped(values: Any) -> Any:
    return np.array(values, dtype=float).squeeze()[()]


def _cdf(tail: exact.TailFunction, y: list[Any]) -> Any:
    tiny = mp.mpf(10) ** -(2 * mp.mp.dps)
    return 0 if mp.inf in y else mp.exp(-tail(*(value or tiny for value in y)))


@arbiter("evd.pbvevd", "evd.pmvevd", "evd.dbvevd", "evd.dmvevd")
def distribution(call: Call) -> Any:
    given = call.arguments
    points = np.atleast_2d(np.asarray(given.get("q", given.get("x")), dtype=float))
    (tail, margins), dim, values = _model(call, len(points)), points.shape[1], []
    for point, own in zip(points.tolist(), margins, strict=True):
        with mp.extradps(_EXTRA_DIGITS):
            y = [exact.exponential(x, *margin) for x, margin in zip(point, own, strict=True)]
            if np.isnan(point).any():
                values.append(np.nan)
            elif "x" in given:
                density = _density(tail, y, own) if all(0 < value < mp.inf for value in y) else 0
                values.append(mp.log(density) if given["log"] else density)
            elif given["lower_tail"]:
                values.append(_cdf(tail, y))
            else:
                subsets = (s for size in range(dim + 1) for s in combinations(range(dim), size))
                values.append(
                    mp.fsum(
                        (-1) ** len(s) * _cdf(tail, [y[j] if j in s else 0 for j in range(dim)])
                        for s in subsets
                    )
                )
    return _shaped(values)


def _density(tail: exact.TailFunction, y: list[Any], margins: Any) -> Any:
    if len(y) > 6:
        raise NoAnswer("the arbiter differences at most 6 dimensions")
    stretch = mp.fprod(v ** (1 + mp.mpf(m[2])) / m[1] for v, m in zip(y, margins, strict=True))
    if len(y) == 2:
        return exact.conditional(tail, *y)[1] * mp.exp(-y[0]) * stretch
    return abs(mp.diff(lambda *at: mp.exp(-tail(*at)), y, [1] * len(y))) * stretch


@arbiter("evd.ccbvevd")
def conditional_levels(call: Call) -> Any:
    given, values = call.arguments, []
    tail, table = exact.pair_of(given), np.atleast_2d(np.asarray(given["x"], dtype=object))
    tail, order = (tail, (0, 1)) if given["mar"] == 1 else (exact.swapped(tail), (1, 0))
    for row in table:
        x, y = (-mp.log(float(row[j])) for j in order)
        level = exact.conditional(tail, x, y)[0]
        if len(row) > 2 and isinstance(row[2], bool | np.bool_):
            level = _given_event(tail, x, y, row[2], level)
        values.append(level if given["lower_tail"] else 1 - level)
    return _shaped(values)


def _given_event(tail: exact.TailFunction, x: Any, y: Any, same: Any, level: Any) -> Any:
    """By parts, one event's share of the conditional is the whole less that of two events."""

    def apart(at: Any) -> Any:
        height, in_x, in_y, _ = exact.slopes(tail, x, at)
        return in_x * in_y * mp.exp(x - height)

    with mp.workdps(20):
        beyond = mp.quad(apart, sorted({y, max(x, y), x + y + 5, x + y + 50}))
        total = beyond + mp.quad(apart, sorted({0, min(x, y), y}))
    return (level - beyond) / (1 - total) if same else beyond / total


@arbiter("evd.abvevd", "evd.hbvevd")
def dependence_curve(call: Call) -> Any:
    given = call.arguments
    tail, x = (
        exact.pair_of(given),
        np.linspace(0, 1, 100) if given["plot"] else np.ravel(given["x"]),
    )
    values = []
    for t in map(mp.mpf, (1 - x if given.get("rev") else x).tolist()):
        if "rev" in given:
            values.append(tail(t, 1 - t) if 0 < t < 1 else 1)
        elif 0 < t < 1:
            with mp.extradps(_EXTRA_DIGITS):
                twist = exact.slopes(tail, 1 - t, t)[3]
            values.append(twist / (t * (1 - t)) / (2 if given["half"] else 1))
    return np.array(values, dtype=float)


@arbiter("evd.amvevd")
def dependence_surface(call: Call) -> Any:
    given = call.arguments
    if given["plot"]:
        raise NoAnswer("the least value of a plot depends on its grid")
    rows = np.atleast_2d(np.ones(given["d"]) if given["x"] is None else given["x"]).astype(float)
    return _shaped([exact.vector_of(given)(*map(mp.mpf, row / row.sum())) for row in rows])


@arbiter("evd.mtransform")
def transform(call: Call) -> Any:
    given, shape = call.arguments, np.shape(call.run_native())
    points = np.asarray(given["x"], dtype=float)
    points = points.reshape(shape) if len(shape) == 2 else points.reshape(len(points), -1)
    move = exact.gev_value if given["inv"] else exact.exponential
    margins = exact.margin_table(given["p"], points.shape[1], len(points))
    rows = zip(points.tolist(), margins, strict=True)
    values = [[move(x, *m) for x, m in zip(*row, strict=True)] for row in rows]
    return np.array(values, dtype=float).reshape(shape)


def _replayed(call: Call) -> tuple[Stream, Any]:
    """The stream before the call, and the native draws, which only start each search.

    Unseeded draws are compared in distribution, with a sample from a seed of the arbiter's own.
    """
    state = (current_stream() or Stream.from_seed(1)).state()
    if current_stream() is None or call.arguments["rng"] is not None:
        count = int(np.clip(call.arguments["n"], 2, _SAMPLE))
        call = Call(call.function, (), {**call.arguments, "n": count, "rng": None})
    with stream_at(state):
        return Stream(state), call.run_native()


def _inverse(tail: exact.TailFunction, x: Any, level: float, y: Any) -> Any:
    """Newton's method for the y at which P(Y > y | X = x) is the level."""
    for _ in range(8):
        above, density = exact.conditional(tail, x, y)
        y, before = y + (above - level) / density, y
        if abs(y - before) < 1e-9 * y:
            return y
    raise NoAnswer("the search for a draw did not settle")


@arbiter("evd.rbvevd")
def pairs_by_inversion(call: Call) -> Any:
    if exact.full_name(call.arguments["model"]) in ("log", "alog"):
        raise NoAnswer("this model is not drawn by inversion")
    stream, native = _replayed(call)
    (tail, margins), rows = _model(call, native.size // 2), []
    for start, (first, second) in zip(native.reshape(-1, 2)[:, 0], margins, strict=True):
        level, y = stream.uniform(), -mp.log(stream.uniform())
        x = _inverse(exact.swapped(tail), y, level, exact.exponential(float(start), *first))
        rows.append([exact.gev_value(x, *first), exact.gev_value(y, *second)])
    return _shaped(rows)


@arbiter("evd.rmvevd")
def independent_vectors(call: Call) -> Any:
    if call.arguments["asy"] is not None or call.arguments["dep"] != 1:
        raise NoAnswer("only independent draws have another route")
    stream, native = _replayed(call)
    margins = _model(call, len(np.atleast_2d(native)))[1]
    return _shaped([[exact.gev_value(stream.exponential(), *m) for m in row] for row in margins])


_FROM_EXPONENTIAL: dict[str, Any] = {
    "uniform": (lambda y: mp.exp(-y), lambda x: -mp.log(x)),
    "rweibull": (lambda y: -y,) * 2,
    "frechet": (lambda y: 1 / y,) * 2,
    "gumbel": (lambda y: -mp.log(y), lambda x: mp.exp(-x)),
}


@arbiter("evd.evmc")
def chain(call: Call) -> Any:
    (stream, native), tail = _replayed(call), exact.pair_of(call.arguments)
    there, back = _FROM_EXPONENTIAL[exact.full_name(call.arguments["margins"], _FROM_EXPONENTIAL)]
    series = [-mp.log(stream.uniform())]
    for start in native[1:].tolist():
        series.append(_inverse(tail, series[-1], stream.uniform(), back(mp.mpf(start))))
    return np.array(list(map(there, series)), dtype=float)
