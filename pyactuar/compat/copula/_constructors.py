"""The constructors of copulas."""

from dataclasses import replace
from typing import Any

import numpy as np

from pyactuar._core.arguments import POSITIVE, REAL, as_floats
from pyactuar._core.types import Array
from pyactuar.compat._conventions import match_arg, refuse
from pyactuar.compat._declare import FUNCTIONS, Call, r_function
from pyactuar.compat.copula._objects import (
    ARCHIMEDEAN,
    PAIRS,
    STRUCTURES,
    WITH_DF,
    CopulaObject,
    FixedParam,
    as_object,
    marked,
)
from pyactuar.copulas._internal import DIMENSION, SMOOTHINGS, TIES, as_observations, parameter_count

__all__ = [
    "amhCopula",
    "archmCopula",
    "claytonCopula",
    "ellipCopula",
    "empCopula",
    "evCopula",
    "fgmCopula",
    "fhCopula",
    "frankCopula",
    "galambosCopula",
    "gumbelCopula",
    "huslerReissCopula",
    "indepCopula",
    "joeCopula",
    "lowfhCopula",
    "moCopula",
    "normalCopula",
    "plackettCopula",
    "rotCopula",
    "tCopula",
    "tawnCopula",
    "tevCopula",
    "upfhCopula",
]


def _made(family: str, dim: Any, param: Any = (), count: int = 0, **slots: Any) -> CopulaObject:
    parameters, fixed = marked("param", param)
    if parameters.size != count:
        raise ValueError(f"param must hold {count} value(s); got {parameters.size}")
    made = CopulaObject(family, int(DIMENSION.scalar("dim", dim)), parameters, **slots)
    made = made.holding(fixed) if fixed.any() or family in WITH_DF else made
    _ = made.template if np.isnan(parameters).any() else made.native  # fails on a bad parameter
    return made


def _archimedean(family: str, param: Any, dim: Any, use_indepC: Any) -> CopulaObject:
    choice = match_arg("use_indepC", str(use_indepC).upper(), ("MESSAGE", "TRUE", "FALSE"))
    made = _made(family, dim, param, 1)
    independent = made.parameters[0] == ARCHIMEDEAN[family]._INDEPENDENCE
    return _made("indep", dim) if independent and choice != "FALSE" else made


def _correlations(param: Any, dim: Any, dispstr: str) -> tuple[Any, int, str]:
    dispstr = match_arg("dispstr", dispstr, list(STRUCTURES))
    count = parameter_count(STRUCTURES[dispstr], int(DIMENSION.scalar("dim", dim)))
    rho, fixed = marked("param", param)
    if rho.size == 1 and np.isnan(rho[0]):
        rho, fixed = np.full(count, np.nan), fixed.repeat(count)
    if rho.size != count:
        raise ValueError(
            f"param must hold {count} value(s) for dispstr {dispstr!r}; got {rho.size}"
        )
    return FixedParam(rho, fixed), count, dispstr


def _with_df(param: Any, df: Any, df_fixed: bool) -> FixedParam:
    rho, fixed = marked("param", param)
    return FixedParam(np.append(rho, as_floats("df", df)), np.append(fixed, bool(df_fixed)))


@r_function("copula")
def indepCopula(dim: int = 2) -> CopulaObject:
    """See :class:`pyactuar.copulas.Independence`.

    Parameters
    ----------
    dim : int
        The number of coordinates.

    Returns
    -------
    copula
        For ``pCopula``, ``rCopula``, ``fitCopula`` and the rest.

    Examples
    --------
    >>> from pyactuar.compat import copula
    >>> round(float(copula.tau(copula.indepCopula())), 4)
    0.0
    """
    return _made("indep", dim)


@r_function("copula")
def fhCopula(family: str = "upper", dim: int = 2) -> CopulaObject:
    """The ``"upper"`` or ``"lower"`` Fréchet bound.

    Parameters
    ----------
    family : str
        Its name, or the start of that.
    dim : int
        The number of coordinates.

    Returns
    -------
    copula
        For ``pCopula``, ``rCopula``, ``fitCopula`` and the rest.

    Examples
    --------
    >>> from pyactuar.compat import copula
    >>> round(float(copula.tau(copula.fhCopula("lower"))), 4)
    -1.0
    """
    if match_arg("family", family, ("upper", "lower")) == "upper":
        return _made("upfh", dim)
    if dim != 2:
        raise ValueError(f"dim must be 2, since only then is the lower bound a copula; got {dim}")
    return _made("lowfh", dim)


