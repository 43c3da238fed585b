from collections import Counter

from skyrmegraph.campaign.job import run
from skyrmegraph.campaign.point_job import PointJob
from skyrmegraph.model.streams import Stream
from skyrmegraph.settings.points import BandSettings
from skyrmegraph.stages.points.bands import relaxed_band_row
from skyrmegraph.tables.storage import read_rows


def main(job: PointJob) -> None:
    settings = BandSettings(**job.params.bands)
    random = Stream.BANDS.seeded(job.params.seed, job.baryons)
    rows = [
        relaxed_band_row(
            job.surface, row, settings, random(row["source"], row["target"], row["labelling"])
        )
        for row in job.watch(read_rows(job.input.labellings)[0], "bands")
    ]
    job.write("relaxed_bands", rows)
    job.note(str(dict(Counter(row["status"] for row in rows))))


run(main, PointJob)
