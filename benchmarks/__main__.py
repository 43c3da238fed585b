"""Measure everything, write results/benchmark.json, and print it."""

import json
import os
import platform
from typing import Any

from llvmlite import binding

from benchmarks import bands, campaign, kernel, quantum, searches
from benchmarks.fields import band as field_band
from benchmarks.fields import convergence as field_convergence
from benchmarks.fields import growth as field_growth
from benchmarks.fields import jax as field_jax
from benchmarks.fields import kernel as field_kernel
from benchmarks.fields import minimum as field_minimum
from benchmarks.fields import point_model
from benchmarks.fields import sextic as field_sextic
from skyrmegraph.files import write_text

TARGETS = {
    "kernel_vs_scalar": 4,
    "band_vs_ase": 300,
    "band_vs_paper": 100,
    "two_cores_vs_one": 1.7,
    "field_kernel_vs_scalar": 4,
    "field_minimum_vs_newton_flow": 100,
    "field_band_two_threads_vs_one": 1.6,
}
# Costs, which should stay under these.
LIMITS = {"step_with_sextic": 1.5, "steps_with_sextic": 2, "gradient_with_density": 1.5}


def main() -> None:
    ratios: dict[str, float] = {}
    details: dict[str, Any] = {}

    def record(name: str, value: Any) -> Any:
        details[name] = value
        print(
            f"{name}: {json.dumps(json.loads(json.dumps(value), parse_float=_rounded))}", flush=True
        )
        return value

    record(
        "machine",
        {
            "processor": binding.get_host_cpu_name(),
            "cores": os.cpu_count(),
            "python": platform.python_version(),
        },
    )
    print("The default campaign runs twice; this takes some minutes.", flush=True)
    ratios["two_cores_vs_one"], about = campaign.measure()
    record("campaign", about)
    ratios["kernel_vs_scalar"], about = kernel.measure()
    record("kernel", about)
    tight, loose = (
        [bands.against_ase(pair, force) for pair in bands.PAIRS] for force in (1e-3, 0.05)
    )
    ratios["band_vs_ase"] = bands.median_ratio(record("ase_to_force_0.001", tight))
    record("ase_to_force_0.05", {"median_ratio": bands.median_ratio(loose), "bands": loose})
    ratios["band_vs_paper"] = bands.median_ratio(
        record("paper", [bands.against_paper(pair) for pair in bands.PAIRS])
    )
    searches.search_saddles(5, 3)  # loads the compiled code
    record("saddles_per_core_second", 2000 / searches.search_saddles(10, 2000)[1])
    record("labelling", searches.against_exhaustive(("8a", "8b")))
    record("growth_with_size", searches.growth_with_size())
    record(
        "quantum_growth_with_edges", quantum.growth_with_edges(searches.search_saddles(10, 4000)[0])
    )
    for name, benchmark in (
        ("field_kernel_vs_scalar", field_kernel),
        ("field_minimum_vs_newton_flow", field_minimum),
        ("field_band_two_threads_vs_one", field_band),
    ):
        ratios[name], about = benchmark.measure()
        record(f"field_{benchmark.__name__.rpartition('.')[2]}", about)
    ratios["gradient_with_density"], about = point_model.measure()
    record("deriving_a_point_model", about)
    costs = record("field_sextic", field_sextic.measure())
    ratios |= {name: cost["ratio"] for name, cost in costs.items()}
    record("field_against_jax_solitons", field_jax.measure())
    record("field_growth_with_grid", field_growth.measure())
    record("field_convergence", list(field_convergence.measure()))
    write_text("results/benchmark.json", json.dumps(ratios | {"details": details}, indent=2) + "\n")
    for name, target in TARGETS.items():
        verdict = "met" if ratios[name] >= target else "NOT MET"
        print(f"{name:30}{ratios[name]:8.2f}x   target {target}x: {verdict}")
    for name, limit in LIMITS.items():
        verdict = "met" if ratios[name] <= limit else "NOT MET"
        print(f"{name:30}{ratios[name]:8.2f}x   at most {limit}x: {verdict}")


def _rounded(number: str) -> float:
    return float(f"{float(number):.3g}")


if __name__ == "__main__":
    main()
