from skyrmegraph import published
from skyrmegraph.campaign.job import run
from skyrmegraph.campaign.point_job import PointJob
from skyrmegraph.errors import UserError
from skyrmegraph.inputs.structures import structures_by_baryons
from skyrmegraph.model.streams import Stream
from skyrmegraph.network.vertices import add_given, add_published


def main(job: PointJob) -> None:
    landscape = job.landscape(job.input.discovered)
    random = Stream.END_POINTS.seeded(job.params.seed, job.baryons)
    if lost := add_published(landscape, published.sites(job.baryons), random(0)):
        job.tell(f"this potential has no minimum with the bonds of {', '.join(lost)}")
    structures = structures_by_baryons(
        list(job.params.files), order=job.params.quaternion_order, potential=job.surface.potential
    ).get(job.baryons, {})
    for name, place in add_given(landscape, structures, random(1)).items():
        if (first := landscape.minima[place].given_name) != name:
            job.tell(f"{name!r} relaxes to the same minimum as {first!r}")
    if not landscape.minima:
        raise UserError(
            f"no minimum found for B = {job.baryons}; raise the settings under discovery"
        )
    job.write_findings(landscape)


run(main, PointJob)
