"""Writing the places of the dowel groups into a model, and leaving them to be generated again."""

from timbertruss.connections.layout import Layout, layout_of
from timbertruss.model import Connection, Model
from timbertruss.model.geometry import geometry_of


def with_offsets(model: Model, layout: Layout | None = None) -> Model:
    """The model with the offset of every cut member's group written out, and the shifts of its rows.

    `layout` is the model's own, if that is at hand.
    """
    if not model.connections:
        return model
    placed = {}
    for group in (layout or layout_of(model, geometry_of(model))).groups:
        given = group.site.given
        if given is None or group.site.on_chord or group.offset < 0:
            continue
        placed[given] = given.replace(offset_mm=round(group.offset, 6))
        if given.dowels_mm is None:
            shifts = group.dowels[:, 0].reshape(group.rows, group.columns).mean(axis=1).round(6) + 0.0
            if shifts.any():
                placed[given] = placed[given].replace(row_shifts_mm=shifts.tolist())
    return model.replace(connections=[placed.get(given, given) for given in model.connections])


def without_offsets(sized: Model, original: Model) -> Model:
    """A sized model whose groups follow their fitted cuts again, wherever those may move."""
    if sized.joints is None or sized.joints.cuts != "fitted":
        return sized
    kept = original.connections if original.truss else ()
    own = {(given.node, given.member): given for given in kept}
    connections = []
    for given in sized.connections:
        before = own.get((given.node, given.member)) or Connection(node=given.node, member=given.member)
        if given.dowels_mm is None:
            given = given.replace(offset_mm=before.offset_mm, row_shifts_mm=before.row_shifts_mm)
        connections.append(given)
    return sized.replace(connections=connections)
