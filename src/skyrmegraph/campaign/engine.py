"""Where the campaign changes how Snakemake works. Every such change is in this file.

Snakemake has no interface for any of them, so its methods are wrapped, in ways that hold from
8.16 to 9. They concern only the process that has read our Snakefile.
"""

import signal
import subprocess
import sys
from collections.abc import Callable, Iterator, Mapping
from contextlib import ExitStack, contextmanager
from pathlib import Path
from typing import Any

from snakemake.dag import DAG
from snakemake.jobs import Job
from snakemake.script import PythonScript

from skyrmegraph.campaign import workers
from skyrmegraph.campaign.command_line import with_long_key
from skyrmegraph.campaign.console import Console
from skyrmegraph.campaign.field_plan import FieldPlan
from skyrmegraph.campaign.field_preflight import check_grids
from skyrmegraph.campaign.plan import Plan
from skyrmegraph.campaign.preflight import check, check_cost, claim_results, read_plan
from skyrmegraph.errors import UserError
from skyrmegraph.files import RESULTS, WORKFLOW_ROOT

INTERRUPTED = "skyrmegraph: interrupted. Finished jobs are kept; the same command carries on."
_LONG_RULES = {"field_band"}


def take_charge(workflow: Any) -> Plan:
    """Read and check the settings, and set Snakemake up to run them. A mistake ends the run."""
    given = workflow.config_settings
    with _plain_errors():
        plan = read_plan(given.configfiles, given.config)
        _ignore_dates()
        _let_ctrl_c_end_jobs()
        if not workflow.is_main_process:
            return plan
        if any(method.name == "CONDA" for method in workflow.deployment_settings.deployment_method):
            raise UserError(
                "jobs run in the environment that skyrmegraph is installed in, so leave out "
                "--software-deployment-method conda (or --use-conda). To work under conda, "
                f"create and activate {WORKFLOW_ROOT / 'envs/environment.yaml'}"
            )
        checked = check(plan)
    # A job on a cluster parses these afresh.
    given.config_args = [with_long_key(entry) for entry in given.config_args]
    console = Console(workflow)
    if RESULTS.is_dir():
        _judge_by_content(workflow, console, checked)
    _wrap_execution(workflow, console, plan)
    return plan


@contextmanager
def _plain_errors() -> Iterator[None]:
    try:
        yield
    except UserError as error:
        sys.exit(f"skyrmegraph: {error}")
    except KeyboardInterrupt:
        _exit_interrupted()


def _exit_interrupted() -> None:
    print(INTERRUPTED, file=sys.stderr)
    sys.exit(128 + signal.SIGINT)


async def _nothing(*_: Any, **__: Any) -> None:
    return None


def _ignore_dates() -> None:
    Job.output_mintime = property(_nothing)
    DAG.check_output_mtime = _nothing


def _let_ctrl_c_end_jobs() -> None:
    """At once and silently, from a script's first import on, and in compiled code too."""
    first = "import signal; signal.signal(signal.SIGINT, signal.SIG_DFL)  "
    get_preamble = PythonScript.get_preamble
    PythonScript.get_preamble = lambda script: first + get_preamble(script)


def _judge_by_content(workflow: Any, console: Console, checked: Mapping[str, bool]) -> None:
    """Force the jobs whose stamps are out of date, whenever Snakemake works out what to run."""
    from skyrmegraph.campaign.currency import Judge  # slow to import

    update_needrun, judge = DAG.update_needrun, None

    async def judged_first(dag: Any, *arguments: Any, **options: Any) -> None:
        nonlocal judge
        if judge is None:
            triggers = {trigger.name for trigger in workflow.dag_settings.rerun_triggers}
            judge = Judge(checked, heed_code="CODE" in triggers)
            workflow.dag_settings.rerun_triggers = frozenset()
        reasons = judge.stale(job for job in dag.jobs if not dag.finished(job))
        dag.forcefiles.update(path for job in reasons for path in job.output)
        console.explain(reasons)
        await update_needrun(dag, *arguments, **options)

    DAG.update_needrun = judged_first


