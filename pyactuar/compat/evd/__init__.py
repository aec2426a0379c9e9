"""The functions of R's evd package."""

__all__: list[str] = []
