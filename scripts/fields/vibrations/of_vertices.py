from skyrmegraph.campaign.field_job import share_of
from skyrmegraph.campaign.job import Job, run
from skyrmegraph.field.levels.barriers import arrivals_at, with_barriers
from skyrmegraph.field.levels.bound_modes import bound_modes
from skyrmegraph.field.levels.multiplets import multiplets
from skyrmegraph.field.models import space_of
from skyrmegraph.model.streams import Stream
from skyrmegraph.native.threads import using_threads
from skyrmegraph.stages.fields.vibrations import displacement_rows, vertex_row
from skyrmegraph.tables.fields.findings import read_field_landscape
from skyrmegraph.tables.fields.multiplets import multiplet_rows
from skyrmegraph.tables.storage import Row


def main(job: Job) -> None:
    landscape, space = read_field_landscape(job.input.landscape), space_of(job.params.space)
    most = job.params.modes if space.theory.m else 0  # a massless pion leaves no mode bound
    # Multiplets are those of a group, which an undecided minimum lacks.
    vertices = [m for m in landscape.minima if m.vertex and most and not m.undecided]
    rows, displacements, bound = list[Row](), list[Row](), list[Row]()
    random = Stream.VIBRATIONS.seeded(job.params.seed, job.baryons)
    with using_threads(job.threads):
        for minimum in job.watch(share_of(job, vertices), "minima"):
            point, rng = minimum.point, random(minimum.name)
            modes = bound_modes(space, point.field, most, rng, point.symmetries)
            found = multiplets(space, point.field, point.symmetries, most, rng, modes)
            found = with_barriers(found, point.field, point.shape, arrivals_at(landscape, minimum))
            rows += multiplet_rows(minimum.name, point.symmetries, found)
            displacements += displacement_rows(minimum, found)
            bound.append(vertex_row(landscape, minimum, modes.curvatures, found))
    job.write("multiplets", rows)
    job.write("mode_displacements", displacements, "fields")
    job.write("bound_modes", bound, "zero_point")


run(main)
