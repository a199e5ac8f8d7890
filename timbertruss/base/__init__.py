"""What every layer needs: errors, files, validation, results. Internal."""

__all__: list[str] = []
