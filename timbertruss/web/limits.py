"""What one server is willing to do."""

from typing import Annotated

from pydantic import Field

from timbertruss.base.schema import Count, Positive, Schema

Seconds = Annotated[Positive, Field(le=1e6)]


class Limits(Schema):
    """A request beyond one of these is refused, with the limit's name.

    Attributes:
        body_bytes: The size of a request's body.
        members: The number of members, and that of nodes.
        samples: The option `samples`.
        request_seconds: How long a request may work while its client waits.
        job_seconds: How long a job may work.
        waiting: How many quick requests may wait for a worker; and as many long ones and jobs.
        kept_jobs: How many ended jobs are kept. The oldest is forgotten first.
        kept_seconds: How long an ended job is kept.

    Examples:
        >>> from timbertruss.web import Limits
        >>> Limits(members=300).members, Limits().members
        (300, 2000)
    """

    body_bytes: Count = 2_000_000
    members: Count = 2000
    samples: Count = 200_000
    request_seconds: Seconds = 120
    job_seconds: Seconds = 1800
    waiting: Count = 32
    kept_jobs: Count = 100
    kept_seconds: Seconds = 3600
