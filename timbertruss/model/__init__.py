"""What a user describes: the validated schema, the material catalogue, truss shapes."""

__all__: list[str] = []
