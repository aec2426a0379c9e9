"""What the other packages may use beyond the public names."""

from pyactuar.compat._conventions import match_arg, recycle
from pyactuar.compat._declare import (
    FUNCTIONS,
    R_CLASSES,
    Call,
    RFunction,
    RObject,
    current_route,
    python_name,
    r_function,
    r_name,
    routed,
    shared_routes,
    with_named_vectors,
    without_keyword_mark,
)
from pyactuar.compat._dpqr import R_FAMILIES
from pyactuar.compat._random import Stream, current_stream, stream_at
from pyactuar.compat._scope import script_function, script_functions
