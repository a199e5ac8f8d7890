"""The mistakes that a first extension is likely to hold. Each is refused in plain words, or fails safe."""

import json
import re
from contextlib import contextmanager
from dataclasses import dataclass
from operator import attrgetter

import numpy as np
import pytest
from frames import beam
from own_examples import own

import timbertruss as tt
from timbertruss.codes import Code, Eurocode5
from timbertruss.extend import (
    Curves,
    DowelLaw,
    DowelState,
    Gap,
    Item,
    Mode,
    Places,
    RandomVariable,
    Rule,
    Verification,
)
from timbertruss.fem import Answer, Element
from timbertruss.reliability.distributions import Normal

RULE = Rule("member.own", "own", "office rule", "1 <= 2")
FEW = {"method": "monte-carlo", "samples": 100}


@contextmanager
def refused(text):
    with pytest.raises(tt.InputError, match=re.escape(text)):
        yield


def subclass(base, **attributes):
    return type("Own", (base,), attributes)


def tie(law="code"):
    return own("law").MODEL.replace(joints={"model": "web-NVM", "law": law})


@pytest.mark.parametrize(
    ("kind", "definition", "cause"),
    [
        ("laws", subclass(Curves), "must be a subclass of DowelLaw"),
        ("elements", tt.Element, "must be a subclass of Element"),
        ("modes", lambda parts: None, "must be a subclass of Mode"),
        ("codes", dict, "must be a subclass of Code"),
        ("checks", lambda model, forces: [], "must take one argument"),
        ("laws", subclass(DowelLaw), 'must define the method "curves"'),
        ("modes", subclass(Mode, utilization=None), 'did you mean "utilisation"?'),
        ("laws", subclass(DowelLaw, uncertainty={}), 'did you mean "uncertainties"?'),
        ("codes", subclass(subclass(Eurocode5, size_factor=None)), 'did you mean "size_factors"?'),
    ],
)
def test_a_definition_of_the_wrong_kind(kind, definition, cause):
    with refused(cause):
        tt.analyse(tie(), extensions=tt.Extensions(**{kind: {"own": definition}}))


@pytest.mark.parametrize(
    ("door", "name"),
    [("law", "manser"), ("check", "buckling"), ("mode", "con"), ("mode", "damage"), ("code", "EC5")],
)
def test_a_built_in_name_is_taken(door, name):
    (definition,) = getattr(own(door).EXTENSIONS, f"{door}s").values()
    with refused(f'{door}s: the name "{name}" is taken'):
        tt.analyse(tie(), extensions=tt.Extensions(**{f"{door}s": {name: definition}}))


def test_parameters_that_are_unknown_or_missing():
    law = own("law")
    for given, cause in (
        ({"capacity_kn": 9}, 'did you mean "capacity_kN"?'),
        ({}, '"capacity_kN" is missing'),
    ):
        with refused(cause):
            joints = law.MODEL.joints.replace(law_parameters=given)
            tt.check(law.MODEL.replace(joints=joints), extensions=law.EXTENSIONS)
    stay = own("element")
    for given, cause in (({"area": 9}, 'unknown parameter "area"'), ({}, 'parameter "area_mm2" is missing')):
        with refused(f'element "rod": {cause}'):
            elements = [stay.MODEL.elements[0].replace(parameters=given)]
            tt.check(stay.MODEL.replace(elements=elements), extensions=stay.EXTENSIONS)


def with_curves(curves):
    law = subclass(DowelLaw, curves=lambda self, values: curves(values))
    return {"model": tie("own"), "extensions": tt.Extensions(laws={"own": law})}


