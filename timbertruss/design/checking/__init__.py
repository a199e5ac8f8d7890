"""`check`: every member, connection and deflection of a model against its code."""

from timbertruss.design.checking.results import Check, CheckResult, NotChecked
from timbertruss.design.checking.run import check

__all__ = ["Check", "CheckResult", "NotChecked", "check"]
