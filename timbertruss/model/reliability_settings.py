"""The [reliability] table."""

from timbertruss.base.schema import Schema


class ReliabilitySettings(Schema):
    """Choices within the probabilistic model."""

    member_uncertainty: bool = True
    connection_uncertainty: bool = True
    snow_uncertainty: bool = True
