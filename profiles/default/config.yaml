# Snakemake applies this profile by itself, also together with the cluster profiles.
rerun-incomplete: true  # redo the jobs that a crash interrupted
nolock: true            # the campaign takes its own lock, which a crash releases
logger: [skyrmegraph]   # a line for each job, and a summary
# Settings and lists of inputs are judged by the stamps, which travel with the results.
rerun-triggers: [mtime, code]
keep-going: true
scheduler: greedy
