"""The same laws and fits in scipy.stats. These have no target."""

from functools import partial

import numpy as np
from scipy import stats

from benchmarks._harness import Measurement, time_python
from pyactuar.distributions import Burr, Gamma, Lognormal, Pareto, Weibull
from pyactuar.extremes import GEV

LAWS = [
    (Gamma(2.5, scale=3), stats.gamma(2.5, scale=3)),
    (Lognormal(0, 1.5), stats.lognorm(1.5)),
    (Pareto(2.5, 3), stats.lomax(2.5, scale=3)),
    (Burr(2.5, 1.5, 3), stats.burr12(1.5, 2.5, scale=3)),
]
FITS = [
    (Weibull(0.7, 3), stats.weibull_min, {"floc": 0}),
    (Pareto(2.5, 3), stats.lomax, {"floc": 0}),
    (GEV(10, 2, 0.2), stats.genextreme, {}),
]


def measurements():
    p = np.random.default_rng(1).uniform(1e-5, 1 - 1e-5, 10**6)
    for law, frozen in LAWS:
        for method, points in (("cdf", law.ppf(p)), ("ppf", p)):
            ours, answer = time_python(partial(getattr(law, method), points), 2)
            theirs, expected = time_python(partial(getattr(frozen, method), points), 2)
            task = f"{type(law).__name__}.{method}, 1,000,000 points"
            yield Measurement(task, "SciPy", ours, theirs, None, np.allclose(answer, expected))
    for law, rival, fixed in FITS:
        x = law.rvs(10**5, rng=1)
        ours, fit = time_python(partial(type(law).fit, x), 2)
        theirs, estimates = time_python(partial(rival.fit, x, **fixed), 1)
        agree = abs(fit.loglik - rival.logpdf(x, *estimates).sum()) < 0.01
        yield Measurement(
            f"{type(law).__name__}.fit, 100,000 points", "SciPy", ours, theirs, None, agree
        )
