"""A remembered sizing is handed out only for the very same question."""

from concurrent.futures import ThreadPoolExecutor

from served import SHED

from timbertruss import Model
from timbertruss.api.completion import code_sizing
from timbertruss.api.recent_sizings import RecentSizings
from timbertruss.design.sizing import Prices


def test_only_the_same_model_and_options_are_remembered():
    with RecentSizings(9).in_force():
        first = code_sizing(SHED)
        assert code_sizing(Model.from_dict(SHED.to_dict())) is first
        stated_default = SHED.replace(joints=SHED.joints.replace(plates=2))  # which a search then holds
        others = [
            code_sizing(stated_default),
            code_sizing(SHED.replace(truss=SHED.truss.replace(snow_ground_kN_m2=2 + 1e-12))),
            code_sizing(SHED, "thesis"),
            code_sizing(SHED, prices=Prices(per_dowel=4)),
        ]
        assert not any(other is first for other in others)
        with ThreadPoolExecutor(1) as thread:
            assert thread.submit(code_sizing, SHED).result() is not first
    assert code_sizing(SHED) is not first


def test_the_one_that_was_not_asked_for_longest_is_forgotten():
    memory = RecentSizings(2)
    made = []
    for key in "abacab":
        memory.result(key, lambda key=key: made.append(key))
    assert made == [*"abcb"]
