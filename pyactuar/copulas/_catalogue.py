"""The families that can be fitted, by name."""

from dataclasses import fields
from typing import Any

from pyactuar._core.arguments import choose
from pyactuar._core.types import Array
from pyactuar.copulas._base import Copula
from pyactuar.copulas._correlation import pairs
from pyactuar.copulas._families._algebraic import FGM, Plackett
from pyactuar.copulas._families._asymmetric import (
    AsymmetricGalambos,
    AsymmetricLogistic,
    AsymmetricMixed,
)
from pyactuar.copulas._families._bilogistic import Bilogistic, ColesTawn, NegativeBilogistic
from pyactuar.copulas._families._bounds import Independence
from pyactuar.copulas._families._clayton import Clayton
from pyactuar.copulas._families._elliptical import Elliptical, Gaussian, Student
from pyactuar.copulas._families._extreme_value import Galambos, HuslerReiss
from pyactuar.copulas._families._gumbel import Gumbel
from pyactuar.copulas._families._joe import Joe
from pyactuar.copulas._families._khoudraji import Khoudraji, MarshallOlkin
from pyactuar.copulas._families._mixture import CopulaMixture
from pyactuar.copulas._families._multivariate_fgm import MultivariateFGM
from pyactuar.copulas._families._multivariate_logistic import MultivariateLogistic
from pyactuar.copulas._families._nested import NestedArchimedean
from pyactuar.copulas._families._nesting import NESTABLE
from pyactuar.copulas._families._outer_power import OuterPower
from pyactuar.copulas._families._polylogarithmic import AliMikhailHaq, Frank
from pyactuar.copulas._families._tawn_and_t import ExtremalT, Tawn
from pyactuar.copulas._ranks import correlation_matrix
from pyactuar.copulas._rotated import Rotated

FAMILIES: dict[str, Any] = {
    "independence": Independence,
    "gaussian": Gaussian,
    "student": Student,
    "clayton": Clayton,
    "frank": Frank,
    "gumbel": Gumbel,
    "joe": Joe,
    "ali_mikhail_haq": AliMikhailHaq,
    "husler_reiss": HuslerReiss,
    "galambos": Galambos,
    "fgm": FGM,
    "plackett": Plackett,
}
"""Those that a selection tries unless told otherwise."""
FURTHER_FAMILIES: dict[str, Any] = {
    "tawn": Tawn,
    "extremal_t": ExtremalT,
    "marshall_olkin": MarshallOlkin,
    "outer_power": OuterPower,
    "asymmetric_galambos": AsymmetricGalambos,
    "asymmetric_logistic": AsymmetricLogistic,
    "asymmetric_mixed": AsymmetricMixed,
    "bilogistic": Bilogistic,
    "coles_tawn": ColesTawn,
    "negative_bilogistic": NegativeBilogistic,
    "khoudraji": Khoudraji,
    "mixture": CopulaMixture,
}
_LABELS = {family: name for name, family in (FAMILIES | FURTHER_FAMILIES).items()} | {
    MultivariateFGM: "multivariate_fgm",
    MultivariateLogistic: "multivariate_logistic",
}
ROTATIONS = {"survival_": True, "first_flipped_": (True, False), "second_flipped_": (False, True)}


def grouped_by(family: Any, values: Array) -> Any:
    """For a name such as ``"nested_gumbel"``, a copula with the data's groups; else the family.

    The two groups with the highest mean Kendall's tau are joined in turn (Górecki, Hofert and
    Holeňa, 2016).
    """
    if not (isinstance(family, str) and family.startswith("nested_")):
        return family
    from scipy.cluster.hierarchy import linkage  # slow to load

    name = choose("the family after nested_", family.removeprefix("nested_"), NESTABLE)
    dim, theta = values.shape[1], NESTABLE[name].from_tau(0.2).theta
    groups: list[Any] = list(range(dim))
    for joined in linkage(1 - correlation_matrix(values, "kendall")[pairs(dim)], "average"):
        members = [groups[int(k)] for k in joined[:2]]
        inner = [member for member in members if isinstance(member, tuple)]
        groups.append((theta, [member for member in members if member not in inner], inner))
    return NestedArchimedean(name, groups[-1])


def as_template(family: Any, dim: int) -> Copula:
    """A member of the family that a class, a name or a copula stands for."""
    if isinstance(family, str):
        for prefix, flip in ROTATIONS.items():
            if family.startswith(prefix):
                return Rotated(as_template(family.removeprefix(prefix), dim), flip)
        named = FAMILIES | FURTHER_FAMILIES
        nested = [f"nested_{name}" for name in NESTABLE if f"nested_{name}" != family]
        family = named[choose("family", family, [*named, *nested])]
    if isinstance(family, type) and (family is Independence or hasattr(family, "_template")):
        family = _member(family, dim)
    inner = family.copula if isinstance(family, Rotated) else family
    if not (isinstance(inner, Independence) or (isinstance(inner, Copula) and inner.params)):
        raise ValueError(
            "family must be a parametric copula such as Gumbel, or its name, or for a family with "
            f"parts a copula that shows them; got {family!r}"
        )
    if family.dim != dim:
        raise ValueError(
            f"data must have {family.dim} columns for this {label(family)} copula; got {dim}"
        )
    return family


def label(copula: Copula) -> str:
    """The name of a copula's family."""
    if isinstance(copula, Rotated):
        if not any(copula.flip):
            return label(copula.copula)
        flip = all(copula.flip) or copula.flip
        prefix = next((name for name, value in ROTATIONS.items() if value == flip), "rotated_")
        return prefix + label(copula.copula)
    if isinstance(copula, NestedArchimedean):
        return f"nested_{label(copula._member(copula._tree.theta))}"
    return _LABELS.get(type(copula), type(copula).__name__.lower())


def has_any_dimension(family: Any) -> bool:
    has_parts = family in (OuterPower, Khoudraji, CopulaMixture)
    return has_parts or any(item.name == "dim" for item in fields(family))


def _member(family: Any, dim: int) -> Copula:
    if family is Independence:
        return Independence(dim)
    if issubclass(family, Elliptical) and dim > 2:
        return family._template(dim=dim, structure="unstructured")
    return family._template(dim=dim) if has_any_dimension(family) else family._template()
