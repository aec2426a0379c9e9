"""Laws of claim counts."""

__all__: list[str] = []
