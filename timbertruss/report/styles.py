"""Drawing alike for every user, although matplotlib's settings and warnings belong to the whole process."""

from collections.abc import Callable
from contextlib import closing, suppress

import cloudpickle
import matplotlib
from matplotlib.font_manager import FontProperties, findfont, get_font

from timbertruss.base.errors import WorkerError
from timbertruss.base.worker_process import WorkerProcess

_WITHOUT_EFFECT = (
    *("backend", "interactive", "toolbar", "keymap.", "animation.", "webagg.", "tk.", "macosx."),
    *("savefig.", "pdf.", "ps.", "pgf.", "figure.figsize", "figure.dpi", "figure.max_open_warning"),
)


def drawable(text: str, font: FontProperties) -> str:
    """With a box for each letter that the font lacks. matplotlib would warn of them one by one."""
    if text.isascii() and text.isprintable():
        return text
    face = get_font(findfont(font))
    return "".join(letter if letter == "\n" or face.get_char_index(ord(letter)) else "□" for letter in text)


def _restyled() -> bool:
    keys = [key for key in matplotlib.rcParamsDefault if not key.startswith(_WITHOUT_EFFECT)]
    return any(matplotlib.rcParams[key] != matplotlib.rcParamsDefault[key] for key in keys)


def _after_a_reset(work: Callable[[], str], _: None) -> str:
    matplotlib.rcdefaults()  # noqa: TID251 (the process is our own)
    return work()


def in_default_style(work: Callable[[], str]) -> str:
    """Where the user has changed matplotlib's settings, the work is done in a process of its own.

    If it cannot be sent there, it is done here after all, in the user's style.
    """
    if not _restyled():
        return work()
    try:
        pickled = cloudpickle.dumps(work)
    except Exception:  # an extension may hold anything
        return work()
    with suppress(WorkerError), closing(WorkerProcess(pickled)) as process:
        try:
            return str(process.call(_after_a_reset, None))
        finally:
            process.stop()
    return work()
