"""Phase-type laws by maximum likelihood."""

import numpy as np
import pytest

from pyactuar.distributions import PhaseType
from pyactuar.fitting import Losses

ERLANG = PhaseType([1, 0], [[-2, 2], [0, -2]])
MIXED = PhaseType([0.8, 0.2], [[-5, 0], [0, -0.3]])


def test_one_phase_is_the_exponential_law():
    fit = PhaseType.fit([1, 2, 6], phases=1)
    assert fit.params["rate_1"] == pytest.approx(1 / 3)
    assert fit.std_errors["rate_1"] == pytest.approx(1 / 3 / np.sqrt(3), rel=1e-4)


@pytest.mark.parametrize("law", [ERLANG, MIXED], ids=["erlang", "mixed"])
def test_never_below_the_truth_and_keeps_the_mean(law):
    sample = law.rvs(300, rng=1)
    fit = PhaseType.fit(sample, phases=2)
    assert fit.loglik >= law.logpdf(sample).sum()
    assert fit.distribution.mean() == pytest.approx(sample.mean(), rel=1e-4)


def test_incomplete_losses_in_any_unit():
    sample = MIXED.rvs(400, rng=2)
    sample = sample[sample > 0.02]

    def losses(unit):
        capped = Losses.right_censored(unit * np.minimum(sample, 5), sample > 5)
        return capped.truncated(unit * 0.02)

    plain, large = PhaseType.fit(losses(1)), PhaseType.fit(losses(1e9))
    assert plain.loglik >= losses(1).loglik(MIXED)
    assert large.distribution.sf(3e9) == pytest.approx(plain.distribution.sf(3), rel=1e-6)


def test_bad_input():
    with pytest.raises(ValueError, match="phases"):
        PhaseType.fit([1, 2], phases=0)
    with pytest.raises(ValueError, match="must vary"):
        PhaseType.fit([2, 2, 2])
