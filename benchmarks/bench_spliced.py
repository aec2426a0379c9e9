"""A global fit against one local Nelder-Mead run in R, and its growth with the sample."""

from collections.abc import Iterator
from pathlib import Path

import numpy as np

from benchmarks._harness import Measurement, time_python, time_r
from pyactuar.spliced import GammaGPD, LognormalGPD, WeibullGPD

REFERENCE = str(Path(__file__).parents[1] / "r_reference" / "spliced.R")
# Only the first round reads the script, and the best round counts.
R_FIT = """
    if (!exists("spliced_nelder_mead")) sys.source(path, parent.env(environment()))
    spliced_nelder_mead(x, model, start)$loglik
"""
LAWS = [LognormalGPD(3, 2, 1, 0.5), GammaGPD(5, 2, 3, 1), WeibullGPD(3, 4, 0.5, 2)]


def measurements() -> Iterator[Measurement]:
    for law in LAWS:
        name, losses = type(law).__name__, law.rvs(2500, rng=1)
        ours, fit = time_python(lambda law=law, losses=losses: law.fit(losses))
        # R starts at the true parameters, which is the best that a user could do.
        theirs, loglik = time_r(R_FIT, x=losses, model=name, start=law.params, path=REFERENCE)
        agree = loglik - 1e-6 <= fit.loglik <= loglik + 2
        task = f"{name}: global fit to 2,500 losses"
        yield Measurement(task, "R, one local Nelder-Mead run", ours, theirs, 3, agree)

    law = LAWS[-1]
    losses = law.rvs(1_000_000, rng=1)
    tenth, _ = time_python(lambda: law.fit(losses[:100_000]), repeats=3)
    whole, fit = time_python(lambda: law.fit(losses), repeats=3)
    errors = [(fit.params[key] - law.params[key]) / fit.std_errors[key] for key in law.params]
    agree = bool(fit.loglik >= fit.data.loglik(law) and np.abs(errors).max() < 4)
    task = "WeibullGPD: global fit to 1e6 losses"
    yield Measurement(task, "ten fits to 1e5 losses", whole, 10 * tenth, 0.7, agree)