@r_function("copula")
def lowfhCopula(dim: int = 2) -> CopulaObject:
    """See :class:`pyactuar.copulas.Countermonotonic`.

    Parameters
    ----------
    dim : int
        The number of coordinates.

    Returns
    -------
    copula
        For ``pCopula``, ``rCopula``, ``fitCopula`` and the rest.

    Examples
    --------
    >>> from pyactuar.compat import copula
    >>> round(float(copula.tau(copula.lowfhCopula())), 4)
    -1.0
    """
    return fhCopula("lower", dim)


@r_function("copula")
def upfhCopula(dim: int = 2) -> CopulaObject:
    """See :class:`pyactuar.copulas.Comonotonic`.

    Parameters
    ----------
    dim : int
        The number of coordinates.

    Returns
    -------
    copula
        For ``pCopula``, ``rCopula``, ``fitCopula`` and the rest.

    Examples
    --------
    >>> from pyactuar.compat import copula
    >>> round(float(copula.tau(copula.upfhCopula())), 4)
    1.0
    """
    return fhCopula("upper", dim)


@r_function("copula")
def normalCopula(param: Any = np.nan, dim: int = 2, dispstr: str = "ex") -> CopulaObject:
    """See :class:`pyactuar.copulas.Gaussian`. ``dispstr`` is ex, ar1, toep or un.

    Parameters
    ----------
    param : array_like
        The parameters. Leave them out for a fit to find, or hold some with ``fixParam``.
    dim : int
        The number of coordinates.
    dispstr : {"ex", "ar1", "toep", "un"}
        How the correlations fill the matrix.

    Returns
    -------
    copula
        For ``pCopula``, ``rCopula``, ``fitCopula`` and the rest.

    Examples
    --------
    >>> from pyactuar.compat import copula
    >>> round(float(copula.tau(copula.normalCopula(0.5))), 4)
    0.3333
    """
    rho, count, dispstr = _correlations(param, dim, dispstr)
    return _made("normal", dim, rho, count, dispstr=dispstr)


@r_function("copula")
def tCopula(
    param: Any = np.nan,
    dim: int = 2,
    dispstr: str = "ex",
    df: float = 4,
    df_fixed: bool = False,
    df_min: float = 0.01,
) -> CopulaObject:
    """See :class:`pyactuar.copulas.Student`. A fit estimates ``df`` unless ``df_fixed``.

    Parameters
    ----------
    param : array_like
        The parameters. Leave them out for a fit to find, or hold some with ``fixParam``.
    dim : int
        The number of coordinates.
    dispstr : {"ex", "ar1", "toep", "un"}
        How the correlations fill the matrix.
    df : float
        The degrees of freedom.
    df_fixed : bool
        Whether a fit leaves ``df`` as it is.
    df_min : float
        R's lower bound for ``df``. Only its default is supported.

    Returns
    -------
    copula
        For ``pCopula``, ``rCopula``, ``fitCopula`` and the rest.

    Examples
    --------
    >>> from pyactuar.compat import copula
    >>> round(float(copula.tau(copula.tCopula(0.5, df=3))), 4)
    0.3333
    """
    refuse("tCopula", df_min=POSITIVE.scalar("df_min", df_min) != 0.01)
    rho, count, dispstr = _correlations(param, dim, dispstr)
    return _made("t", dim, _with_df(rho, df, df_fixed), count + 1, dispstr=dispstr)


