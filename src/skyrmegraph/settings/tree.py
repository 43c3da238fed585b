"""The root of the tree, whose keys are those of config.yaml."""

import re
from collections.abc import Mapping
from typing import Annotated, Any, Literal, TypeVar

from pydantic import AfterValidator, BeforeValidator, Field

from skyrmegraph.errors import UserError
from skyrmegraph.settings.fields import FieldSearchSettings, FieldSettings
from skyrmegraph.settings.models import ModelSettings
from skyrmegraph.settings.points import (
    BandSettings,
    ConstantSettings,
    DerivationSettings,
    DiscoverySettings,
    LabellingSettings,
    SearchSettings,
    VertexSettings,
)
from skyrmegraph.settings.quantum import QuantumSettings
from skyrmegraph.settings.section import Section
from skyrmegraph.settings.studies import StudySettings
from skyrmegraph.settings.values import (
    MOST_BARYONS,
    BaryonNumbers,
    Count,
    OneOf,
    Seed,
    Text,
    is_nothing,
)

PUBLISHED = "published"

# A name is part of the names of files, which hold 255 characters.
_LONGEST_NAME = 200


def potential_source(setting: str) -> tuple[str, str | None]:
    """The file that the setting `potential` names, and the function if it is a Python file."""
    match = re.fullmatch(r"(.+\.py)(?::(\w+))?", setting, re.I)
    return (match[1], match[2] or "potential") if match else (setting, None)


def _with_usable_names(entries: Any) -> Any:
    """Refuse a name under `models` or `studies` that cannot be that of its folder."""
    for name in entries if isinstance(entries, Mapping) else ():
        if isinstance(name, str) and len(name) > _LONGEST_NAME:
            raise UserError(
                f"a name has at most {_LONGEST_NAME} characters, and one has {len(name)}"
            )
        if not (isinstance(name, str) and re.fullmatch(r"[A-Za-z][A-Za-z0-9_-]*", name)):
            raise UserError(
                f"a name is a letter, followed by letters, digits, _ or -, not {name!r}"
            )
        if re.search(r"(.+)\1{19}$", name):
            raise UserError(
                "a name must not end in 20 copies of one part, which Snakemake takes for a loop"
            )
    return {} if is_nothing(entries) else entries


Entry = TypeVar("Entry")
_ByName = Annotated[dict[str, Entry], BeforeValidator(_with_usable_names)]
_PublishedInAnyCase = AfterValidator(lambda text: PUBLISHED if text.lower() == PUBLISHED else text)


class Settings(Section):
    """All the settings. Energies and lengths are in model units."""

    B: Annotated[
        BaryonNumbers[Annotated[int, Field(ge=2, le=MOST_BARYONS)]], Field(min_length=1)
    ] = Field(default=list(range(2, 11)))
    """Baryon numbers: one, a list, or a range such as 5..8. `baryons` is another name for it."""
    seed: Seed = 0
    """Results depend on the seed and the settings, and not on the number of cores."""
    potential: Annotated[Text, _PublishedInAnyCase] = PUBLISHED
    """`published`, which is the paper's own; the name of a field model from which to derive it,
    such as lightly_bound; a table such as mine.csv; or mine.py:function."""
    metric: OneOf[Literal["flat", "kinetic"]] = "flat"
    """The metric of distances and of descent: `flat`, or `kinetic` (M dx^2 + L dq^2)."""
    connect_up_to: Count = MOST_BARYONS
    """Saddles are sought up to this B. A larger one gets only minima and rigid-body levels."""
    quaternion_order: OneOf[Literal["auto", "wxyz", "xyzw"]] = "auto"
    """The order of a quaternion's components, for XYZ files that do not state it: `wxyz`, with the
    scalar first, or `xyzw`, as OVITO writes. With `auto`, such a file is refused."""
    constants: ConstantSettings = Field(default_factory=ConstantSettings)
    derivation: DerivationSettings = Field(default_factory=DerivationSettings)
    vertices: VertexSettings = Field(default_factory=VertexSettings)
    discovery: DiscoverySettings = Field(default_factory=DiscoverySettings)
    labellings: LabellingSettings = Field(default_factory=LabellingSettings)
    bands: BandSettings = Field(default_factory=BandSettings)
    search: SearchSettings = Field(default_factory=SearchSettings)
    quantum: QuantumSettings = Field(default_factory=QuantumSettings)
    fields: FieldSettings = Field(default_factory=FieldSettings)
    models: _ByName[ModelSettings] = Field(default={})
    studies: _ByName[StudySettings] = Field(default={})

    @property
    def derived_from(self) -> str | None:
        """The field model that `potential` names, if it names one."""
        return self.potential if self.potential in self.models.keys() - {PUBLISHED} else None

    def orientation_weight(self, constants: ConstantSettings) -> float:
        """The weight of dq^2 against dx^2 in the searches' metric, for particles like these."""
        return constants.L / constants.M if self.metric == "kinetic" else 1.0

    def of_study(self, name: str) -> "Settings":
        """These settings, with the keys that a study was given laid over them."""
        study = self.studies[name]
        own = {k: v for k, v in study.given.items() if k in FieldSearchSettings.model_fields}
        if study.end_points:
            own = {"B": [], "end_point_spacing": [], "model": study.model} | own
        elif own.get("end_points", self.fields.end_points):  # they decide B, for the studies too
            own.pop("B", None)
        fields = FieldSettings.checked({"connect_up_to": MOST_BARYONS} | own)
        outside = {key: value for key, value in study.given.items() if key in ("seed", "quantum")}
        return self.overlaid(outside | {"fields": fields})
