"""What the Snakefile calls on: the plan, each rule's input `due`, and the start and end of a run.

This file alone reads Snakemake's `workflow`, and it changes nothing there.
"""

import atexit
import signal
import sys
from collections.abc import Callable, Iterator, Mapping
from contextlib import ExitStack, contextmanager
from functools import cache, cached_property, partial
from pathlib import Path
from typing import Any

from snakemake.io import local

from skyrmegraph.campaign import console, preflight
from skyrmegraph.campaign.currency import Judge
from skyrmegraph.campaign.dates import Dates, date_of, note_of
from skyrmegraph.campaign.field_plan import FieldPlan
from skyrmegraph.campaign.forking import fork_scripts
from skyrmegraph.campaign.plan import Plan
from skyrmegraph.campaign.sources import script_of
from skyrmegraph.campaign.stamps import Stamps, results_folder
from skyrmegraph.campaign.steps import Step, Steps
from skyrmegraph.errors import UserError
from skyrmegraph.inputs.config import guest_config, own_config

INTERRUPTED = "skyrmegraph: interrupted. Finished jobs are kept; the same command carries on."


class Campaign:
    """One reading of the Snakefile. As a guest of another, it leaves the run to its host."""

    def __init__(
        self, workflow: Any, snakefile: str, config: Mapping[str, Any], rules: Any
    ) -> None:
        self._workflow, self._steps = workflow, Steps(rules)
        self._root = Path(snakefile).absolute().parent
        self.is_guest = snakefile != workflow.main_snakefile
        self._judged: dict[Step, dict[Path, int]] = {}
        self._held = ExitStack()
        given = workflow.config_settings
        with _plain_errors():
            self.plan = Plan(
                guest_config(config, given.overwrite_config, workflow.configfiles)
                if self.is_guest
                else own_config(given.configfiles, given.config)
            )
            self.field_plan = FieldPlan(self.plan.config)
            if workflow.is_main_process:
                preflight.check_inputs(self.plan, self.field_plan)
        if not self.is_guest:
            console.RUN.summary = self._summary

    def due(self, rule: str, script: str | None = None) -> Callable[[Any], Any]:
        """The input of a rule that is newer than its outputs just when their stamps are stale."""
        self._steps.scripts[rule] = self._root / script if script else script_of(rule, self._root)

        def note(wildcards: Any) -> Any:
            step = self._steps.of(rule, dict(wildcards.items()))
            if self._workflow.is_main_process and step not in self._judged:
                with _plain_errors():
                    self._weigh(step)
            return local(str(note_of(step)))

        return note

    def start(self) -> None:
        """For `onstart`: lock the results, and take note of Ctrl-C."""
        with _plain_errors():
            self._held.enter_context(preflight.claim_results(self._stamps.folder))
        self._held.enter_context(console.noting_ctrl_c())
        # Snakemake calls no hook if the interrupt falls outside its scheduler's loop.
        atexit.register(_say_if_interrupted)

    def end(self) -> None:
        """For `onsuccess` and `onerror`."""
        self._held.close()
        if console.RUN.interrupted:
            sys.exit(128 + signal.SIGINT)

    def _weigh(self, step: Step) -> None:
        preflight.check_model(self.field_plan, step)
        if not self._judged:
            self._prepare()
        for path in step.outputs:
            self._dates.put_in_order(path)
        reason = self._judge.reason(step)
        if reason or not any(map(Path.exists, step.outputs)):
            here = self._workflow.local_exec and not self._workflow.dryrun
            preflight.check_cost(self.plan, self.field_plan, step, here)
        self._dates.write_note(step, reason, bool(reason) and self._judge.has_new_code(step))
        self._judged[step] = {path: date_of(path) for path in step.outputs if path.exists()}

    @cached_property
    def _stamps(self) -> Stamps:
        rules = (getattr(self._steps.rules, name, None) for name in self._steps.scripts)
        rule = next(filter(None, rules))
        return Stamps(results_folder(rule.output[0], rule.log[0]))

    @cached_property
    def _dates(self) -> Dates:
        return Dates(self._steps, self._stamps)

    @cached_property
    def _judge(self) -> Judge:
        heed_code = any(trigger.name == "CODE" for trigger in self._workflow.rerun_triggers)
        return Judge(self._steps, self._stamps, partial(preflight.recheck, self.plan), heed_code)

    def _prepare(self) -> None:
        """Not before the first of our jobs is planned, so that a run without any is not held up."""
        preflight.check_results(self._stamps.folder)
        fork_scripts(self._steps.scripts.values())
        if self._workflow.touch:
            atexit.register(self._vouch_for_touched)

    def _vouch_for_touched(self) -> None:
        """`--touch` marks results as current, so their stamps must say so too."""
        touched = [
            (date_of(path), path, step)
            for step, dates in self._judged.items()
            for path, date in dates.items()
            if path.exists() and date_of(path) > date
        ]
        for _, path, step in sorted(touched, key=lambda entry: entry[:2]):
            self._stamps.vouch(path, self._stamps.make(step.script, step.settings, step.inputs))

    def _summary(self) -> str:
        from skyrmegraph.campaign.closing import closing_summary  # slow to import

        if not self._judged or self._workflow.remote_execution_settings.immediate_submit:
            return ""
        makers = {path: step for step in self._judged for path in step.outputs if path.exists()}

        @cache
        def is_current(step: Step) -> bool:
            earlier = (makers[path] for path in step.inputs if path in makers)
            return not self._judge.reason(step) and all(map(is_current, earlier))

        return closing_summary({path for path, step in makers.items() if is_current(step)})


@contextmanager
def _plain_errors() -> Iterator[None]:
    try:
        yield
    except UserError as error:
        sys.exit(f"skyrmegraph: {error}")
    except KeyboardInterrupt:
        print(INTERRUPTED, file=sys.stderr)
        sys.exit(128 + signal.SIGINT)


def _say_if_interrupted() -> None:
    if console.RUN.interrupted:
        print(INTERRUPTED, file=sys.stderr)