@pytest.mark.parametrize(
    ("state", "cause"),
    [
        (lambda s: DowelState(9e3 * s * np.exp(-s), 9e3 * (1 - s) * np.exp(-s), 0, 0), "its force falls"),
        (lambda s: DowelState(9e3 * np.tanh(s), 9e3, 0, 0), "by_slip is not the force's derivative"),
        (lambda s: DowelState(9e3 * s, 9e3, 9e3 * s, 0), "by_angle is not the force's derivative"),
        (lambda s: DowelState(9e3 * s[:2], 9e3, 0, 0), "force must be (dowels, samples)"),
        (lambda s: DowelState(np.where(s < 5, s, np.nan), 1, 0, 0), "its curves are not finite at a slip of"),
        (lambda s: DowelState(500 + 9e3 * s, 9e3, 0, 0), "its curves must start from zero force"),
        (lambda s: 9e3 * s, "its curves must give a DowelState, not ndarray"),
    ],
)
def test_a_faulty_curve(state, cause):
    curves = subclass(Curves, __call__=lambda self, slip, across, group: state(slip))
    with refused(f'law "own": {cause}'):
        tt.analyse(**with_curves(lambda values: curves()))


@dataclass(frozen=True)
class Linear(Curves):
    modulus: np.ndarray

    def __call__(self, slip, across, group):
        return DowelState(self.modulus[group] * slip, self.modulus[group] + 0 * slip, 0, 0)


class NoDataclass(Linear):
    def __init__(self, density):
        object.__setattr__(self, "modulus", 20 * density)


@pytest.mark.parametrize(
    ("curves", "cause"),
    [
        (lambda values: NoDataclass(values.density), "must be a frozen dataclass"),
        (lambda values: Linear(values.density[:, :1]), "arrays are all (groups, samples)"),
        (lambda values: Linear(values.density.__imul__(20)), "writes into an array"),
        (lambda values: 20 * values.density, "curves must give Curves"),
    ],
)
def test_curves_that_are_built_wrongly(curves, cause):
    with refused(cause):
        tt.analyse(**with_curves(curves))


def test_a_curve_that_falls_only_in_some_samples():
    @dataclass(frozen=True)
    class Bilinear(Curves):
        second: np.ndarray

        def __call__(self, slip, across, group):
            slope = np.where(slip < 0.1, 9e3, self.second[group])
            return DowelState(900 + slope * (slip - 0.1), slope, 0, 0)

    given = with_curves(lambda values: Bilinear(100 * (values.density - 400)))
    assert tt.analyse(**given).cases["snow"].state == "equilibrium"
    with refused("its force falls"):
        tt.assess(**given, **FEW)


def with_element(respond):
    def place(self, points):
        self.deformations = np.array([[[0, 0, 1, 0, 0, 0]]])

    pad = subclass(Element, __init__=place, respond=lambda self, moved: respond(moved))
    elements = [{"name": "pad", "kind": "own", "nodes": ["B"]}]
    model = own("mode").MODEL
    model = model.replace(supports=model.supports[:1], elements=elements)
    return {"model": model, "extensions": tt.Extensions(elements={"own": pad})}


@pytest.mark.parametrize(
    ("respond", "cause"),
    [
        (lambda u: (1e3 * u, 1e3), "respond must give an Answer, not tuple"),
        (lambda u: Answer(np.vstack([u, u]), 1e3), "respond must give forces of shape"),
        (lambda u: Answer(1e3 * u, 1.2e3), "its tangent is not the derivative of its forces"),
    ],
)
def test_a_faulty_element(respond, cause):
    with refused(f'element "pad": {cause}'):
        tt.analyse(**with_element(respond))


def test_an_element_that_gives_nan_leaves_no_verdict():
    given = with_element(lambda u: Answer(np.where(u > -1, 1e3 * u, np.nan), 1e3))
    assert tt.analyse(**given).cases["snow"].state == "unresolved"
    assert tt.check(**given).passed is None


def test_an_element_that_is_not_given_its_points():
    pad = subclass(Element, __init__=lambda self: None, respond=None)
    with refused("its __init__ must take one argument before its parameters"):
        tt.analyse(with_element(None)["model"], extensions=tt.Extensions(elements={"own": pad}))


def with_check(check, model=None):
    return {"model": model or tie(), "extensions": tt.Extensions(checks={"own": check})}


