"""The work behind the page's own routes."""

from functools import cache
from itertools import pairwise
from typing import Any, get_args

from timbertruss.model import Model, Truss
from timbertruss.model.annex import COUNTRIES
from timbertruss.model.catalogue import GRADES
from timbertruss.model.shapes import BELLIED, RAISED, TIE_SHARES, Shape, Web, outline
from timbertruss.web.operations import Operation, Work
from timbertruss.web.options import Options
from timbertruss.web.replies import Reply, json_reply


class ViewOptions(Options):
    usual: bool = False
    """Give the keys that a [truss] leaves out their usual values, which is quicker than a search."""

    def is_long(self, model: Model) -> bool:
        guessed = self.usual and model.truss is not None and model.truss.sizing != "system"
        return not guessed and super().is_long(model)


class JointOptions(Options):
    node: str
    """The joint's name."""


def view(work: Work, options: ViewOptions) -> Reply:
    from timbertruss.design.sizing.open_keys import with_usual_values
    from timbertruss.report.calculation import Calculation
    from timbertruss.web.views import structure_view

    model = with_usual_values(work.model, work.extensions) if options.usual else work.model
    return json_reply(structure_view(Calculation.of(model, work.extensions, work.progress)))


def joint(work: Work, options: JointOptions) -> Reply:
    from timbertruss.report.calculation import Calculation
    from timbertruss.web.views import joint_view

    return json_reply(joint_view(Calculation.of(*work), options.node))


PAGE_OPERATIONS = {"view": Operation(view, ViewOptions), "joint": Operation(joint, JointOptions)}


def _picture(shape: Shape) -> dict[str, Any]:
    """The centre lines of a small truss, as the generator lays them."""
    height = 4.0 if shape in TIE_SHARES else 2.2 if shape in (*BELLIED, "parallel") else 3.0
    keys: dict[str, Any] = {"web": "falling-posts", "segments": 4, "width_mm": 100}
    keys |= {"spacing_m": 1, "snow_ground_kN_m2": 0}
    truss = Truss(
        shape=shape, span_m=10, height_m=height, eave_height_m=1.4 if shape in RAISED else None, **keys
    )
    drawn = outline(truss._dimensions())
    timber = [*pairwise(drawn.top), *drawn.webs]
    steel = list(drawn.rods)
    (steel if shape == "under-slung" else timber).extend(pairwise(drawn.bottom))
    return {
        "name": shape,
        "has_eaves": shape in (*RAISED, "scissor"),
        "timber": [[drawn.points[node] for node in ends] for ends in timber],
        "steel": [[drawn.points[node] for node in ends] for ends in steel],
    }


@cache
def choices() -> Reply:
    """What the form offers."""
    lists = {
        "web": get_args(Web),
        "material": [name for name, grade in GRADES.items() if grade.steel is None],
        "annex": COUNTRIES,
    }
    return json_reply({"shapes": [_picture(shape) for shape in get_args(Shape)], "lists": lists})
