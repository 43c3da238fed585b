import itertools

from skyrmegraph import published
from skyrmegraph.campaign.job import run
from skyrmegraph.campaign.point_job import PointJob
from skyrmegraph.inputs.structures import structures_by_baryons
from skyrmegraph.model.streams import Stream
from skyrmegraph.network.explore import Effort, find_minima, find_saddles
from skyrmegraph.network.intermediates import join_by_bands
from skyrmegraph.network.landscape import Landscape
from skyrmegraph.network.vertices import add_given, add_published, choose_vertices
from skyrmegraph.settings.points import BandSettings, LabellingSettings, VertexSettings


def main(job: PointJob) -> None:
    landscape, baryons, given = Landscape(job.surface), job.baryons, job.params
    first, rng = Effort(**given.discovery), Stream.DISCOVERY.seeded(given.seed, baryons)()
    job.finish(find_minima(landscape, baryons, first, rng), "quenches", first.quenches)
    add_published(landscape, published.sites(baryons), rng)
    structures = structures_by_baryons(
        list(given.files), order=given.quaternion_order, potential=job.surface.potential
    )
    add_given(landscape, structures.get(baryons, {}), rng)
    if given.connected:
        choice = VertexSettings(**given.vertices)
        vertices = choose_vertices(landscape, choice)
        pairs = list(itertools.combinations(vertices, 2))
        labellings = LabellingSettings(**given.labellings).shared_among(len(pairs))
        bands = BandSettings(**given.bands)
        for pair in job.watch(pairs, "pairs"):
            join_by_bands(landscape, pair, vertices, labellings, bands, given.seed)
        searches = find_saddles(landscape, choice, given.saddle_searches, [], rng)
        job.finish(searches, "saddle searches", given.saddle_searches)
    job.write_findings(landscape)


run(main, PointJob)
