import subprocess
from dataclasses import dataclass
from xml.etree import ElementTree

import pytest


@dataclass
class ScramReport:
    gates: dict
    sequences: dict
    moments: dict


@pytest.fixture
def scram(program):
    """Runs SCRAM on a file. Its results have six digits."""
    executable = program("scram")

    def analyse(path, trials=0):
        options = ["--uncertainty", "true", "--num-trials", str(trials), "--seed", "1"] if trials else []
        arguments = [executable, "--bdd", "--probability", "true", "--limit-order", "1", *options, path]
        done = subprocess.run(arguments, capture_output=True, text=True, check=False)
        assert done.returncode == 0, done.stderr
        results = ElementTree.fromstring(done.stdout).find("results")
        return ScramReport(
            gates={
                each.get("name"): float(each.get("probability"))
                for each in results.findall("sum-of-products")
                if not each.get("initiating-event")
            },
            sequences={
                each.get("name"): float(each.get("value"))
                for each in results.findall("initiating-event/sequence")
            },
            moments={
                each.get("name"): tuple(
                    float(each.find(tag).get("value")) for tag in ("mean", "standard-deviation")
                )
                for each in results.findall("measure")
            },
        )

    return analyse
