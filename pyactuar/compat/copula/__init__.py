"""The functions of R's copula package."""

__all__: list[str] = []