@r_function("copula")
def claytonCopula(param: Any = np.nan, dim: int = 2, use_indepC: str = "message") -> CopulaObject:
    """See :class:`pyactuar.copulas.Clayton`.

    Parameters
    ----------
    param : array_like
        The parameters. Leave them out for a fit to find, or hold some with ``fixParam``.
    dim : int
        The number of coordinates.
    use_indepC : {"message", "TRUE", "FALSE"}
        Unless ``"FALSE"``, a parameter at independence gives ``indepCopula``.

    Returns
    -------
    copula
        For ``pCopula``, ``rCopula``, ``fitCopula`` and the rest.

    Examples
    --------
    >>> from pyactuar.compat import copula
    >>> round(float(copula.tau(copula.claytonCopula(2))), 4)
    0.5
    """
    return _archimedean("clayton", param, dim, use_indepC)


@r_function("copula")
def frankCopula(param: Any = np.nan, dim: int = 2, use_indepC: str = "message") -> CopulaObject:
    """See :class:`pyactuar.copulas.Frank`.

    Parameters
    ----------
    param : array_like
        The parameters. Leave them out for a fit to find, or hold some with ``fixParam``.
    dim : int
        The number of coordinates.
    use_indepC : {"message", "TRUE", "FALSE"}
        Unless ``"FALSE"``, a parameter at independence gives ``indepCopula``.

    Returns
    -------
    copula
        For ``pCopula``, ``rCopula``, ``fitCopula`` and the rest.

    Examples
    --------
    >>> from pyactuar.compat import copula
    >>> round(float(copula.tau(copula.frankCopula(5))), 4)
    0.4567
    """
    return _archimedean("frank", param, dim, use_indepC)


@r_function("copula")
def gumbelCopula(param: Any = np.nan, dim: int = 2, use_indepC: str = "message") -> CopulaObject:
    """See :class:`pyactuar.copulas.Gumbel`.

    Parameters
    ----------
    param : array_like
        The parameters. Leave them out for a fit to find, or hold some with ``fixParam``.
    dim : int
        The number of coordinates.
    use_indepC : {"message", "TRUE", "FALSE"}
        Unless ``"FALSE"``, a parameter at independence gives ``indepCopula``.

    Returns
    -------
    copula
        For ``pCopula``, ``rCopula``, ``fitCopula`` and the rest.

    Examples
    --------
    >>> from pyactuar.compat import copula
    >>> round(float(copula.tau(copula.gumbelCopula(2))), 4)
    0.5
    """
    return _archimedean("gumbel", param, dim, use_indepC)


@r_function("copula")
def joeCopula(param: Any = np.nan, dim: int = 2, use_indepC: str = "message") -> CopulaObject:
    """See :class:`pyactuar.copulas.Joe`.

    Parameters
    ----------
    param : array_like
        The parameters. Leave them out for a fit to find, or hold some with ``fixParam``.
    dim : int
        The number of coordinates.
    use_indepC : {"message", "TRUE", "FALSE"}
        Unless ``"FALSE"``, a parameter at independence gives ``indepCopula``.

    Returns
    -------
    copula
        For ``pCopula``, ``rCopula``, ``fitCopula`` and the rest.

    Examples
    --------
    >>> from pyactuar.compat import copula
    >>> round(float(copula.tau(copula.joeCopula(2))), 4)
    0.3551
    """
    return _archimedean("joe", param, dim, use_indepC)


@r_function("copula")
def amhCopula(param: Any = np.nan, dim: int = 2, use_indepC: str = "message") -> CopulaObject:
    """See :class:`pyactuar.copulas.AliMikhailHaq`.

    Parameters
    ----------
    param : array_like
        The parameters. Leave them out for a fit to find, or hold some with ``fixParam``.
    dim : int
        The number of coordinates.
    use_indepC : {"message", "TRUE", "FALSE"}
        Unless ``"FALSE"``, a parameter at independence gives ``indepCopula``.

    Returns
    -------
    copula
        For ``pCopula``, ``rCopula``, ``fitCopula`` and the rest.

    Examples
    --------
    >>> from pyactuar.compat import copula
    >>> round(float(copula.tau(copula.amhCopula(1))), 4)
    0.3333
    """
    return _archimedean("amh", param, dim, use_indepC)