@pytest.mark.parametrize(
    ("check", "cause"),
    [
        (lambda s: Verification(RULE, s.parts.sections.places, 1, 2), "must yield its findings"),
        (lambda s: [0.5], "must give a Verification"),
        (lambda s: [Verification(RULE, s.parts.sections.places, np.ones((99, 1)), 2)], "has shape (99, 1)"),
        (lambda s: [Verification(RULE, Places("member", ["tie"]), 1, 2)], "must be an Item"),
        (lambda s: [Verification(RULE, Places("members", []), 1, 2)], 'the kind "members" does not exist'),
        (lambda s: [Verification(RULE, Places("member", [Item("x", "tei")]), 1, 2)], 'did you mean "tie"?'),
        (lambda s: [Gap("", "fatigue", ["tie"], "no cycles")], 'check "fatigue" needs an id'),
        (lambda s: [s.demands.reaction("a")], 'node "a" does not exist (did you mean "A"?)'),
        (lambda s: [s.demands.element_forces("rod")], 'element "rod" does not exist'),
    ],
)
def test_a_faulty_check(check, cause):
    with refused(cause):
        tt.check(**with_check(check))


def test_sizing_does_not_hide_a_faulty_check():
    with refused("must give a Verification"):
        tt.size(**with_check(lambda situation: [0.5], own("check").MODEL))


def with_values(demand, resistance, where=True):
    return with_check(lambda s: [Verification(RULE, s.parts.sections.places, demand, resistance, where)])


@pytest.mark.parametrize(
    ("demand", "resistance", "cause"),
    [
        (-5e3, 2e3, "the demand is negative"),
        (-5e3, -2e3, "the demand is negative"),
        (-np.inf, 2, "the demand is negative"),
        (1, np.inf, "the resistance is infinite"),
    ],
)
def test_a_check_that_could_not_fail_is_refused(demand, resistance, cause):
    with refused(f'check "member.own": {cause} at "tie" under '):
        tt.check(**with_values(demand, resistance))


@pytest.mark.parametrize(
    ("demand", "resistance", "cause"),
    [
        (np.nan, 2, "its demand is not a finite number"),
        (np.inf, 2, "its demand is not a finite number"),
        (1, np.nan, "its resistance is not a number"),
        (1, -2, "its resistance is negative"),
        (1, -np.inf, "its resistance is negative"),
    ],
)
def test_a_check_that_could_not_pass_fails_and_says_why(demand, resistance, cause):
    result = tt.check(**with_values(demand, resistance))
    assert (result.passed, result.governing.id, result.max_utilisation) == (False, "member.own", 999)
    assert f'tie: check "member.own" fails because {cause}' in result.warnings
    json.dumps(result.to_dict(), allow_nan=False)


def test_rounding_and_places_that_a_rule_leaves_out_are_not_refused():
    def own_check(situation):
        places = situation.parts.sections.places
        first = np.arange(len(places.owners))[:, None] == 0
        yield Verification(RULE, places, np.where(first, 1, -5), np.where(first, 2, np.inf), first)
        yield Verification(RULE, places, -1e-9, 2)

    result = tt.check(**with_check(own_check))
    assert [check.utilisation for check in result.checks if check.id == RULE.id] == pytest.approx(
        [0.5, 0], abs=1e-8
    )
    assert not any(RULE.id in warning for warning in result.warnings)


def test_a_check_of_ones_own_is_not_taken_for_one_of_strength():
    ungraded = beam([{"member": "AB", "qz_kN_m": -0.1}])
    places = Places("member", [Item("AB", "AB")])
    assert tt.check(**with_check(lambda s: [Verification(RULE, places, 1, 2)], ungraded)).passed is None


def with_mode(utilisation, model=None, **attributes):
    attributes = {"items": ["tie"], "utilisation": lambda self, draw: utilisation(draw)} | attributes
    return {"model": model or tie(), "extensions": tt.Extensions(modes={"own": subclass(Mode, **attributes)})}


