from skyrmegraph.campaign.job import Job, run
from skyrmegraph.field.explore.branches import branches_of, section_of
from skyrmegraph.field.models import space_of
from skyrmegraph.inputs.parameters import OWN, Parameter
from skyrmegraph.native.threads import using_threads
from skyrmegraph.settings.fields import PathSettings
from skyrmegraph.tables.fields.branches import read_stretch
from skyrmegraph.tables.fields.landscape import landscape_rows, read_field_landscape


def main(job: Job) -> None:
    parameter, place = Parameter(**job.params.parameter), str(job.wildcards["value"])
    branches = branches_of(read_field_landscape(job.input.landscape))
    settings = PathSettings(**job.params.fields)
    with using_threads(job.threads):
        if place == OWN:
            section = section_of(space_of(parameter.own_model), branches, settings, job.rng)
        else:
            ends = zip(branches, map(read_stretch, job.input.stretches), strict=True)
            arrivals = {name: stretch.end.point for name, stretch in ends if stretch.end}
            searched = map(read_field_landscape, job.input.searched)
            space = parameter.space_at(float(place))
            section = section_of(space, arrivals, settings, job.rng, *searched)
    rows = landscape_rows(section.landscape)
    job.write("section", rows, "field_findings", failures=section.failures)


run(main)
