# The paper's own band: snakemake --cores 2 --configfile workflow/paper.yaml --config B=7
bands:
  method: newton_rk4
  images: 500
  spring: 10
  tolerance: 0.01
  max_steps: 10000
labellings:
  keep: 4
