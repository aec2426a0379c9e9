"""What the other packages may use beyond the public names."""

from pyactuar.copulas._base import DIMENSION, as_rows
from pyactuar.copulas._catalogue import label
from pyactuar.copulas._correlation import (
    pairs,
    parameter_count,
    structured_matrix,
    symmetric_matrix,
)
from pyactuar.copulas._cross_validation import fold_count, held_out
from pyactuar.copulas._empirical import SMOOTHINGS
from pyactuar.copulas._estimators import Estimator, why_no_density
from pyactuar.copulas._extreme_value_tests import (
    extreme_value_only,
    follows_pickands,
    max_stable,
    pickands_distance,
)
from pyactuar.copulas._families._archimedean import Generated
from pyactuar.copulas._families._nesting import NESTABLE
from pyactuar.copulas._fit import BIASED_BY_TIES, as_estimator, fit_points, narrowed
from pyactuar.copulas._goodness import Trial, empirical_distance, from_independence
from pyactuar.copulas._independence import combined, judged, shuffled, statistics, subsets_of
from pyactuar.copulas._influence import in_parameters
from pyactuar.copulas._kendall_moments import VARIANCES, moment_test
from pyactuar.copulas._multivariate import normal_draws
from pyactuar.copulas._parametric import CORRELATION, MEASURE_NAMES, Measure, Parametric
from pyactuar.copulas._pickands import as_simplex, from_exponentials, require_extreme_value
from pyactuar.copulas._pickands_process import PickandsSample
from pyactuar.copulas._probabilities import columns
from pyactuar.copulas._ranks import TIES, as_observations, count_below, ranks, tied_counts
from pyactuar.copulas._resampling import Chance, Resampling, empirical_slope
from pyactuar.copulas._sample_measures import in_lower_corner, on_one_side, student_pairs
from pyactuar.copulas._symmetry_tests import (
    exchangeable_copula,
    exchangeable_pickands,
    radially_symmetric,
)
from pyactuar.copulas._ties import ties_matter
