import pytest
from frames import example

import timbertruss
from timbertruss import InputError, Member, Model, analyse
from timbertruss.model.geometry import material_named


def changed(path, value):
    data = inner = example("duopitch_explicit").to_dict()
    for key in path[:-1]:
        inner = inner[key] if isinstance(key, int) else inner.setdefault(key, {})
    inner[path[-1]] = value
    return data


@pytest.mark.parametrize(
    ("path", "value", "words"),
    [
        (
            ("members", 3, "widht_mm"),
            1,
            'member "bottom4": unknown key "widht_mm" (did you mean "width_mm"?)',
        ),
        (("members", 3, "end"), "B9", 'member "bottom4": end node "B9" does not exist (did you mean'),
        (("members", 3, "end"), "B3", 'member "bottom4": zero length'),
        (("members", 3, "depth_mm"), -280, 'member "bottom4": depth_mm: must be greater than 0, not -280'),
        (("members", 3, "depth_mm"), True, "must be a number, not true"),
        (("members", 3, "material"), "GL25h", "neither in the catalogue nor defined"),
        (("members", 3, "name"), "bottom1", "the name is taken"),
        (("nodes", 1, "x_m"), float("nan"), 'node "B1": x_m: must be a finite number'),
        (("supports", 1, "node"), "B0", "has a support already"),
        (("loads", 0, "case"), "self", "takes its loads from the densities"),
        (("loads", 0, "fy_kN"), 1, "acts out of a plane model"),
        (("loads", 0, "qz_kN_m"), 1, "applies to a member"),
        (("connections", 0, "node"), "T3", 'member "web1" does not end at "T3"'),
        (("connections", 21, "offset_mm"), 100, "centred on the node"),
        (("combinations", 0, "factors"), {"sno": 1}, 'did you mean "snow"'),
        (("joints", "modle"), "full", 'joints: unknown key "modle"'),
        (("analysis", "bow_z"), 0.002, "set order = 2"),
        (("format_version",), 2, "reads version 1, not 2"),
    ],
)
def test_bad_input_is_named(path, value, words):
    with pytest.raises(InputError) as caught:
        analyse(Model(**changed(path, value)))
    assert words in str(caught.value)
    assert caught.value.path == path


def test_a_part_made_in_python_is_checked_too():
    with pytest.raises(InputError, match='key "depth_mm" is missing'):
        Member(name="a", start="A", end="B", material="C24", width_mm=100)


def test_a_model_cannot_be_changed():
    with pytest.raises(ValueError, match="frozen"):
        example("duopitch_explicit").members[0].depth_mm = 1


@pytest.mark.parametrize("spelling", ["GL24h", "gl24H", "GL 24h"])
def test_a_grade_in_any_spelling(spelling):
    model = example("duopitch_explicit")
    assert material_named(model, spelling).E == 11500
    softer = material_named(model.replace(materials=[{"name": "GL24h", "E_MPa": 9000}]), spelling)
    assert (softer.E, softer.timber.f_m) == (9000, 24)


def test_a_missing_coordinate_is_not_zero():
    with pytest.raises(InputError, match='key "z_m" is missing'):
        timbertruss.Node(name="A", x_m=0)


def test_a_list_below_a_table():
    with pytest.raises(InputError, match="above the first"):
        Model(**changed(("joints", "loads"), []))


@pytest.mark.parametrize("name", ["analyse", "check", "size", "assess"])
def test_a_path_is_no_model(name):
    with pytest.raises(InputError, match="expected a Model"):
        getattr(timbertruss, name)("truss.toml")
