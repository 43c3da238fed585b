from pathlib import Path
from urllib.parse import quote

from skyrmegraph.campaign.job import Job, run
from skyrmegraph.files import write_text
from skyrmegraph.tables.export import graphml
from skyrmegraph.tables.fields.results import FieldResults
from skyrmegraph.tables.fields.vti import write_vti


def main(job: Job) -> None:
    results, folder = FieldResults.beside(job.input.minima), Path(job.output.fields)
    folder.mkdir(parents=True, exist_ok=True)
    for name in job.watch(list(results.images), "fields"):
        # A user's name may hold a slash.
        write_vti(folder / f"{quote(name, safe='')}.vti", results.stationary(name).field)
    write_text(job.output.graph, graphml(results.vertices, results["edges"]))
    write_text(job.output.network, graphml(results["minima"], results["saddles"]))


run(main)
