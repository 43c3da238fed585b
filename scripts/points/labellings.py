import itertools

from skyrmegraph.campaign.job import run
from skyrmegraph.campaign.point_job import PointJob
from skyrmegraph.model.streams import Stream
from skyrmegraph.network.vertices import choose_vertices
from skyrmegraph.search.align import search_labellings
from skyrmegraph.settings.points import LabellingSettings, VertexSettings


def main(job: PointJob) -> None:
    landscape, wanted = job.landscape(job.input.start), LabellingSettings(**job.params.labellings)
    pairs = list(
        itertools.combinations(choose_vertices(landscape, VertexSettings(**job.params.vertices)), 2)
    )
    settings = wanted.shared_among(len(pairs))
    random = Stream.LABELLINGS.seeded(job.params.seed, job.baryons)
    rows = []
    for source, target in job.watch(pairs[job.wildcards["batch"] :: job.params.batches], "pairs"):
        start, end = (landscape.minima[place].coordinates for place in (source, target))
        pair = {"source": source, "target": target, "start": start.ravel()}
        rows += [
            pair | {"labelling": rank, "distance": found.distance, "end": found.coordinates.ravel()}
            for rank, found in enumerate(
                search_labellings(job.surface, start, end, settings, random(source, target))
            )
        ]
    job.write("labellings", rows)


run(main, PointJob)