@r_function("copula")
def huslerReissCopula(param: Any = np.nan) -> CopulaObject:
    """See :class:`pyactuar.copulas.HuslerReiss`.

    Parameters
    ----------
    param : array_like
        The parameters. Leave them out for a fit to find, or hold some with ``fixParam``.

    Returns
    -------
    copula
        For ``pCopula``, ``rCopula``, ``fitCopula`` and the rest.

    Examples
    --------
    >>> from pyactuar.compat import copula
    >>> round(float(copula.lambda_(copula.huslerReissCopula(1))["upper"]), 4)
    0.3173
    """
    return _made("huslerReiss", 2, param, 1)


@r_function("copula")
def galambosCopula(param: Any = np.nan) -> CopulaObject:
    """See :class:`pyactuar.copulas.Galambos`.

    Parameters
    ----------
    param : array_like
        The parameters. Leave them out for a fit to find, or hold some with ``fixParam``.

    Returns
    -------
    copula
        For ``pCopula``, ``rCopula``, ``fitCopula`` and the rest.

    Examples
    --------
    >>> from pyactuar.compat import copula
    >>> round(float(copula.lambda_(copula.galambosCopula(1))["upper"]), 4)
    0.5
    """
    return _made("galambos", 2, param, 1)


@r_function("copula")
def tawnCopula(param: Any = np.nan) -> CopulaObject:
    """See :class:`pyactuar.copulas.Tawn`.

    Parameters
    ----------
    param : array_like
        The parameters. Leave them out for a fit to find, or hold some with ``fixParam``.

    Returns
    -------
    copula
        For ``pCopula``, ``rCopula``, ``fitCopula`` and the rest.

    Examples
    --------
    >>> from pyactuar.compat import copula
    >>> round(float(copula.tau(copula.tawnCopula(1))), 4)
    0.4184
    """
    return _made("tawn", 2, param, 1)


@r_function("copula")
def tevCopula(param: Any = np.nan, df: float = 4, df_fixed: bool = False) -> CopulaObject:
    """See :class:`pyactuar.copulas.ExtremalT`. A fit estimates ``df`` unless ``df_fixed``.

    Parameters
    ----------
    param : array_like
        The parameters. Leave them out for a fit to find, or hold some with ``fixParam``.
    df : float
        The degrees of freedom.
    df_fixed : bool
        Whether a fit leaves ``df`` as it is.

    Returns
    -------
    copula
        For ``pCopula``, ``rCopula``, ``fitCopula`` and the rest.

    Examples
    --------
    >>> from pyactuar.compat import copula
    >>> round(float(copula.lambda_(copula.tevCopula(0.5))["upper"]), 4)
    0.2532
    """
    return _made("tev", 2, _with_df(param, df, df_fixed), 2)


@r_function("copula")
def moCopula(param: Any = (np.nan, np.nan), dim: int = 2) -> CopulaObject:
    """See :class:`pyactuar.copulas.MarshallOlkin`. ``param`` holds its alpha and beta.

    Parameters
    ----------
    param : array_like
        The parameters. Leave them out for a fit to find, or hold some with ``fixParam``.
    dim : int
        The number of coordinates.

    Returns
    -------
    copula
        For ``pCopula``, ``rCopula``, ``fitCopula`` and the rest.

    Examples
    --------
    >>> from pyactuar.compat import copula
    >>> round(float(copula.tau(copula.moCopula([0.2, 0.7]))), 4)
    0.1842
    """
    if dim != 2:
        raise ValueError(f"dim must be 2 for a moCopula; got {dim}")
    return _made("mo", 2, param, 2)


@r_function("copula")
def plackettCopula(param: Any = np.nan) -> CopulaObject:
    """See :class:`pyactuar.copulas.Plackett`.

    Parameters
    ----------
    param : array_like
        The parameters. Leave them out for a fit to find, or hold some with ``fixParam``.

    Returns
    -------
    copula
        For ``pCopula``, ``rCopula``, ``fitCopula`` and the rest.

    Examples
    --------
    >>> from pyactuar.compat import copula
    >>> round(float(copula.tau(copula.plackettCopula(2.5))), 4)
    0.2014
    """
    return _made("plackett", 2, param, 1)


