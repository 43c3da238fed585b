"""What the Snakefile calls on: the plan, each rule's input `stale`, and the start and end of a run.

Snakemake starts jobs for its own reasons, and a job whose outputs are current ends at once. It
also starts each job whose stamps are stale, because its input `stale`, a marker, is then new.
"""

import atexit
import logging
import os
import signal
import sys
import time
from collections.abc import Callable, Iterator, Mapping
from contextlib import ExitStack, contextmanager, suppress
from functools import cache, cached_property
from pathlib import Path
from typing import Any

from snakemake.exceptions import WorkflowError
from snakemake.io import ancient, local
from snakemake.logging import logger

from skyrmegraph.campaign import console, preflight, repeated, run_record
from skyrmegraph.campaign.field_plan import FieldPlan
from skyrmegraph.campaign.forking import can_fork, fork_scripts
from skyrmegraph.campaign.plan import Plan
from skyrmegraph.campaign.rescue import Rescue, recover
from skyrmegraph.campaign.stamps import Ancestry, Stamp, Stamps, results_folder, why_stale
from skyrmegraph.campaign.steps import Step, Steps, script_of
from skyrmegraph.errors import UserError
from skyrmegraph.files import WORKFLOW_ROOT
from skyrmegraph.inputs.config import guest_config, own_config
from skyrmegraph.settings.tree import Settings

INTERRUPTED = "skyrmegraph: interrupted. Finished jobs are kept; the same command carries on."

# A workflow may use our Snakefile as several modules, each with its own settings.
_READINGS: list[tuple[Any, Settings]] = []


