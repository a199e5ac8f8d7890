"""Beams, springs and solvers over a batch of samples. Knows nothing of timber, codes or files. Internal."""

__all__: list[str] = []
