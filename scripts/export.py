from pathlib import Path
from urllib.parse import quote

from skyrmegraph.campaign.job import Job, run
from skyrmegraph.files import write_contents, write_text
from skyrmegraph.tables.export import extended_xyz, graphml
from skyrmegraph.tables.results import Results


def main(job: Job) -> None:
    results = Results.beside(job.input.minima)
    if job.of_fields:
        export_fields(job)
    else:
        export_particles(job, results)
    write_text(job.output.graph, graphml(results.vertices, results["edges"]))
    write_text(job.output.network, graphml(results["minima"], results["saddles"]))


def export_particles(job: Job, results: Results) -> None:
    for name in ("minima", "saddles", "paths"):
        write_text(job.output[name], extended_xyz(results[name]))
        write_text(job.output[f"{name}_ovito"], extended_xyz(results[name], for_ovito=True))


def export_fields(job: Job) -> None:
    from skyrmegraph.tables.fields.results import FieldResults
    from skyrmegraph.tables.fields.vti import write_vti

    results, folder = FieldResults.beside(job.input.minima), Path(job.output.contents).parent
    # A user's name may hold a slash.
    paths = {name: folder / f"{quote(name, safe='')}.vti" for name in results.images}
    for name, path in job.watch(list(paths.items()), "fields"):
        write_vti(path, results.stationary(name).field)
    write_contents(folder, paths.values())


run(main)
