"""The one line and the exit status for whatever stops a command. None of them is 1, which is a verdict."""

import errno

from timbertruss.base.errors import NO_MEMORY, DiskError, InputError, WorkerError, fault_line
from timbertruss.cli.common import BAD_INPUT, BROKEN_OFF, UNRESOLVED


def explained(error: BaseException) -> tuple[int, InputError]:
    """The exit status, and an error that holds the line."""
    match error:
        case DiskError():
            return BROKEN_OFF, error
        case InputError():
            return BAD_INPUT, error
        case MemoryError():
            return BAD_INPUT, InputError(NO_MEMORY)
        case WorkerError():
            return UNRESOLVED, InputError(str(error))
        case OSError(errno=errno.EPIPE | errno.ENOSPC | errno.EDQUOT | errno.EFBIG, filename=None):
            return BROKEN_OFF, InputError(f"the output is incomplete: {error.strerror}")
    if hasattr(error, "format_message"):  # typer does not export its usage errors' base class
        return BAD_INPUT, InputError(error.format_message())
    return BROKEN_OFF, InputError(fault_line(error))
