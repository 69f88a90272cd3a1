"""Small invented studies and tables, each of which stands for a kind of fault. All their answers are simulated."""

from pathlib import Path

CASES = Path(__file__).parent


def closed_study(run, name, *decisions, folder=None):
    """Take one of the studies under `results` through its first round, under the name "s"."""
    folder = folder or CASES / "results" / name
    run("study", "add", folder, "--name", "s")
    run("round", "open", "s")
    run("ingest", "s", folder / "answers.csv", "--consent-given", "Simulated answers need none.")
    run("round", "close", "s")
    for decision, *arguments in decisions:
        run("decide", decision, "s", *arguments, "--reason", "To see")


def shown(run):
    return run("quantification", "show", "s", "--json").json


def overall(result, level=None):
    (found,) = (each for each in result["uncertainty"] if each["method"] == "overall")
    interval = found["levels"][level or result["level"]]
    return [interval["p05"], interval["p95"]]


def doubts(result, code):
    return [each for each in result["doubts"] if each["code"] == code]
