"""Calibration of simplified safety formats for timber against the Eurocode."""

from timbertruss.reliability.calibration.search import CalibrationResult, calibrate
from timbertruss.reliability.calibration.study import Calibration

__all__ = ["Calibration", "CalibrationResult", "calibrate"]
