"""The fit of the radial functions. Nothing in the campaign depends on it."""


rule calibrate:
    """Refit the knots to the published energies, from a plain start."""
    input:
        due=due("calibrate"),
    output:
        knots="results/calibration/knots.csv",
        covariance="results/calibration/covariance.csv",
        shipped_covariance="results/calibration/shipped_covariance.csv",
        residuals="results/calibration/residuals.parquet",
        functions="results/calibration/functions.png",
    log:
        "results/logs/calibrate.log",
    resources:
        **limits(1),
    script:
        "../../../scripts/points/calibrate.py"
