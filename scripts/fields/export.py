from pathlib import Path
from urllib.parse import quote

from skyrmegraph.campaign.job import Job, run
from skyrmegraph.contents import write_contents
from skyrmegraph.files import write_text
from skyrmegraph.tables.export import graphml
from skyrmegraph.tables.fields.results import FieldResults
from skyrmegraph.tables.fields.vti import write_vti


def main(job: Job) -> None:
    results, folder = FieldResults.beside(job.input.minima), Path(job.output.contents).parent
    # A user's name may hold a slash.
    paths = {name: folder / f"{quote(name, safe='')}.vti" for name in results.images}
    for name, path in job.watch(list(paths.items()), "fields"):
        write_vti(path, results.stationary(name).field)
    write_contents(folder, paths.values())
    write_text(job.output.graph, graphml(results.vertices, results["edges"]))
    write_text(job.output.network, graphml(results["minima"], results["saddles"]))


run(main)
