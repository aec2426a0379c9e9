"""R's Archimedean generators, the nested copulas made of them, and Kendall's distribution."""

from dataclasses import dataclass, field, replace
from functools import cached_property
from typing import Any, Self

import numpy as np

from pyactuar import copulas
from pyactuar._core.arguments import REAL, WHOLE, Domain, as_floats
from pyactuar._core.types import Array, Numbers, Rng
from pyactuar.compat._conventions import match_arg, refuse
from pyactuar.compat._declare import RObject, r_function
from pyactuar.compat._random import generator_for
from pyactuar.compat.copula._constructors import remade
from pyactuar.compat.copula._functions import as_matrix, elementwise, generated, on_complete_rows
from pyactuar.compat.copula._objects import ARCHIMEDEAN, CopulaObject, as_object

__all__ = [
    "beta_",
    "copAMH",
    "copClayton",
    "copFrank",
    "copGumbel",
    "copJoe",
    "dK",
    "diPsi",
    "getAcop",
    "htrafo",
    "onacopula",
    "onacopulaL",
    "opower",
    "pK",
    "pnacopula",
    "qK",
    "rK",
    "rnacopula",
]

_NAMES = ("AMH", "Clayton", "Frank", "Gumbel", "Joe")
_QUANTILE_METHODS = ("default", "simple", "sort", "discrete", "monoH.FC")


@dataclass(frozen=True, eq=False)
class Acopula(RObject):
    """A family of generators, such as ``copClayton``, with a ``theta`` once one is set."""

    r_class = "acopula"

    name: str
    theta: float = np.nan
    thetabase: float | None = None

    @property
    def family(self) -> Any:
        """The native class; for an outer power, the copula that is raised to it."""
        family = ARCHIMEDEAN[self.name.removeprefix("opower:").lower()]
        return family if self.thetabase is None else family(self.thetabase)

    def at(self, theta: float) -> Self:
        made = replace(self, theta=float(theta))
        if not np.isnan(theta):
            made.native(2)  # fails on a bad parameter
        return made

    @property
    def pair(self) -> CopulaObject:
        """The copula of two coordinates, whose measures of dependence are the generator's."""
        if self.thetabase is None:
            return CopulaObject(self.name.lower(), 2, np.array([self.theta]))
        return NestedObject.of(self, (self.theta, (1, 2), ()))

    def native(self, dim: Any) -> Any:
        """The copula in this many dimensions."""
        if np.isnan(self.theta):
            raise ValueError(f"this {self.name} generator has no theta: give it one with setTheta")
        if self.thetabase is None:
            return self.family(self.theta, dim)
        return copulas.OuterPower(replace(self.family, dim=dim), self.theta)


@dataclass(frozen=True, eq=False, kw_only=True)
class NestedObject(CopulaObject):
    """What ``onacopula`` returns. ``copula`` is the outermost generator.

    ``nesting`` is (theta, components, children), with components counted from 1.
    """

    r_class = "outer_nacopula"

    copula: Acopula
    nesting: tuple[Any, ...] = field(compare=False)
    outline: str = ""

    @classmethod
    def of(cls, generator: Acopula, nesting: tuple[Any, ...]) -> Self:
        def size(node: Any) -> int:
            return len(node[1]) + sum(map(size, node[2]))

        root = remade("setTheta", generator, nesting[0])
        return cls("nac", size(nesting), copula=root, nesting=nesting, outline=repr(nesting))

    @classmethod
    def _from_r(cls, values: dict[str, Any]) -> Self:
        def node(items: Any) -> Any:
            return items[0]["theta"], items[0]["comp"], list(map(node, items[1:]))

        generator = values["copula"]
        family = remade("getAcop", generator.name.removeprefix("opower:"))
        if generator.thetabase is not None:
            family = remade("opower", family, generator.thetabase)
        return cls.of(family, _tidy(node(values["groups"])))

    @cached_property
    def native(self) -> copulas.Copula:
        def from_zero(node: Any) -> Any:
            return node[0], [j - 1 for j in node[1]], list(map(from_zero, node[2]))

        if not self.nesting[2]:
            return self.copula.native(self.dimension)
        return copulas.NestedArchimedean(self.copula.family, from_zero(self.nesting))

    @property
    def template(self) -> Any:
        return self.native


def _as_generator(name: str, value: Any) -> Acopula:
    if not isinstance(value, Acopula):
        raise ValueError(f"{name} must be a generator such as copClayton; got {value!r}")
    return value


