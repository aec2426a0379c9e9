"""The dental claims of :mod:`pyactuar.datasets`, in the form that R gives them."""

from pyactuar import datasets
from pyactuar.compat._declare import routed
from pyactuar.compat.actuar._fitting._grouped import grouped_data
from pyactuar.fitting import GroupedData

dental = datasets.dental()["claim"].to_numpy(dtype=float)
dental.flags.writeable = False

_groups = GroupedData.from_frame(datasets.gdental())
with routed(None):  # the import may happen inside a cross-check
    gdental = grouped_data(cj=_groups.boundaries, nj=_groups.counts)
