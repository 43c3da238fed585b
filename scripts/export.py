from skyrmegraph.campaign.job import Job, run
from skyrmegraph.files import write_text
from skyrmegraph.tables.export import extended_xyz, graphml
from skyrmegraph.tables.results import Results


def main(job: Job) -> None:
    results = Results.beside(job.input.minima)
    for name in ("minima", "saddles", "paths"):
        write_text(job.output[name], extended_xyz(results[name]))
        write_text(job.output[f"{name}_ovito"], extended_xyz(results[name], for_ovito=True))
    write_text(job.output.graph, graphml(results.vertices, results["edges"]))
    write_text(job.output.network, graphml(results["minima"], results["saddles"]))


run(main)