@r_function("copula")
def getAcop(family: Any) -> Acopula:
    """The generators of a family, given by its name, its initial or one of its copulas.

    Parameters
    ----------
    family : str or generator
        A name such as ``"Clayton"`` or ``"C"``, or ``copClayton`` and the like.

    Returns
    -------
    generator
        Without a parameter, unless it was given one.

    Examples
    --------
    >>> from pyactuar.compat import copula
    >>> copula.getAcop("C").name
    'Clayton'
    """
    if isinstance(family, Acopula):
        return replace(family)
    name = family.family if isinstance(family, CopulaObject) else family
    return Acopula(match_arg("family", {n.lower(): n for n in _NAMES}.get(name, name), _NAMES))


copAMH, copClayton, copFrank, copGumbel, copJoe = (remade("getAcop", name) for name in _NAMES)


@r_function("copula")
def opower(copbase: Acopula, thetabase: float) -> Acopula:
    """The generators that are powers of one. See :class:`pyactuar.copulas.OuterPower`.

    Parameters
    ----------
    copbase : generator
        One of the five families, such as ``copClayton``.
    thetabase : float
        The parameter at which it is held.

    Returns
    -------
    generator
        Its theta is the power.

    Examples
    --------
    >>> from pyactuar.compat import copula
    >>> powers = copula.opower(copula.copClayton, 2)
    >>> float(copula.tau(copula.onacopulaL(powers, [2, [1, 2]])))
    0.75
    """
    if _as_generator("copbase", copbase).thetabase is not None:
        raise ValueError("copbase must be one of the five families, and not itself an outer power")
    made = Acopula(f"opower:{copbase.name}", thetabase=REAL.scalar("thetabase", thetabase))
    made.at(1.0)  # fails on a bad parameter
    return made


def _tidy(node: Any) -> tuple[Any, ...]:
    items: Any = list(node.values()) if isinstance(node, dict) else node
    if not isinstance(items, list | tuple) or len(items) not in (2, 3):
        raise ValueError(f"the nesting must be [theta, components, children]; got {node!r}")
    comp = WHOLE.check("the components", () if items[1] is None else items[1])
    children: Any = items[2] if len(items) == 3 and items[2] is not None else ()
    if len(children) and np.isscalar(children[0]):  # a single child needs no list
        children = [children]
    theta = as_floats("theta", items[0]).item()
    return theta, tuple(comp.astype(int).ravel().tolist()), tuple(map(_tidy, children))


@r_function("copula", r="copula_nested")
def onacopulaL(family: Any, nacList: Any) -> NestedObject:
    """A nested Archimedean copula. See :class:`pyactuar.copulas.NestedArchimedean`.

    Parameters
    ----------
    family : str or generator
        A name such as ``"Clayton"`` or ``"C"``, or a generator such as ``copClayton``.
    nacList : list
        ``[theta, components, children]``. Components count from 1, and each child has this form.

    Returns
    -------
    copula
        For ``pCopula``, ``dCopula``, ``rCopula`` and ``prob``.

    Examples
    --------
    >>> from pyactuar.compat import copula
    >>> book = copula.onacopulaL("Gumbel", [1.25, 1, [[2, [2, 3]]]])
    >>> book.native.kendall_tau((1, 2))
    0.5
    """

    def walk(node: Any) -> list[Any]:
        return [node, *(inner for child in node[2] for inner in walk(child))]

    generator = family if isinstance(family, Acopula) else remade("getAcop", family)
    made = NestedObject.of(generator, _tidy(nacList))
    found = sorted(j for node in walk(made.nesting) for j in node[1])
    if found != list(range(1, len(found) + 1)):
        raise ValueError(f"the nesting must hold each component once, from 1; got {found}")
    if not any(np.isnan(node[0]) for node in walk(made.nesting)):
        _ = made.native  # fails on an invalid nesting
    return made


@r_function("copula", r="copula_nested")
def onacopula(family: Any, nacStructure: Any) -> NestedObject:
    """As :func:`onacopulaL`. R's ``C(2, 1, C(3, 2:3))`` is written ``(2, 1, (3, [2, 3]))``.

    Parameters
    ----------
    family : str or generator
        A name such as ``"Clayton"`` or ``"C"``, or ``copClayton`` and the like.
    nacStructure : tuple
        ``(theta, components, children)``, with components counted from 1.

    Returns
    -------
    copula
        For ``pCopula``, ``rCopula``, ``fitCopula`` and the rest.

    Examples
    --------
    >>> from pyactuar.compat import copula
    >>> nested = copula.onacopula("Clayton", (1, 1, (3, [2, 3])))
    >>> nested.dimension
    3
    """
    return onacopulaL.declaration.native(family, nacStructure)  # type: ignore[attr-defined]


@r_function("copula", r="copula_nested_p")
def pnacopula(x: CopulaObject, u: Any) -> Numbers:
    """``pCopula`` with the copula first.

    Parameters
    ----------
    x : copula
        From a constructor such as ``gumbelCopula`` or ``onacopula``.
    u : array_like
        A point of the unit cube, or one in each row.

    Returns
    -------
    ndarray
        One value for each point.

    Examples
    --------
    >>> from pyactuar.compat import copula
    >>> nested = copula.onacopula("Clayton", (1, 1, (3, [2, 3])))
    >>> round(float(copula.pnacopula(nested, [0.5, 0.5, 1])), 4)
    0.3333
    """
    return remade("pCopula", u, x)


