"""The [design] table: service class and national choices."""

from typing import Literal

from timbertruss.base.schema import Schema


class DesignSettings(Schema):
    """What is left out takes the value that the model's code recommends."""

    service_class: Literal[1, 2, 3] = 1