@pytest.mark.parametrize(
    "array",
    [
        attrgetter("demands.forces.N"),
        attrgetter("demands.stress.net_tension"),
        attrgetter("demands.group_forces.along"),
        attrgetter("demands.parts.sections.width"),
        attrgetter("demands.parts.groups.t1"),
        lambda given: given.demands.reaction("A"),
        lambda given: given.variables["f_m"] if hasattr(given, "variables") else given.strengths.f_m,
    ],
)
def test_nothing_may_write_into_what_others_read(array):
    def halve(given):
        values = array(given)
        values *= 0.5

    with refused('check "own" writes into an array'):
        tt.check(**with_check(halve))
    with refused('mode "own" writes into an array'):
        tt.assess(**with_mode(halve), **FEW)


@pytest.mark.parametrize(
    ("utilisation", "attributes", "cause"),
    [
        (lambda draw: draw.variables["f_m"][0], {}, 'mode "own" must give (items, samples)'),
        (lambda draw: draw.variables["fm"], {}, 'variable "fm" does not exist (did you mean "f_m"?)'),
        (None, {"items": "tie"}, "items must be a list of str"),
        (None, {"warnings": "a stand-in"}, "warnings must be a list of str"),
        (None, {"variables": {"f_c90": 4.0}}, "variables must be a list of RandomVariable"),
    ],
)
def test_a_faulty_mode(utilisation, attributes, cause):
    with refused(cause):
        tt.assess(**with_mode(utilisation, **attributes), **FEW)


def test_a_variable_may_not_take_a_built_in_name():
    law = subclass(DowelLaw, uncertainties={"X_M": 0.1}, curves=lambda self, v: Linear(20 * v.density))
    with refused('the name of the variable "X_M" is taken'):
        tt.assess(tie("own"), extensions=tt.Extensions(laws={"own": law}), **FEW)


def test_a_mode_that_gives_nan_leaves_its_samples_unresolved():
    coin = RandomVariable("coin", "", [""], [Normal(0.0, 1.0)], signed=True)
    result = tt.assess(**with_mode(lambda draw: 0 * np.sqrt(draw.variables["coin"]), variables=[coin]), **FEW)
    assert 35 <= result.unresolved <= 65  # half of 100, within three standard deviations


def test_a_mode_of_dowel_groups_in_a_model_without_any():
    class Splitting(Mode):
        def __init__(self, parts):
            super().__init__(parts)
            self.items = parts.groups.names

        def utilisation(self, draw):
            return np.abs(draw.demands.group_forces.across) / 1e4

    model = own("mode").MODEL
    extensions = tt.Extensions(modes={"splitting": Splitting})
    result = tt.assess(model, extensions=extensions, **FEW)
    assert 'the mode "splitting" has no items in this model, so it does not count' in result.warnings
    with refused('mode "splitting" cannot occur'):
        tt.assess(model.replace(reliability={"modes": ["splitting"]}), extensions=extensions, **FEW)


def test_a_check_of_dowel_groups_in_a_model_without_any():
    def across(situation):
        yield Verification(RULE, situation.parts.groups.places, situation.demands.group_forces.across, 1e4)

    model = own("mode").MODEL
    assert tt.check(**with_check(across, model)).checks == tt.check(model).checks


def _sets_gamma_M(self, settings):
    Eurocode5.__init__(self, settings)
    self.gamma_M = 1.5


@pytest.mark.parametrize(
    ("code", "cause"),
    [
        (subclass(Eurocode5, k_mod=0.5), '"k_mod" is read from [design]'),
        (subclass(Eurocode5, __init__=_sets_gamma_M), '"gamma_M" is read from [design]'),
        (subclass(Eurocode5, k_cr=0.5), '"k_cr" in the class is replaced'),
        (subclass(Eurocode5, __init__=lambda self, settings: None), 'lacks "settings"'),
        (subclass(Code, __init__=lambda self, settings: None), 'lacks "title"'),
    ],
)
def test_a_code_whose_choice_would_have_no_effect(code, cause):
    with refused(cause):
        tt.check(tie().replace(code="own"), extensions=tt.Extensions(codes={"own": code}))