class Campaign:
    """One reading of the Snakefile. Inside another workflow, it leaves the hooks to that host."""

    def __init__(
        self, workflow: Any, snakefile: str, config: Mapping[str, Any], rules: Any
    ) -> None:
        self._workflow, self._steps = workflow, Steps(rules)
        self.is_guest = snakefile != workflow.main_snakefile
        self._marked: dict[Step, bool] = {}
        self._dates: dict[Path, float] = {}
        self._unbuilt: dict[Step, Ancestry] = {}
        self._held, self._rescue = ExitStack(), Rescue()
        with _plain_errors():
            if workflow.storage_settings.default_storage_provider:
                raise UserError(
                    "jobs read and replace the results in place, on a file system that they all "
                    "share, so leave out --default-storage-provider"
                )
            self.plan = Plan(self._settings(config))
            self.field_plan = FieldPlan(self.plan.config)
            _READINGS.append((workflow, self.plan.config))
            if workflow.is_main_process:
                preflight.check_inputs(self.plan, self.field_plan)
        if not self.is_guest:
            console.RUN.summary = self._summary
            atexit.register(_leave_if_interrupted)  # first, so that the other handlers run before
        logger.addFilter(self._rescue)
        atexit.register(self._rescue.finish)

    def stale_marker(self, rule: str) -> Callable[[Any], Any]:
        """The rule's stale marker: an input that is new if the job must rerun, else `ancient`."""
        self._steps.names.append(rule)

        def marker(wildcards: Any) -> Any:
            step = self._steps.of(rule, dict(wildcards.items()))
            self._rescue.outputs.update(step.outputs)
            if self._workflow.is_main_process and step not in self._marked:
                with _plain_errors():
                    self._marked[step] = self._write_stale_marker(step)
            path = local(str(step.stale_marker))  # so that a module's prefix leaves it alone
            return path if self._marked.get(step) else ancient(path)

        return marker

    def study_names(self) -> list[str]:
        """The studies' targets. Call it after all the other rules, whose names they must avoid."""
        for name in self.field_plan.studies:
            with suppress(WorkflowError):  # there is no such rule
                getattr(self._steps.rules, name)
                sys.exit(f"skyrmegraph: studies.{name}: a rule has this name; choose another")
        return list(self.field_plan.studies)

    def start(self) -> None:
        """For `onstart`: lock the results, and take note of Ctrl-C."""
        with _plain_errors():
            self._held.enter_context(preflight.claim_results(self._stamps.folder))
        self._held.enter_context(console.noting_ctrl_c())
        for step in self._marked if self._workflow.touch else ():
            step.stale_marker.touch()  # as its job would

    def end(self) -> None:
        """For `onsuccess` and `onerror`: unlock the results, and pass on a Ctrl-C."""
        self._held.close()
        if console.RUN.interrupted:
            sys.exit(128 + signal.SIGINT)

    def _settings(self, config: Mapping[str, Any]) -> Settings:
        """The checked settings. A cluster job takes its run's, as the files may have changed."""
        workflow, given = self._workflow, self._workflow.config_settings
        if not workflow.is_main_process and (run := run_record.RunRecord.received()):
            return Settings.checked(run.configs[len(_configs_of(workflow))])
        if self.is_guest:
            return guest_config(config, given.overwrite_config, workflow.configfiles)
        return own_config(given.configfiles, given.config)

    def _write_stale_marker(self, step: Step) -> bool:
        """Write the step's marker, with the reason if it is stale. True if the job must start."""
        preflight.check_model(self.field_plan, step)
        if not self._marked:
            self._prepare()
        dates = {path: _date(path) for path in step.outputs if path.exists()}
        self._dates |= dates
        reason, latest = self._why_stale(step), max(dates.values(), default=0)
        if reason or not dates:
            here = self._workflow.local_exec and not self._workflow.dryrun
            preflight.check_cost(self.plan, self.field_plan, step, here)
        # An input from the future would fail the next job. Snakemake dates it anew after its own.
        start = bool(reason) or latest > time.time() or self._lacks_result(step)
        # Snakemake overlooks a new date if the content is what the job saw last time.
        text = f"{reason or ''}\n{time.time_ns()}\n" if start else ""
        if start or not step.stale_marker.exists() or step.stale_marker.stat().st_size:
            step.stale_marker.parent.mkdir(parents=True, exist_ok=True)
            step.stale_marker.unlink(missing_ok=True)  # it may be another user's
            step.stale_marker.write_text(text, encoding="utf-8")
        if start and _date(step.stale_marker) <= latest:
            os.utime(step.stale_marker, (latest + 1, latest + 1))
        return start

    def _lacks_result(self, step: Step) -> bool:
        """Whether an output outside `work/` is missing. Snakemake minds only if it is needed."""
        missing = (path for path in step.outputs if not path.exists())
        return any("work" not in path.relative_to(self._stamps.folder).parts for path in missing)

    def _why_stale(self, step: Step) -> str | None:
        """Why the outputs that exist are out of date."""
        if not (present := [path for path in step.outputs if path.exists()]):
            return None
        agrees = preflight.values_agree(self.plan, step)
        return why_stale(self._stamps, present, self._stamp(step), self._heed_code, agrees)

    def _stamp(self, step: Step) -> Stamp:
        return self._stamps.make(step.script, step.settings, step.inputs, self._ancestry)

    def _ancestry(self, path: Path) -> Ancestry | None:
        """The ancestry in a file's stamp or, if it was deleted, in the one its job would write."""
        if path.exists() or not (maker := self._steps.making(path)):
            return self._stamps.ancestry(path)
        if maker not in self._unbuilt:
            self._unbuilt[maker] = self._stamp(maker).ancestry
        return self._unbuilt[maker]

    @cached_property
    def _stamps(self) -> Stamps:
        rule = next(iter(self._steps.used.values()))
        return Stamps(results_folder(rule.output[0], rule.log[0]))

    @cached_property
    def _heed_code(self) -> bool:
        return any(trigger.name == "CODE" for trigger in self._workflow.rerun_triggers)

    def _prepare(self) -> None:
        """Set up the run as our first job is planned, so that one without any is not held up."""
        workflow = self._workflow
        preflight.check_python(is_forked=workflow.dryrun or (workflow.local_exec and can_fork()))
        recover(self._stamps.folder)
        preflight.check_results(self._stamps.folder)
        fork_scripts(map(script_of, self._steps.used.values()))
        # Only later does Snakemake add the outputs of interrupted jobs, which may well be current.
        forced = sorted(
            [*(rule.name for rule in workflow.dag.forcerules), *workflow.dag.forcefiles]
        )
        run_record.RunRecord(_configs_of(workflow), forced, self._heed_code).publish()
        workflow.register_envvars(run_record.VARIABLE)
        if workflow.touch:
            atexit.register(self._record_touched)

    def _makers(self) -> dict[Path, Step]:
        """The step that makes each output of this run that exists."""
        return {path: step for step in self._marked for path in step.outputs if path.exists()}

    def _record_touched(self) -> None:
        """`--touch` marks results as current, so their stamps must say so too."""
        makers = self._makers()
        for path in sorted(makers, key=_date):
            if _date(path) != self._dates.get(path):
                self._unbuilt.clear()
                self._stamps.record(path, self._stamp(makers[path]))

    def _summary(self) -> str:
        from skyrmegraph.campaign.closing import closing_summary  # slow to import

        if not self._marked or self._workflow.remote_execution_settings.immediate_submit:
            return ""
        results, makers = repeated.versions_of_results(), self._makers()
        self._unbuilt.clear()

        @cache
        def is_current(step: Step) -> bool:
            earlier = (makers[path] for path in step.inputs if path in makers)
            return not self._why_stale(step) and all(map(is_current, earlier))

        summary = closing_summary({path for path, step in makers.items() if is_current(step)})
        if not self._reads_other_files() and all(map(is_current, makers.values())):
            repeated.record_run(results, summary)
        return summary

    def _reads_other_files(self) -> bool:
        """Whether the run depends on another checkout, or on a user's file, which may read more."""
        config, folder = self.plan.config, Path(self._workflow.main_snakefile).resolve().parent
        return (
            folder not in (WORKFLOW_ROOT.resolve(), Path.cwd())
            or self.plan.has_own_potential
            or bool(config.vertices.files)
            or any(section.end_points for section in (config.fields, *config.studies.values()))
        )


def _configs_of(workflow: Any) -> list[dict[str, Any]]:
    """The given keys of each reading, so that a job also knows which were left at their default."""
    ours = (config for reader, config in _READINGS if reader is workflow)
    return [config.model_dump(exclude_unset=True) for config in ours]


def _date(path: Path) -> float:
    return path.stat().st_mtime


@contextmanager
def _plain_errors() -> Iterator[None]:
    try:
        yield
    except (UserError, OSError) as error:
        sys.exit(f"skyrmegraph: {error}")
    except KeyboardInterrupt:
        print(INTERRUPTED, file=sys.stderr)
        sys.exit(128 + signal.SIGINT)


def _leave_if_interrupted() -> None:
    """Set the status of a Ctrl-C. Snakemake may call no hook for it, or take it for an error."""
    if console.RUN.interrupted:
        print(INTERRUPTED, file=sys.stderr, flush=True)
        logging.shutdown()
        os._exit(128 + signal.SIGINT)
