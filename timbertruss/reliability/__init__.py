"""Random variables, limit states, reliability methods, load duration and code calibration."""

from timbertruss.reliability.estimation import Estimate, estimate

__all__ = ["Estimate", "estimate"]
