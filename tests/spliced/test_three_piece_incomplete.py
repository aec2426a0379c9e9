"""The three-piece margin on losses under a deductible and a limit."""

import numpy as np
import pytest

from pyactuar.distributions import Pareto
from pyactuar.fitting import Losses
from pyactuar.spliced import fit_three_piece, three_piece

BODY, THRESHOLDS = Pareto(2.5, 5), (0.5, 4)
SAMPLE = three_piece(BODY, THRESHOLDS, 1.0, 3.0).rvs(2000, rng=1)


@pytest.mark.parametrize("deductible", [0.1, 1.0])
def test_exponential_tail_has_its_closed_form(deductible):
    seen = np.minimum(SAMPLE[deductible < SAMPLE], 9)
    losses = Losses.right_censored(seen, seen == 9).truncated(deductible)
    fit = fit_three_piece(losses, BODY, THRESHOLDS, tail="exponential")
    exposure, uncapped = (seen[seen > 4] - 4).sum(), ((seen > 4) & (seen < 9)).sum()
    assert fit.params["tail_scale"] == pytest.approx(exposure / uncapped, rel=1e-6)
    assert fit.converged and ("lower_rate" in fit.fixed) == (deductible > 0.5)


def test_unit_weights_change_nothing():
    plain = fit_three_piece(SAMPLE, Pareto, THRESHOLDS)
    weighted = fit_three_piece(Losses(SAMPLE, weights=np.ones(2000)), Pareto, THRESHOLDS)
    assert weighted.params == pytest.approx(plain.params, rel=1e-5, abs=1e-6)


def test_levels_need_complete_losses():
    with pytest.raises(ValueError, match="give thresholds"):
        fit_three_piece(Losses(SAMPLE).truncated(0), BODY, levels=[0.1, 0.8])
