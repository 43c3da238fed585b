from skyrmegraph.campaign.job import Job, run
from skyrmegraph.tables.fields.findings import read_field_landscape
from skyrmegraph.tables.storage import Row, content_checksum, read_rows

# For each output, its kind of table and the column that begins with a point's name.
TABLES = {
    "multiplets": ("multiplets", "minimum"),
    "mode_displacements": ("fields", "name"),
    "bound_modes": ("zero_point", "name"),
}


def main(job: Job) -> None:
    landscape = read_field_landscape(job.input.landscape)
    names = [known.name for known in (*landscape.minima, *landscape.saddles)]

    def in_order(paths: list[str], column: str) -> list[Row]:
        rows = (row for path in paths for row in read_rows(path)[0])
        return sorted(rows, key=lambda row: names.index(point_named(row[column])))

    def point_named(label: str) -> str:
        return label if label in names else label.rpartition(": ")[0]

    job.landscape_hash = content_checksum(job.input.landscape)
    for output, (kind, column) in TABLES.items():
        job.write(output, in_order(job.input[output], column), kind)


run(main)
