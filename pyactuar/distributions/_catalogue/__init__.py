"""Any SciPy distribution, and the laws that SciPy lacks."""

__all__: list[str] = []
