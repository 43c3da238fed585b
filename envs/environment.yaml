# For conda users: conda env create -f envs/environment.yaml, activate it, then pip install -e .
# Jobs run in that environment; Snakemake is not asked to build one.
name: skyrmegraph
channels:
  - conda-forge
  - nodefaults
dependencies:
  - python=3.11
  - pip
  - pip:
      - --requirement requirements.txt
