"""The reliability of a whole structure: its random variables, its limit state, and `assess`."""

__all__: list[str] = []
