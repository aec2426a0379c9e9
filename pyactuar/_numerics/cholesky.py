"""Cholesky's method on plain floats. For a search's few parameters it is quicker than NumPy's."""

import math
from collections.abc import Sequence
from operator import mul

Vector = list[float]


def cholesky(rows: Sequence[Vector], least_pivot: float = 0.0) -> list[Vector] | None:
    """The factor of a matrix, of which the lower triangle is read; None unless positive definite.

    Each pivot must also keep more than the share ``least_pivot`` of its diagonal element.
    """
    factor: list[Vector] = []
    for i, given in enumerate(rows):
        row: Vector = []
        for j, above in enumerate(factor):
            row.append((given[j] - sum(map(mul, row, above))) / above[j])
        pivot = given[i] - sum(map(mul, row, row))
        if not pivot > least_pivot * abs(given[i]):
            return None
        factor.append([*row, math.sqrt(pivot)])
    return factor


def solved(factor: list[Vector], right_side: Vector) -> Vector:
    """The solution of the linear system whose matrix has this factor."""
    solution: Vector = []
    for i, row in enumerate(factor):
        solution.append((right_side[i] - sum(map(mul, row, solution))) / row[i])
    for i in reversed(range(len(factor))):
        row = factor[i]
        solution[i] /= row[i]
        for j in range(i):
            solution[j] -= row[j] * solution[i]
    return solution
