"""The whole model."""

from typing import Annotated, Literal, Self

from pydantic import BeforeValidator, Field, model_validator

from timbertruss.base.errors import InputError
from timbertruss.model.analysis_settings import AnalysisSettings
from timbertruss.model.described import Described
from timbertruss.model.design_settings import DesignSettings
from timbertruss.model.elements import Element
from timbertruss.model.fields import Name, Text, any_spelling, or_your_own
from timbertruss.model.frame import Member, Node, Support
from timbertruss.model.joints import Connection, Joints, Spring
from timbertruss.model.loading import Combination, Load, LoadCase
from timbertruss.model.materials import Material
from timbertruss.model.project import Project
from timbertruss.model.references import check_references
from timbertruss.model.reliability_settings import ReliabilitySettings
from timbertruss.model.truss import Truss

Code = Literal["SIA265", "EC5"]
MOST_MEMBERS = 50_000


def _known_version(version: object) -> object:
    if version != 1 or isinstance(version, bool):
        raise ValueError(f"this release reads version 1, not {version!r:.40}")
    return version


class Model(Described):
    """A structure: either a `truss` to generate and size, or lists that describe any frame.

    A model cannot be changed once it is made.

    Examples:
        >>> from timbertruss import Model
        >>> beam = Model(
        ...     nodes=[dict(name="A", x_m=0, z_m=0), dict(name="B", x_m=5, z_m=0)],
        ...     members=[dict(name="beam", start="A", end="B", material="C24", width_mm=100, depth_mm=240)],
        ...     supports=[dict(node="A", fixed=["ux", "uz"]), dict(node="B", fixed=["uz"])],
        ...     load_cases=[dict(name="floor", kind="imposed")],
        ...     loads=[dict(case="floor", member="beam", qz_kN_m=-2)],
        ... )
        >>> beam.code, beam.replace(code="EC5").code
        ('SIA265', 'EC5')
    """

    format_version: Annotated[Literal[1], BeforeValidator(_known_version)] = 1
    """The version of the file format."""
    title: Text = ""
    """The title of the report. Left out, the report takes the file's name."""
    project: Project = Project()
    """The job, its author and its checker, for the report. Left out, the report has blank lines to sign."""
    code: Annotated[Name, any_spelling(Code), or_your_own(Code)] = "SIA265"
    """The design code: SIA 265:2021, or Eurocode 5 (EN 1995-1-1:2004+A2:2014). Any other name must be a code
    that an extension defines, or it is refused when the model is used."""
    import_losses: Annotated[tuple[Text, ...], Field(max_length=1000)] = ()
    """What `convert` left out or changed when it read the model from another format. `check` and the report
    list each as not checked. Delete an entry once you have made it good, or found that it does not matter."""
    truss: Truss | None = None
    """A roof truss to generate and size, with its supports and roof loads. With it, leave out `nodes`,
    `members`, `connections`, `springs` and `supports`. Left out, those lists describe the structure."""
    materials: Annotated[tuple[Material, ...], Field(max_length=MOST_MEMBERS)] = ()
    """Materials of your own, and changes to catalogue grades. Left out, members take their grades from the
    catalogue."""
    nodes: Annotated[tuple[Node, ...], Field(max_length=MOST_MEMBERS)] = ()
    """The points at which members end. Leave them out only with `[truss]`."""
    members: Annotated[tuple[Member, ...], Field(max_length=MOST_MEMBERS)] = ()
    """The bars between the nodes. Leave them out only with `[truss]`."""
    connections: Annotated[tuple[Connection, ...], Field(max_length=2 * MOST_MEMBERS)] = ()
    """The dowel groups that you lay out yourself. They need `[joints]`. Those that are left out are
    generated."""
    springs: Annotated[tuple[Spring, ...], Field(max_length=2 * MOST_MEMBERS)] = ()
    """Springs of your own between members' ends and their nodes. Left out, there are none."""
    elements: Annotated[tuple[Element, ...], Field(max_length=1000)] = ()
    """Elements whose behaviour an extension defines. Left out, there are none."""
    supports: Annotated[tuple[Support, ...], Field(max_length=MOST_MEMBERS)] = ()
    """What holds the structure. Leave them out only with `[truss]`."""
    load_cases: Annotated[tuple[LoadCase, ...], Field(max_length=200)] = ()
    """The actions, besides any that `[truss]` generates. Left out, there are no others, not even
    self-weight."""
    loads: Annotated[tuple[Load, ...], Field(max_length=4 * MOST_MEMBERS)] = ()
    """The forces, moments and line loads of all load cases, besides any that `[truss]` generates. They add
    up."""
    combinations: Annotated[tuple[Combination, ...], Field(max_length=1000)] = ()
    """Load combinations of your own. They replace all the generated ones of their limit state. Left out, the
    code's are generated."""
    joints: Joints | None = None
    """The steel plates and dowels, and how they are modelled. Left out, a `[truss]` takes this table's
    defaults. Any other model then has no dowels, and its members meet rigidly except at their `hinges`."""
    analysis: AnalysisSettings = AnalysisSettings()
    """The theory and the imperfections. Left out, the analysis is of first order."""
    design: DesignSettings = DesignSettings()
    """The service class, partial factors and deflection limits. Left out, every key of the table takes its
    default."""
    reliability: ReliabilitySettings = ReliabilitySettings()
    """Choices within the probabilistic model. Left out, every key of the table takes its default."""

    @model_validator(mode="after")
    def _references(self) -> Self:
        self.design._refuse_keys_not_for(self.code)
        check_references(self)
        built = (self.truss and self.truss.precamber_mm) or any(node.camber_mm for node in self.nodes)
        if built and self.design.precamber_mm:
            cause = "the truss or its nodes have a camber already, which would count twice"
            raise InputError(f"design: leave precamber_mm out: {cause}", ("design", "precamber_mm"))
        return self

    def _is_searched_for(self, method: str | None = None) -> bool:
        """Whether sizing by this method, or else by the model's own, tries many designs."""
        if self.truss is None:
            return method == "system"
        return (method or self.truss.sizing) == "system" or bool(self.truss._left_out())


def require_model(given: object) -> None:
    """Refuse a path, a dict or a result where a model belongs."""
    if not isinstance(given, Model):
        raise InputError(f"expected a Model, from load(path) or Model(**keys), not {type(given).__name__}")
