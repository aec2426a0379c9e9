"""On a long sample, a user's start is tried on a sketch before it is tried on all the data."""

import numpy as np
import pytest
from scipy import stats

from pyactuar.compat.fitdistrplus import _solve, fitdist

CLAIMS = stats.burr12(1.8, 1.5, scale=4).rvs(4000, random_state=1)
START = {"shape1": 1, "shape2": 1, "scale": 1}


@pytest.mark.parametrize("misled", [False, True])
def test_the_maximum_is_found_whether_or_not_the_start_is_needed(misled, monkeypatch):
    """A native estimate on another hill is mimicked by one that is moved, and stays there."""
    if misled:
        native, best = _solve._native_fit, _solve._best

        def elsewhere(task):
            found = native(task)
            params = found.params | {"scale": 2 * found.params["scale"]}
            return _solve.replace(found, params=params, loglik=task.loglik(params))

        def stuck_there(task, climb, starts):
            return best(task, climb, starts) if starts == [task.start] else elsewhere(task)

        monkeypatch.setattr(_solve, "_native_fit", elsewhere)
        monkeypatch.setattr(_solve, "_best", stuck_there)
    power, weight, _, scale = stats.burr12.fit(CLAIMS, 2, 2, floc=0, scale=4)
    estimate = fitdist(CLAIMS, "burr", start=START).estimate
    np.testing.assert_allclose(estimate, [weight, power, scale], rtol=1e-3)
