from skyrmegraph import published
from skyrmegraph.calibration.fit import Relaxed, fit_steps, fit_uncertainty
from skyrmegraph.calibration.prior import plain_start
from skyrmegraph.calibration.targets import published_targets
from skyrmegraph.campaign.job import Job, run
from skyrmegraph.figures.points.calibration import draw_functions
from skyrmegraph.figures.style import save
from skyrmegraph.files import write_text
from skyrmegraph.stages.points.calibration import covariance_csv, knots_csv, residual_rows


def main(job: Job) -> None:
    targets = published_targets()
    for step in fit_steps(plain_start(), targets):
        job.tell(f"chi squared {step.misfit:.1f}")
    refit, widening = fit_uncertainty(step.knots, targets)
    shipped, shipped_widening = fit_uncertainty(published.knots(), targets)
    job.tell(f"errors widened by {widening:.2f} (refit) and {shipped_widening:.2f} (shipped knots)")
    rows = residual_rows(Relaxed.under(refit.knots, targets), refit)
    job.write("residuals", rows, potential_hash=refit.knots.potential().digest, widening=widening)
    write_text(job.output.knots, knots_csv(refit.knots))
    write_text(job.output.covariance, covariance_csv(refit))
    write_text(job.output.shipped_covariance, covariance_csv(shipped))
    save(draw_functions(refit, shipped.knots), job.output.functions)


run(main)
