from skyrmegraph.campaign.job import Job, run
from skyrmegraph.inputs.parameters import Parameter
from skyrmegraph.stages.fields.branch_rows import Branch, branch_rows
from skyrmegraph.tables.fields.following import branch_field_row, read_section, read_stretch
from skyrmegraph.tables.storage import Row, read_rows


def main(job: Job) -> None:
    parameter, stops = Parameter(**job.params.parameter), job.params.stops
    rows, fields, levels = (
        [row for path in job.input.get(name, []) for row in read_rows(path)[0]]
        for name in ("break_ups", "parted", "levels")
    )
    # These inputs are in the order in which the loops ask for them.
    stretches, landscapes = iter(job.input.stretches), iter(job.input.sections)
    for baryons, followed in zip(job.params.baryons, job.input.followed, strict=False):
        branches = [
            Branch(
                row["start"], row["kind"], {s: read_stretch(next(stretches), False) for s in stops}
            )
            for row in read_rows(followed)[0]
        ]
        sections = {value: read_section(next(landscapes)) for value in job.params.listed}
        rows += branch_rows(baryons, parameter, branches, sections)
        fields += [
            branch_field_row(name, value, point.field)
            for value, section in list(sections.items())[: None if stops else 1]
            for name, point in section.points.items()
        ]
    job.write("branches", rows)
    job.write("branch_levels", levels)
    job.write("fields", fields)
    for row in (row for row in rows if row.get("event")):
        job.tell(described(row))


def described(row: Row) -> str:
    names = " and ".join(filter(None, (row["name"], row.get("other"))))
    where = f"{row['parameter']} = {row['value']:.4g} +- {row['value_error']:.2g}"
    return f"{names}, {row['event']} at {where}: {row['note']}"


run(main)
