"""Dowel laws, the dowel-group element and the joint generator."""

__all__: list[str] = []