@r_function("copula")
def fgmCopula(param: Any = np.nan, dim: int = 2) -> CopulaObject:
    """See :class:`pyactuar.copulas.FGM` and :class:`pyactuar.copulas.MultivariateFGM`.

    Parameters
    ----------
    param : array_like
        The parameters. Leave them out for a fit to find, or hold some with ``fixParam``.
    dim : int
        The number of coordinates.

    Returns
    -------
    copula
        For ``pCopula``, ``rCopula``, ``fitCopula`` and the rest.

    Examples
    --------
    >>> from pyactuar.compat import copula
    >>> round(float(copula.tau(copula.fgmCopula(0.9))), 4)
    0.2
    """
    size = int(DIMENSION.scalar("dim", dim))
    count = 2**size - size - 1
    is_blank = 1 < count < 5000 and np.size(param) == 1 and np.isnan(param).all()
    return _made("fgm", size, np.full(count, np.nan) if is_blank else param, count)


@r_function("copula")
def archmCopula(
    family: str, param: Any = np.nan, dim: int = 2, use_indepC: str = "message"
) -> CopulaObject:
    """An Archimedean copula by the name of its family.

    Parameters
    ----------
    family : str
        Its name, or the start of that.
    param : array_like
        The parameters. Leave them out for a fit to find, or hold some with ``fixParam``.
    dim : int
        The number of coordinates.
    use_indepC : {"message", "TRUE", "FALSE"}
        Unless ``"FALSE"``, a parameter at independence gives ``indepCopula``.

    Returns
    -------
    copula
        For ``pCopula``, ``rCopula``, ``fitCopula`` and the rest.

    Examples
    --------
    >>> from pyactuar.compat import copula
    >>> round(float(copula.tau(copula.archmCopula("clayton", 2))), 4)
    0.5
    """
    return _archimedean(
        match_arg("family", family.lower(), list(ARCHIMEDEAN)), param, dim, use_indepC
    )


@r_function("copula")
def ellipCopula(
    family: str = "normal",
    param: Any = np.nan,
    dim: int = 2,
    dispstr: str = "ex",
    df: float = 4,
    **options: Any,
) -> CopulaObject:
    """A ``"normal"`` or ``"t"`` copula.

    Parameters
    ----------
    family : str
        Its name, or the start of that.
    param : array_like
        The parameters. Leave them out for a fit to find, or hold some with ``fixParam``.
    dim : int
        The number of coordinates.
    dispstr : {"ex", "ar1", "toep", "un"}
        How the correlations fill the matrix.
    df : float
        The degrees of freedom.
    **options : optional
        Further arguments for the family's constructor.

    Returns
    -------
    copula
        For ``pCopula``, ``rCopula``, ``fitCopula`` and the rest.

    Examples
    --------
    >>> from pyactuar.compat import copula
    >>> round(float(copula.tau(copula.ellipCopula("t", 0.5))), 4)
    0.3333
    """
    if match_arg("family", family, ("normal", "t")) == "t":
        return tCopula(param, dim, dispstr, df, **options)
    return normalCopula(param, dim, dispstr, **options)


@r_function("copula")
def evCopula(family: str, param: Any = np.nan, dim: int = 2) -> CopulaObject:
    """A ``"galambos"``, ``"gumbel"``, ``"huslerReiss"``, ``"tawn"`` or ``"tev"`` copula.

    Parameters
    ----------
    family : str
        Its name, or the start of that.
    param : array_like
        The parameters. Leave them out for a fit to find, or hold some with ``fixParam``.
    dim : int
        The number of coordinates.

    Returns
    -------
    copula
        For ``pCopula``, ``rCopula``, ``fitCopula`` and the rest.

    Examples
    --------
    >>> from pyactuar.compat import copula
    >>> round(float(copula.tau(copula.evCopula("gumbel", 2))), 4)
    0.5
    """
    family = match_arg("family", family, ("galambos", "gumbel", "huslerReiss", "tawn", "tev"))
    if family == "gumbel":
        return gumbelCopula(param, dim)
    if dim != 2:
        raise ValueError(f"dim must be 2 for the family {family!r}; got {dim}")
    return tevCopula(param) if family == "tev" else _made(family, 2, param, 1)


