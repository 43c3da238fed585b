"""The levels of a landscape at one value of a parameter."""

from skyrmegraph.field.explore.field_landscape import FieldLandscape
from skyrmegraph.field.explore.stationary_point import StationaryPoint
from skyrmegraph.inputs.parameters import Parameter
from skyrmegraph.settings.quantum import QuantumSettings
from skyrmegraph.stages.fields.spectrum import FieldSpectrum
from skyrmegraph.stages.fields.units import constants_of, quantum_settings
from skyrmegraph.tables.storage import Row


def level_rows(
    landscape: FieldLandscape,
    parameter: Parameter,
    value: float,
    quantum: QuantumSettings,
    of_nucleus: StationaryPoint | None = None,
) -> list[Row]:
    """The rigid-body and network levels; none if the model has no units.

    `of_nucleus` is the minimum that fixes the units, at the model's own value, if a nucleus does.
    """
    model = parameter.model_at(value)
    if not (landscape.minima and (constants := constants_of(model, of_nucleus))):
        return []
    settings = quantum_settings(model, quantum.overlaid({"ceiling_steps": 1}))
    if "ceiling" not in model:  # a level would end wherever its saddle rose through the usual one
        tops = (s.energy - landscape.minima[0].energy for s in landscape.saddles if s.starts)
        ceiling = max(settings.ceiling, 1.001 * max(tops, default=0))
        settings = settings.overlaid({"ceiling": ceiling})
    spectrum = FieldSpectrum(landscape, constants, settings)
    spectrum.add_rigid(landscape.minima)
    spectrum.add_network()
    label = {"B": landscape.minima[0].point.baryons, "parameter": parameter.name, "value": value}
    return [label | row for row in spectrum.rows["spectrum"]]
