"""The [truss] table."""

from timbertruss.base.schema import Positive, Schema


class Truss(Schema):
    """A roof truss to generate and size."""

    span_m: Positive
