PYTHON ?= python3
CORES ?= all
export PATH := $(CURDIR)/.venv/bin:$(PATH)
BIN := .venv/bin
# In the order of the folders, which begins with the longest tests and ends with short ones.
PYTEST := $(BIN)/pytest --numprocesses 2 --dist loadgroup --no-loadscope-reorder

.PHONY: campaign large quick test check-types run-tests docs benchmark benchmark-release slurm-trial lowest

campaign: .venv/ready
	$(BIN)/snakemake --cores $(CORES)

large: .venv/ready
	$(BIN)/snakemake --cores $(CORES) --config B=2..23 connect_up_to=16

# Any other target is Snakemake's: fields, standard, or the name of a study. Its scheduler wakes
# once a timespan for every job that has ended, so a longer one than its 1 s spares a long run.
.DEFAULT:
	@$(MAKE) --silent .venv/ready
	$(BIN)/snakemake --cores $(CORES) --max-jobs-per-timespan 500/5s $@

# The parts of tests/ that run no campaign, no search among fields and no quantization.
QUICK := inputs tables model search network field/starts field/test_energy.py test_docs.py test_layout.py

quick: .venv/ready-to-test
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	$(PYTEST) $(addprefix tests/,$(QUICK))

test: .venv/ready-to-test
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	$(MAKE) --no-print-directory --jobs 2 --keep-going check-types run-tests

# It has a core to itself at first, while one process of the tests waits for the other to compile.
check-types: .venv/ready-to-test
	$(BIN)/mypy

# Where Python is told to write no bytecode, each process that a test starts would compile it anew.
run-tests: .venv/ready-to-test
	$(BIN)/python -m compileall -q src
	$(PYTEST)

benchmark: .venv/ready-to-test
	OMP_NUM_THREADS=1 OPENBLAS_NUM_THREADS=1 $(BIN)/python -m benchmarks

benchmark-release: .venv/ready
	$(BIN)/python -m benchmarks.release

docs: .venv/ready
	$(BIN)/python -m tools.config_file
	$(BIN)/python -m tools.manual

slurm-trial: .venv/ready
	bash tests/cluster/slurm_trial.sh

lowest:
	PYTHON=$(PYTHON) bash tests/lowest_versions.sh

.venv/ready: pyproject.toml envs/requirements.txt
	test -x $(BIN)/pip || $(PYTHON) -m venv .venv
	$(BIN)/pip install --quiet --constraint envs/requirements.txt --editable '.[cluster]'
	touch $@

.venv/ready-to-test: .venv/ready
	$(BIN)/pip install --quiet --constraint envs/requirements.txt --editable '.[test,benchmark]'
	touch $@