@r_function("copula")
def empCopula(
    X: Any, smoothing: str = "none", offset: float = 0, ties_method: str = "max"
) -> CopulaObject:
    """See :class:`pyactuar.copulas.EmpiricalCopula`. The cdf divides by n + ``offset``.

    Parameters
    ----------
    X : array_like
        The sample, with one row for each observation.
    smoothing : {"none", "beta", "checkerboard"}
        How each rank is spread.
    offset : float
        Added to n in the divisor.
    ties_method : str
        How tied values are ranked, as in ``pobs``.

    Returns
    -------
    copula
        For ``pCopula``, ``rCopula``, ``fitCopula`` and the rest.

    Examples
    --------
    >>> from pyactuar.compat import copula
    >>> round(float(copula.pCopula([0.5, 0.5], copula.empCopula([[1, 1], [2, 3], [3, 2]]))), 4)
    0.3333
    """
    smoothing = match_arg("smoothing", smoothing, (*SMOOTHINGS, "schaake.shuffle"))
    ties = match_arg("ties_method", ties_method, TIES)
    refuse(
        "empCopula",
        **{"schaake.shuffle": smoothing not in SMOOTHINGS, "random ties_method": ties == "random"},
    )
    sample = as_observations("X", X).copy()
    slots: dict[str, Any] = {
        "smoothing": smoothing,
        "offset": REAL.scalar("offset", offset),
        "ties_method": ties,
    }
    return _made("emp", sample.shape[1], X=sample, **slots)


@r_function("copula")
def rotCopula(copula: CopulaObject, flip: Any = True) -> CopulaObject:
    """See :class:`pyactuar.copulas.Rotated`.

    Parameters
    ----------
    copula : copula
        From a constructor such as ``gumbelCopula``.
    flip : bool or sequence of bool
        The coordinates in which U becomes 1 - U.

    Returns
    -------
    copula
        For ``pCopula``, ``rCopula``, ``fitCopula`` and the rest.

    Examples
    --------
    >>> from pyactuar.compat import copula
    >>> round(float(copula.tau(copula.rotCopula(copula.gumbelCopula(2), [True, False]))), 4)
    -0.5
    """
    refuse("rotCopula", **{"a nested copula": as_object(copula).family == "nac"})
    flips = np.array(copula.template.rotated(flip).flip)
    return replace(copula, flip=flips)


def with_free(copula: CopulaObject, values: Any, df_fixed: bool | None = None) -> CopulaObject:
    """The copula with other free parameters. Any that are left over stay as they were."""
    given, parameters = np.ravel(as_floats("param", values)), copula.parameters.copy()
    parameters[np.flatnonzero(copula.is_free)[: given.size]] = given
    fixed = ~copula.is_free | (np.array(copula.param_names) == "df") & bool(df_fixed)
    return rebuilt(copula, parameters, fixed)


def rebuilt(copula: CopulaObject, parameters: Array, fixed: Array) -> CopulaObject:
    """A copula of the same form, made by its constructor so that R can use it."""
    if not parameters.size and copula._origin:
        return copula
    values, family = parameters.tolist(), copula.family
    options: dict[str, Any] = {} if family in PAIRS.keys() - {"fgm"} else {"dim": copula.dimension}
    if family in ARCHIMEDEAN:
        options["use_indepC"] = "FALSE"
    if copula.dispstr:
        options["dispstr"] = copula.dispstr
    if family in WITH_DF:
        options |= {"df": values.pop(), "df_fixed": bool(fixed[-1])}
    if copula.parts:
        pieces = copula.split(parameters)
        parts = list(map(rebuilt, copula.parts, pieces, copula.split(fixed)))
        made = remade(f"{family}Copula", *([parts] if family == "mix" else parts), pieces[-1])
    else:
        made = remade(f"{family}Copula", *[values] * bool(values), **options)
    if (made.is_free == fixed).any():
        made = remade("set_fixedParam", made, fixed.tolist())
    return made if copula.flip is None else remade("rotCopula", made, copula.flip.tolist())


def remade(constructor: str, *args: Any, **kwargs: Any) -> Any:
    return Call(FUNCTIONS[f"copula.{constructor}"], args, kwargs).run_native()
