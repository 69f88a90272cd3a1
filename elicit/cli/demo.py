"""`elicit demo`."""

import os
import shlex
import subprocess
import sys
from pathlib import Path
from typing import Annotated

import typer

from elicit.cli.output import AsJson, print_json, print_out, print_table, progress, say
from elicit.demo.run import run_demo
from elicit.report.printouts.analysis import flag_printout
from elicit.report.printouts.doubts import doubts_json
from elicit.report.printouts.quantifications import leading_printout
from elicit.report.tables.agreement import agreement_table
from elicit.study.assignment import SIMULATED


def demo(
    out: Annotated[
        Path, typer.Option(metavar="DIR", help="Where its files go. Nothing there is replaced.")
    ] = Path("elicit-demo"),
    study: Annotated[
        str, typer.Option(metavar="NAME", help="The bundled study to run, such as cold-store.")
    ] = "lashfire-ropax",
    seed: Annotated[
        int, typer.Option(min=0, metavar="N", help="Another seed gives other simulated answers.")
    ] = 1,
    as_json: AsJson = False,
) -> None:
    """Run a whole study with 16 simulated experts, from workbooks to safety levels and a report."""
    with progress("Running the demo") as advance:
        run = run_demo(out, seed, advance, study=study)
    if as_json:
        levels = {
            key: {each.name: getattr(each, field) for each in run.final.levels}
            for key, field in (("metrics", "value"), ("published", "published"))
        }
        print_json(
            {
                "study": run.study,
                "db": run.database,
                "simulated": True,
                **levels,
                **doubts_json(run.final.doubts),
                "nodes": run.nodes,
                "report": run.report,
            }
        )
        return
    say(f"{SIMULATED}\n\n{run.story[0]}")
    print_out(flag_printout(run.first, 5))
    say("\n" + "\n".join(run.story[1:]))
    print_table(agreement_table(run.last.tiers, run.last.metric, contexts=False))
    print_out(leading_printout(run.final))
    # The program may be in an environment that is not on the PATH.
    program = sys.argv[0] if Path(sys.argv[0]).stem == "elicit" else "elicit"
    words = [program, "serve", "--db", str(run.database)]
    say(f"\nWorkbooks, node table and database: {run.database.parent}\nReport: {run.report}")
    say(
        f"Open the app on this study:\n  {subprocess.list2cmdline(words) if os.name == 'nt' else shlex.join(words)}"
    )
