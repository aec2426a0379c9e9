"""Fit a Burr distribution to 200 books with a deductible and a limit, by our own likelihood."""

import numpy as np

from pyactuar.compat import actuar, stats

stats.set_seed(2)
minima = np.zeros(200)
for book in range(200):
    losses = actuar.rburr(1500, 2, 1.5, scale=1000)
    paid = losses[(losses > 100) & (losses < 5000)]
    capped = np.sum(losses >= 5000)

    def minus_loglik(logs, paid=paid, capped=capped):
        p = np.exp(logs)
        tails = actuar.pburr([100, 5000], p[0], p[1], scale=p[2], lower_tail=False, log_p=True)
        densities = actuar.dburr(paid, p[0], p[1], scale=p[2], log=True)
        return (len(paid) + capped) * tails[0] - capped * tails[1] - densities.sum()

    minima[book] = stats.optim(np.log([1, 1, 500]), minus_loglik)["value"]
print(minima.mean(), minima.max())
