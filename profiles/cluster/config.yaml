# snakemake --profile profiles/cluster
# For any scheduler with a submit command that takes a script and prints a job id. The command
# below is for PBS Pro; the resources are mem_mb in MB and runtime in minutes.
executor: cluster-generic
cluster-generic-submit-cmd: >-
  qsub -V -l select=1:ncpus={threads}:mem={resources.mem_mb}mb -l walltime=$(({resources.runtime} * 60))
cluster-generic-cancel-cmd: qdel
# A job that the scheduler kills is noticed only with a script that prints its state as
# success, failed or running:
# cluster-generic-status-cmd: ./job-status.sh
jobs: 50
retries: 2
latency-wait: 60

# The longer searches among fields can use more than one core.
set-threads:
  field_band: 2
  field_search_saddles: 2
  field_verify_saddles: 2
  field_verify_minima: 2
  field_vibrations: 2
