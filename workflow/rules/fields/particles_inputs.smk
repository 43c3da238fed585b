"""The inputs and limits of the rules that derive a point model, and of those that start from one."""

DERIVATION = settings.derivation.model_dump(exclude={"shards"})


def held_so_far(wildcards):
    """The samples of the rounds before the job's or, with no round given, of all with the test."""
    rounds = range(int(wildcards.get("round", settings.derivation.rounds + 2)))
    shards = range(settings.derivation.shards)
    return expand(rules.field_hold.output.held, model=wildcards.model, round=rounds, shard=shards)


def holding_limits(minutes):
    """The memory and time of a job that holds the largest clusters, which are those of the test."""
    largest = settings.derivation.largest_B + 2

    def for_largest(limit):
        return lambda wildcards, attempt: limit(Wildcards(model=wildcards.model, B=largest), attempt)

    return {name: for_largest(limit) for name, limit in field_limits(minutes).items()}


def of_particles(*names):
    """These tables of the point model from which the job's model starts: its own, or the campaign's."""

    def patterns(model):
        own = field_plan.has_own_particles(model)
        makers = (rules.field_point_model, rules.field_catalogue_particles) if own else (rules.tabulate_potential, rules.catalogue)
        return [getattr(makers[name != "potential"].output, name) for name in names]

    return of_model_if(lambda model: field_plan.starts(model) == "particles", patterns)


def of_model_if(applies, patterns):
    """An input that only some models have, for the job's B or for all. Studies share their model's."""

    def paths(wildcards):
        if not applies(wildcards.model):
            return []
        wanted, one_B = patterns(wildcards.model), "B" in wildcards.keys()
        each_B = [wildcards.B] if one_B else field_plan.baryons(wildcards.model)
        found = expand(wanted, B=each_B, model=field_plan.base(wildcards.model))
        return found[0] if len(wanted) == 1 and (one_B or "{B}" not in wanted[0]) else found

    return paths
