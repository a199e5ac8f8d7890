"""Random variables, limit states, reliability methods, load duration and code calibration."""

__all__: list[str] = []
