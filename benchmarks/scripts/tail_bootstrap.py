"""Resample the losses, refit the tail above a threshold, and see how much its shape varies."""

import numpy as np

from pyactuar.compat import evd, stats

stats.set_seed(7)
losses = evd.rgpd(5000, 0, 2, 0.4)
shapes = np.zeros(1500)
for i in range(1500):
    shapes[i] = evd.fpot(stats.sample(losses, replace=True), 3).estimate["shape"]
print(shapes.mean(), stats.sd(shapes))
