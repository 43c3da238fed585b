# Snakemake applies this profile by itself, also together with the cluster profiles.
rerun-incomplete: true  # redo the jobs that a crash interrupted
nolock: true            # the campaign takes its own lock, which a crash releases
keep-going: true
scheduler: greedy
