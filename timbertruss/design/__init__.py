"""Load combinations, analysis, the codes' checks and sizing."""

__all__: list[str] = []