@r_function("copula", r="copula_nested_r", kind="sampler")
def rnacopula(n: int, copula: CopulaObject, *, rng: Rng = None) -> Array:
    """A matrix of ``n`` draws from a nested copula.

    Parameters
    ----------
    n : int
        The number of draws.
    copula : copula
        From a constructor such as ``gumbelCopula``.
    rng : int or Generator, optional
        The source of random numbers.

    Returns
    -------
    ndarray
        One draw in each row.

    Examples
    --------
    >>> from pyactuar.compat import copula
    >>> nested = copula.onacopula("Clayton", (1, 1, (3, [2, 3])))
    >>> copula.rnacopula(5, nested, rng=1).shape
    (5, 3)
    """
    return remade("rCopula", n, copula, rng=rng)


@r_function("copula")
def diPsi(copula: CopulaObject, u: Any, degree: int = 1, log: bool = False) -> Numbers:
    """The first or second derivative of ``iPsi``, or the logarithm of its absolute value.

    Parameters
    ----------
    copula : copula
        From a constructor such as ``gumbelCopula``.
    u : array_like
        Points in [0, 1].
    degree : {1, 2}
        Which derivative.
    log : bool
        Whether to return logarithms.

    Returns
    -------
    ndarray
        One value for each point.

    Examples
    --------
    >>> from pyactuar.compat import copula
    >>> round(float(copula.diPsi(copula.claytonCopula(1), 0.5)), 4)
    -4.0
    """
    order = int(Domain(1, 2, "[]", integer=True).scalar("degree", degree))
    values = elementwise(lambda x: generated(copula).generator_derivative(x, order), "u", u)
    with np.errstate(divide="ignore"):
        return np.log(abs(values)) if log else values


def _in_dimension(function: str, copula: Any, d: Any, n_MC: int = 0) -> Any:
    refuse(function, n_MC=bool(n_MC))
    return _as_generator("copula", copula).native(d)


@r_function("copula")
def pK(u: Any, copula: Acopula, d: int, n_MC: int = 0, log_p: bool = False) -> Numbers:
    """Kendall's distribution function, P(C(U) <= u), of a generator in ``d`` dimensions.

    Parameters
    ----------
    u : array_like
        Points in [0, 1].
    copula : generator
        With a parameter, as from ``setTheta(copClayton, 2)``.
    d : int
        The number of coordinates.
    n_MC : int
        Must be 0: derivatives are exact, and never simulated.
    log_p : bool
        Whether probabilities and densities are logarithms.

    Returns
    -------
    ndarray
        One value for each point.

    Examples
    --------
    >>> from pyactuar.compat import copula
    >>> round(float(copula.pK(0.3, copula.setTheta(copula.copClayton, 1), 3)), 9)
    0.657
    """
    cdf = np.asarray if d == 1 else _in_dimension("pK", copula, d, n_MC).kendall_cdf
    with np.errstate(divide="ignore"):
        return (np.log if log_p else np.asarray)(elementwise(cdf, "u", u))


@r_function("copula")
def dK(u: Any, copula: Acopula, d: int, n_MC: int = 0, log_p: bool = False) -> Numbers:
    """The density of Kendall's distribution.

    Parameters
    ----------
    u : array_like
        Points in [0, 1].
    copula : generator
        With a parameter, as from ``setTheta(copClayton, 2)``.
    d : int
        The number of coordinates.
    n_MC : int
        Must be 0: derivatives are exact, and never simulated.
    log_p : bool
        Whether probabilities and densities are logarithms.

    Returns
    -------
    ndarray
        One value for each point.

    Examples
    --------
    >>> from pyactuar.compat import copula
    >>> clayton = copula.setTheta(copula.copClayton, 1)
    >>> round(float(copula.dK(0.25, clayton, 2)), 4)
    1.5
    """
    pdf = np.ones_like if d == 1 else _in_dimension("dK", copula, d, n_MC).kendall_pdf
    with np.errstate(divide="ignore"):
        return (np.log if log_p else np.asarray)(elementwise(pdf, "u", u))


