# snakemake --profile profiles/slurm
executor: slurm
jobs: 50
retries: 2         # memory and time limits grow with each attempt
latency-wait: 60   # for files to appear on a shared file system

# The longer searches among fields can use more than one core.
set-threads:
  field_band: 2
  field_search_saddles: 2
  field_verify_saddles: 2
  field_verify_minima: 2
  field_vibrations: 2

# Name your site's partition and account, if it has no defaults:
# default-resources:
#   slurm_partition: short
#   slurm_account: physics

# On a cluster without accounting (MinJobAge must then be 300 or more):
# slurm-status-command: squeue
