from itertools import pairwise, product

import numpy as np
import pytest

from timbertruss.base.errors import InputError
from timbertruss.model import Truss
from timbertruss.model.shapes import RAISED, THESIS_SHAPES, TIMBER_WEBS, outline

PAIRS = list(product(THESIS_SHAPES, TIMBER_WEBS))


def truss(shape="parallel", web="falling-posts", segments=6, **changes):
    keys = {"span_m": 20, "height_m": 3, "spacing_m": 5, "width_mm": 200, "snow_reference_height_m": 500}
    eave = {"eave_height_m": 1.5} if shape in RAISED else {}
    return Truss(shape=shape, web=web, segments=segments, **keys | eave | changes)


def bars(shape):
    return [*pairwise(shape.bottom), *pairwise(shape.top), *shape.webs]


def valid_outlines(shape, web):
    for segments in range(2, 12):
        try:
            yield segments, outline(truss(shape, web, segments))
        except InputError as error:
            assert "makes no stable truss" in str(error)


@pytest.mark.parametrize(("shape", "web"), PAIRS)
def test_what_is_accepted_is_statically_determinate_and_no_bars_cross(shape, web):
    found = dict(valid_outlines(shape, web))
    assert len(found) >= 5
    for segments, lines in found.items():
        assert len(lines.bottom) == segments + 1
        names = list(lines.points)
        points = {name: np.array(point) for name, point in lines.points.items()}
        equilibrium = np.zeros((len(bars(lines)), len(names), 2))
        for row, (a, b) in zip(equilibrium, bars(lines), strict=True):
            row[names.index(a)], row[names.index(b)] = points[a] - points[b], points[b] - points[a]
        rank = np.linalg.matrix_rank(equilibrium.reshape(len(equilibrium), -1), tol=1e-4)
        assert rank == len(equilibrium) == 2 * len(names) - 3
        spans = sorted(tuple(points[end][0] for end in sorted(ends)) for ends in lines.webs)
        assert all(a[1] <= b[1] for a, b in pairwise(spans))
        assert max(z for _, z in lines.points.values()) <= 3


@pytest.mark.parametrize(("shape", "web"), [pair for pair in PAIRS if "monopitch" not in pair[0]])
def test_symmetric_shapes_have_symmetric_webs(shape, web):
    for segments, lines in valid_outlines(shape, web):
        if web.endswith("posts") and segments % 2:
            continue
        webs = [[lines.points[end] for end in ends] for ends in lines.webs]
        drawn = {frozenset((round(x, 3), round(z, 3)) for x, z in ends) for ends in webs}
        assert drawn == {frozenset((round(20 - x, 3), round(z, 3)) for x, z in ends) for ends in webs}


def test_the_thesis_trusses():
    # Schilling (2021), Tables 5.1, 5.3 and 5.4.
    a = outline(truss("parallel", "rising-falling", 10, span_m=40))
    assert [a.points[name][0] for name in a.bottom] == list(range(0, 41, 4))
    assert [a.points[name][0] for name in a.top] == list(range(2, 40, 4))
    c = outline(truss("duopitch", "falling-rising-posts", 6))
    assert c.webs[:4] == (("B0", "T0"), ("T0", "B1"), ("B1", "T1"), ("B1", "T2"))
    assert sum(start[1:] == end[1:] for start, end in c.webs) == 7
    d = outline(truss("triangular", "falling-posts", 8))
    assert {("T1", "B2"), ("T3", "B4"), ("B4", "T5"), ("B6", "T7")} < set(d.webs)


@pytest.mark.parametrize(
    ("keys", "words"),
    [
        ({"shape": "duopitch", "web": "falling-rising"}, "no web member would hold the ridge; use 5 or 7"),
        ({"shape": "triangular", "segments": 5}, "no web member would hold the ridge; use 4 or 6"),
        ({"web": "falling-rising-midpost", "segments": 5}, "the mid-post needs a node"),
        ({"shape": "bowstring", "web": "rising-falling", "segments": 2}, "no room"),
        ({"shape": "duopitch", "eave_height_m": 3}, "must be less than height_m"),
        ({"eave_height_m": 1}, 'does not apply to shape "parallel"'),
        ({"height_m": 30}, "must not exceed span_m"),
        ({"span_m": -20}, "span_m"),
        ({"width_mm": 0.2}, "width_mm"),
        ({"segments": 10**6}, "segments"),
        ({"snow_reference_height_m": None}, "snow_ground_kN_m2"),
        ({"snow_guards": True, "snow_shape_factor": 1}, "no effect"),
        ({"purlins": "upright", "roof_weight_kN_m2": 1}, "no effect"),
    ],
)
def test_refusals_give_the_reason(keys, words):
    with pytest.raises(InputError, match=words):
        truss(**keys)


@pytest.mark.parametrize("shape", THESIS_SHAPES)
@pytest.mark.parametrize("heel", [0.5, 2])
def test_the_node_at_midspan_stays_there_when_it_ends_the_first_bay(shape, heel):
    halves = truss(shape, segments=2)
    assert outline(halves, heel) == outline(halves)