@r_function("copula")
def qK(
    p: Any,
    copula: Acopula,
    d: int,
    n_MC: int = 0,
    log_p: bool = False,
    method: str = "default",
    u_grid: Any = None,
    xtraChecks: bool = False,
    tol: float | None = None,
) -> Numbers:
    """The quantiles of Kendall's distribution, to full precision where R interpolates.

    Parameters
    ----------
    p : array_like
        Probabilities.
    copula : generator
        With a parameter, as from ``setTheta(copClayton, 2)``.
    d : int
        The number of coordinates.
    n_MC : int
        Must be 0: derivatives are exact, and never simulated.
    log_p : bool
        Whether probabilities and densities are logarithms.
    method : str
        R's way of finding quantiles. All but ``"discrete"`` give the exact ones.
    u_grid : array_like, optional
        Accepted as in R; no grid is needed.
    xtraChecks : bool
        Accepted as in R; it cannot change the result.
    tol : float, optional
        Accepted as in R; roots are found to full precision.

    Returns
    -------
    ndarray
        One value for each point.

    Examples
    --------
    >>> from pyactuar.compat import copula
    >>> clayton = copula.setTheta(copula.copClayton, 1)
    >>> round(float(copula.qK(0.75, clayton, 2)), 4)
    0.5
    """
    refuse(
        "qK", **{'method "discrete"': match_arg("method", method, _QUANTILE_METHODS) == "discrete"}
    )
    ppf = np.asarray if d == 1 else _in_dimension("qK", copula, d, n_MC).kendall_ppf
    return elementwise(ppf, "p", np.exp(as_floats("p", p)) if log_p else p)


@r_function("copula", kind="sampler", shape="vector")
def rK(n: int, copula: Any, d: int | None = None, *, rng: Rng = None) -> Array:
    """Draws of C(U), for a generator in ``d`` dimensions or for a nested copula.

    Parameters
    ----------
    n : int
        The number of draws.
    copula : generator
        With a parameter, as from ``setTheta(copClayton, 2)``.
    d : int
        The number of coordinates.
    rng : int or Generator, optional
        The source of random numbers.

    Returns
    -------
    ndarray
        Values in [0, 1].

    Examples
    --------
    >>> from pyactuar.compat import copula
    >>> clayton = copula.setTheta(copula.copClayton, 1)
    >>> copula.rK(5, clayton, 2, rng=1).shape
    (5,)
    """
    native = copula.native if isinstance(copula, CopulaObject) else _in_dimension("rK", copula, d)
    return native.cdf(native.rvs(n, generator_for("rK", rng)))


@r_function("copula", r="copula_hering_hofert", r_names={"include_K": "include.K"})
def htrafo(
    u: Any,
    copula: CopulaObject,
    include_K: bool = True,
    n_MC: int = 0,
    inverse: bool = False,
    method: str = "default",
    u_grid: Any = None,
    tol: float | None = None,
) -> Array:
    """Hering and Hofert's transform to independent uniforms, or its exact inverse.

    Parameters
    ----------
    u : array_like
        A point of the unit cube, or one in each row.
    copula : copula
        From a constructor such as ``gumbelCopula``.
    include_K : bool
        Whether to keep the last column, which comes from Kendall's distribution.
    n_MC : int
        Must be 0: derivatives are exact, and never simulated.
    inverse : bool
        Whether to turn independent uniforms into draws instead.
    method : str
        R's way of finding quantiles. All but ``"discrete"`` give the exact ones.
    u_grid : array_like, optional
        Accepted as in R; no grid is needed.
    tol : float, optional
        Accepted as in R; roots are found to full precision.

    Returns
    -------
    ndarray
        A row for each point.

    Examples
    --------
    >>> from pyactuar.compat import copula
    >>> copula.htrafo([0.5, 0.5], copula.claytonCopula(1)).round(4).tolist()
    [[0.5, 0.5556]]
    """
    discrete = match_arg("method", method, _QUANTILE_METHODS) == "discrete"
    refuse("htrafo", n_MC=bool(n_MC), **{'method "discrete"': discrete})
    points = as_matrix("u", u, as_object(copula).dimension)
    found = on_complete_rows(lambda x: generated(copula).hering_hofert(x, inverse), points)
    return found if include_K or inverse else found[:, :-1]


@r_function("copula")
def beta_(cop: Acopula, theta: Any, d: int, scaling: bool = False) -> Numbers:
    """Blomqvist's beta; with ``scaling``, the chance that all fall on one side of the median.

    Parameters
    ----------
    cop : generator
        A family such as ``copClayton``.
    theta : array_like
        Values of the generator's parameter.
    d : int
        The number of coordinates.
    scaling : bool
        Whether to return the plain probability instead of beta.

    Returns
    -------
    float or ndarray
        One value for each theta.

    Examples
    --------
    >>> from pyactuar.compat import copula
    >>> round(float(copula.beta_(copula.copClayton, 1, 2)), 4)
    0.3333
    """
    family, thetas = _as_generator("cop", cop), np.ravel(REAL.check("theta", theta))
    beta = np.array([family.at(value).native(d).blomqvist_beta() for value in thetas])
    return beta + (1 - beta) * 2.0 ** (1 - d) if scaling else beta
