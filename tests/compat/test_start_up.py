"""A script loads pandas and the parts of SciPy only if it uses them."""

import subprocess
import sys

SCRIPT = """
import sys
from pyactuar.compat import actuar, evd, fitdistrplus, stats

def show():
    print(*(name for name in ("pandas", "scipy.special", "scipy.optimize") if name in sys.modules))

stats.set_seed(1)
x = actuar.rpareto(100, 2, stats.rgamma(1, 2))
stats.rlnorm(1000), stats.rnbinom(1000, 2, 0.1)
stats.sd(stats.sample(x)), stats.optim([1], lambda p: -stats.dexp(x, p, log=True).sum())
show()
fitdistrplus.fitdist(x, "gamma"), evd.fpot(x, 0)
show()
"""


def test_a_simulation_loads_neither_and_a_plain_fit_no_optimiser():
    done = subprocess.run([sys.executable, "-c", SCRIPT], capture_output=True, text=True)
    assert done.stdout.splitlines() == ["", "pandas scipy.special"], done.stderr


def test_looking_for_a_name_that_is_not_there_loads_no_part_of_the_package():
    script = (
        "import sys; from pyactuar.compat import stats; print(hasattr(stats, 'dllogis'), "
        "*(name for name in sys.modules if name.startswith('pyactuar.compat.stats.')))"
    )
    done = subprocess.run([sys.executable, "-c", script], capture_output=True, text=True)
    assert done.stdout.split() == ["False"], done.stderr
