"""Laws built from other laws or from data."""

__all__: list[str] = []
