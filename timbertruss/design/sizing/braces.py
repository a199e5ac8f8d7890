"""Which nodes of a generated truss are held sideways: those that its keys name, or those left to sizing."""

from collections.abc import Collection, Mapping
from dataclasses import dataclass, replace
from typing import NamedTuple

from timbertruss.base.errors import InputError, listed
from timbertruss.design.checking.results import CheckResult
from timbertruss.model import Model, Truss
from timbertruss.model.shapes import outline

BRACING_KEYS = ("braced_bottom", "braced_top")
_WITHOUT_BRACES = (
    'To try thicker plates or deeper timbers instead, give braced_bottom = "none"; '
    "but a belly, and often a scissor's tie, can then swing out."
)


@dataclass(frozen=True)
class Braces:
    """The nodes that must be held sideways, besides the supports. Sizing chose those that are `proposed`."""

    top: tuple[str, ...]
    bottom: tuple[str, ...]
    proposed: tuple[str, ...]

    def summary(self) -> str:
        def of(chord: str, names: tuple[str, ...]) -> str:
            if not names:
                return f"The {chord} chord has no brace."
            why = "proposed" if set(names) & set(self.proposed) else "as given"
            return f"Hold the {chord} chord sideways at {listed(names, 100)} ({why})."

        sentences = [of("top", self.top), of("bottom", self.bottom)]
        if set(self.bottom) & set(self.proposed):
            sentences.append(_WITHOUT_BRACES)
        return " ".join(sentences)


class Chord(NamedTuple):
    """The nodes along a chord from left to right, and those of them that its key decides."""

    key: str
    nodes: tuple[str, ...]
    own: tuple[str, ...]


def chords_of(drawn: Model, truss: Truss) -> list[Chord]:
    """The bottom chord, then the top. A node on both goes with the top, one on neither with the bottom."""
    shape = outline(truss._dimensions())
    seated = {support.node for support in drawn.supports}
    below = [name for name in shape.points if name in shape.bottom or name not in shape.top]
    below.sort(key=lambda name: shape.points[name])
    return [
        Chord("braced_bottom", tuple(below), _without(below, {*seated, *shape.top})),
        Chord("braced_top", shape.top, _without(shape.top, seated)),
    ]


def _without(names: Collection[str], others: Collection[str]) -> tuple[str, ...]:
    return tuple(name for name in names if name not in others)


def open_chords(drawn: Model, truss: Truss | None) -> list[Chord]:
    """Those whose braces are left to sizing."""
    if truss is None:
        return []
    return [chord for chord in chords_of(drawn, truss) if getattr(truss, chord.key) is None and chord.own]


def with_stated_braces(drawn: Model, truss: Truss) -> Model:
    """A chord without its key is held at every node. The thesis' method verifies none, so it names none."""
    if truss.sizing == "thesis" and all(getattr(truss, key) is None for key in BRACING_KEYS):
        return drawn
    seated = {support.node for support in drawn.supports}
    braced: dict[str, bool] = {}
    for chord in chords_of(drawn, truss):
        stated = getattr(truss, chord.key)
        held = chord.own if stated in (None, "all") else () if stated == "none" else stated
        if unknown := _without(held, {*chord.own, *seated.intersection(chord.nodes)}):
            cause = f'node "{unknown[0]}" is not among {listed(chord.own, 30) or "any that it can hold"}'
            raise InputError(f"truss: {chord.key}: {cause}", ("truss", chord.key))
        braced |= {name: name in held for name in chord.own}
    return with_braces(drawn, braced)


def with_braces(model: Model, braced: Mapping[str, bool]) -> Model:
    nodes = (node.replace(braced=braced[node.name]) if node.name in braced else node for node in model.nodes)
    return model.model_copy(update={"nodes": tuple(nodes)})


def braces_of(sized: Model, truss: Truss | None) -> Braces | None:
    """None for a drawn model, and where the nodes are left to be presumed."""
    if truss is None or all(node.braced is None for node in sized.nodes):
        return None
    braced = {node.name for node in sized.nodes if node.braced}
    bottom, top = (tuple(name for name in chord.own if name in braced) for chord in chords_of(sized, truss))
    proposed = [name for chord in open_chords(sized, truss) for name in chord.own if name in braced]
    return Braces(top, bottom, tuple(proposed))


def with_proposed(checked: CheckResult, braces: Braces | None) -> CheckResult:
    """The user has not said that a proposed brace will be there, so the check must ask for it."""
    if braces is None or not braces.proposed:
        return checked
    bracing = tuple(replace(brace, presumed=brace.node in braces.proposed) for brace in checked.bracing)
    assumption = (
        f"Sizing proposed the braces at {listed(braces.proposed, 100)}, and the verdict rests on them. "
        "Give braced_top and braced_bottom to say which nodes will be held."
    )
    return replace(checked, bracing=bracing, assumptions=(*checked.assumptions, assumption))
