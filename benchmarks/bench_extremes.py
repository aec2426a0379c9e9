"""GEV and GPD fits with standard errors, against evd."""

from collections.abc import Iterator
from functools import partial

import numpy as np

from benchmarks._harness import Measurement, time_python, time_r
from pyactuar.compat import evd
from pyactuar.extremes import GEV, GPD, fit_gev, fit_gpd

_MODELS = {
    "GEV": (GEV(10, 2, 0.2), "evd::fgev(x)", fit_gev, evd.fgev),
    "GPD": (
        GPD(0, 2, 0.2),
        "evd::fpot(x, 0)",
        partial(fit_gpd, threshold=0),
        partial(evd.fpot, threshold=0),
    ),
}


def measurements() -> Iterator[Measurement]:
    for name, (law, code, native, compat) in _MODELS.items():
        for size, target, loops in ((100_000, 10, 1), (100, 1, 100)):
            x = law.rvs(size, rng=1)
            theirs, answer = time_r(
                f"fit <- {code}; cbind(fit$estimate, fit$std.err)", loops=loops, x=x
            )
            for label, fit in (("native", native), ("compat", compat)):
                ours, result = time_python(partial(fit, x), loops=loops)
                if label == "native":
                    found = result.summary().loc[answer.index, ["estimate", "std_error"]]
                else:
                    found = np.column_stack([result.estimate, result.std_err])
                gaps = abs(np.asarray(found) - answer.to_numpy()) / answer.to_numpy()[:, 1:]
                task = f"{name} fit with standard errors, {size:,} points ({label})"
                yield Measurement(task, "evd", ours, theirs, target, bool(gaps.max() < 0.05))