def _wrap_execution(workflow: Any, console: Console, plan: Plan) -> None:
    execute = workflow.execute

    def execute_our_way(executor_plugin: Any, *arguments: Any, **options: Any) -> Any:
        executor = executor_plugin.common_settings
        with _plain_errors():
            check_grids(FieldPlan(plan.config), workflow.dag_settings.targets)
        _check_cost_once_planned(workflow, plan, executor.local_exec and not executor.dryrun_exec)
        if executor.dryrun_exec:
            with _plain_errors():
                return execute(executor_plugin, *arguments, **options)
        with _plain_errors(), claim_results(), ExitStack() as stack:
            stack.enter_context(_ctrl_c_noted(console))
            console.take_over()
            _report_progress(workflow, console)
            _longest_first()
            if executor.local_exec and not executor.touch_exec:
                _keep_outputs_until_replaced()
                if workers.AVAILABLE:
                    stack.callback(_fork_jobs())
            outcome = execute(executor_plugin, *arguments, **options)
            _sum_up(workflow, console)
            return outcome

    workflow.execute = execute_our_way


def _check_cost_once_planned(workflow: Any, plan: Plan, here: bool) -> None:
    """Only of the jobs that will run: results from a larger machine can be drawn on this one."""
    build_dag = workflow._build_dag

    def build_and_check() -> None:
        build_dag()
        jobs = [job for job in workflow.dag.needrun_jobs() if job.rule.name == "quantize"]
        check_cost(plan, (int(job.wildcards.B) for job in jobs), here)

    workflow._build_dag = build_and_check


@contextmanager
def _ctrl_c_noted(console: Console) -> Iterator[None]:
    """Snakemake swallows the interrupt, and would report the jobs that it ended as errors."""

    def note(*_: Any) -> None:
        console.interrupted = True
        raise KeyboardInterrupt

    if signal.getsignal(signal.SIGINT) is signal.default_int_handler:
        signal.signal(signal.SIGINT, note)
    try:
        yield
    finally:
        if console.interrupted:
            raise KeyboardInterrupt


def _report_progress(workflow: Any, console: Console) -> None:
    finish, onstart = DAG.finish, workflow._onstart

    async def finish_and_count(dag: Any, job: Any, *arguments: Any, **options: Any) -> Any:
        outcome = await finish(dag, job, *arguments, **options)
        for member in job if job.is_group() else [job]:
            console.finished(member)
        return outcome

    def announce(log: Any) -> None:
        console.announce()
        onstart(log)

    DAG.finish, workflow._onstart = finish_and_count, announce


def _longest_first() -> None:
    """Long jobs, the checkpoints that reveal them, and the long chain of the largest B.

    Left to the end, they would keep one core busy and the others idle.
    """
    update_priority = DAG.update_priority

    def with_size(dag: Any) -> None:
        update_priority(dag)
        for job in dag.needrun_jobs():
            if dag._priority[job] == 0:
                early = job.is_checkpoint or job.rule.name in _LONG_RULES
                dag._priority[job] = early / 2 + int(job.wildcards.get("B", 0)) / 1000

    DAG.update_priority = with_size


def _keep_outputs_until_replaced() -> None:
    """A job that fails or is interrupted then costs no old result; the stamps tell old from new.

    Not on a cluster, where a node that still saw the old file would not wait for the new one.
    """

    def for_folders_only(remove: Callable[..., Any]) -> Callable[..., Any]:
        async def guarded(job: Any, *arguments: Any, **options: Any) -> None:
            if not job.rule.script or any(path.is_directory for path in job.output):
                await remove(job, *arguments, **options)

        return guarded

    Job.remove_existing_output = for_folders_only(Job.remove_existing_output)
    Job.cleanup = for_folders_only(Job.cleanup)


def _fork_jobs() -> Callable[[], None]:
    """Hand the jobs of one thread to `workers`. Returns the way to end them."""
    pool, execute_script = workers.Workers(), PythonScript.execute_script

    def fork(script: Any, prepared: str, edit: bool = False) -> None:
        apart = script.container_img, script.env_modules, script.shadow_dir, script.bench_record
        if script.threads > 1 or any(apart):
            execute_script(script, prepared, edit=edit)
            return
        source = Path(script.local_path).resolve()
        if status := pool.run(source, prepared, script.resources.tmpdir):
            raise subprocess.CalledProcessError(status, f"scripts/{source.name}")

    PythonScript.execute_script = fork
    return pool.close


def _sum_up(workflow: Any, console: Console) -> None:
    if workflow.remote_execution_settings.immediate_submit:
        return
    from skyrmegraph.campaign.closing import closing_summary  # slow to import

    if not len(workflow.dag):
        console.say("Nothing to be done: every result asked for is current.")
    current = {Path(path) for job in workflow.dag.jobs for path in job.output}
    console.say(closing_summary({path for path in current if path.exists()}))
