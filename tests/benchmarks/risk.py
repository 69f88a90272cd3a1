"""The evaluator against its peers: `python -m tests.benchmarks.risk [PART ...]`.

The parts are memory, simulation, aralia, plants, cut_sets, start_up and records. The exit code is 1 if a target is
missed.
"""

import os
import resource
import shutil
import subprocess
import sys
import tempfile
import time
from concurrent.futures import ThreadPoolExecutor
from functools import partial
from pathlib import Path

import numpy as np

from elicit import risk
from tests.risk.plants import Plant

ROOT = Path(__file__).resolve().parents[2]
REFERENCE = Path(os.environ.get("ELICIT_REFERENCE", ROOT.parent / "shared" / "reference"))
ELICIT = [sys.executable, "-c", "from elicit.cli import main; main()", "risk"]
REPEATS = 7
TRIALS = 100_000
SCRAM_TRIALS = 5_000
THREADS = os.cpu_count()


def best_times(*jobs):
    best = [float("inf")] * len(jobs)
    for _ in range(REPEATS):
        for index, job in enumerate(jobs):
            start = time.perf_counter()
            job()
            best[index] = min(best[index], time.perf_counter() - start)
    return best


def command(*arguments, **settings):
    return lambda: subprocess.run(
        list(map(str, arguments)), check=True, stdout=subprocess.DEVNULL, **settings
    )


def scram(path, *options):
    if not shutil.which("scram"):
        sys.exit("This benchmark needs the program scram.")
    return command("scram", "--bdd", "--probability", "true", "--limit-order", "1", *options, path)


def report(what, figure, target, met):
    print(f"{what}: {figure} (target: {target}){'' if met else ' MISSED'}")
    return met


def simulation():
    model = risk.load_model("lashfire-ropax")
    weights = {"low": 11, "medium": 51, "high": 251}
    shapes = [
        (weights[node.confidence] * node.probability, weights[node.confidence] * (1 - node.probability))
        for node in model.nodes.values()
        if node.confidence in weights and 0 < node.probability < 1
    ]
    assert len(shapes) == risk.simulate(model, trials=2).drawn

    def draw(generator):
        for alpha, beta in shapes:
            generator.beta(alpha, beta, TRIALS // THREADS)

    def draw_all(bits):
        with ThreadPoolExecutor(THREADS) as pool:
            list(pool.map(draw, [np.random.Generator(bits(seed)) for seed in range(THREADS)]))

    with tempfile.TemporaryDirectory() as folder:
        risk.write_open_psa(model, path := Path(folder) / "ropax.xml")
        ours, drawing, alike, alone, few, many = best_times(
            lambda: risk.simulate(model, trials=TRIALS, threads=THREADS),
            lambda: draw_all(np.random.PCG64),
            lambda: draw_all(np.random.SFC64),
            lambda: risk.simulate(model, trials=TRIALS, threads=1),
            scram(path, "--uncertainty", "true", "--num-trials", 100),
            scram(path, "--uncertainty", "true", "--num-trials", 100 + SCRAM_TRIALS),
        )
    each = (many - few) / SCRAM_TRIALS  # without SCRAM's start-up
    print(
        f"{TRIALS:,} trials of {len(shapes)} Betas on {THREADS} threads: {ours:.2f} s; numpy {drawing:.2f} s"
    )
    print(
        f"A trial: {ours / TRIALS * 1e6:.1f} us, {alone / TRIALS * 1e6:.1f} us on one thread; SCRAM {each * 1e6:.0f} us"
    )
    print(f"Speed over SCRAM's on one thread: {each * TRIALS / alone:.0f}")
    print(f"Time over numpy's with our bit generator, SFC64, for its default: {ours / alike:.2f}")
    faster = each * TRIALS / ours
    return all(
        [
            report("Time over numpy's", f"{ours / drawing:.2f}", "1.3 at most", ours / drawing <= 1.3),
            report("Speed over SCRAM's", f"{faster:.0f}", "30 at least", faster >= 30),
        ]
    )


def peak_memory(what, *arguments):
    command(*ELICIT, "models")()
    with subprocess.Popen([*ELICIT, *arguments, "--json"], stdout=subprocess.DEVNULL) as process:
        _, status, usage = os.wait4(process.pid, 0)
    assert status == 0
    megabytes = usage.ru_maxrss * (1 if sys.platform == "darwin" else 1024) / 1e6
    return report(f"Peak memory of {what}", f"{megabytes:.0f} MB", "500 at most", megabytes <= 500)


def memory():
    return peak_memory("a million trials", "simulate", "lashfire-ropax", "--trials", "1000000")


def records():
    """The Ro-Pax ship, with full weight on its four counts."""
    names = ("detection", "first_response", "decision", "evacuation")
    weights = "".join(f"  {name}: {{weight: 1, reason: A benchmark}}\n" for name in names)
    with tempfile.TemporaryDirectory() as folder:
        (path := Path(folder) / "model.yaml").write_text(f"extends: lashfire-ropax\nrecords:\n{weights}")
        is_small = peak_memory("updating", "records", path)
        model = risk.load_model(path)
    effective = risk.check_records(model).updated.effective_draws
    ours, simulating = best_times(
        lambda: risk.check_records(model), lambda: risk.simulate(model, trials=50_000, method="overall")
    )
    figure = f"{ours:.2f} s / {simulating:.2f} s = {ours / simulating:.1f}"
    return all(
        [
            is_small,
            report("Updating, time over 50,000 trials", figure, "10 at most", ours <= 10 * simulating),
            report("Effective draws", f"{effective:,}", "1,000 at least", effective >= 1000),
        ]
    )


def aralia():
    paths = sorted((REFERENCE / "open_psa" / "aralia").glob("*.xml"))
    if len(paths) != 11:
        sys.exit("This benchmark needs the eleven Aralia trees, under $ELICIT_REFERENCE/open_psa/aralia.")
    totals = np.zeros(3)
    print(f"{'Tree':10} {'Command':>8} {'Library':>8} {'SCRAM':>8}")
    for path in paths:
        times = best_times(
            command(*ELICIT, "evaluate", path, "--json"),
            lambda path=path: risk.evaluate(risk.load_model(path)),
            scram(path),
        )
        totals += times
        print(f"{path.stem:10}", *(f"{seconds:8.2f}" for seconds in times))
    print(f"{'Total':10}", *(f"{seconds:8.2f}" for seconds in totals))
    as_command, as_library = totals[:2] / totals[2]
    return all(
        [
            report("Command's time over SCRAM's", f"{as_command:.2f}", "2 at most", as_command <= 2),
            report("Library's time over SCRAM's", f"{as_library:.2f}", "2 at most", as_library <= 2),
        ]
    )


def processor_time(job):
    def now():
        children = resource.getrusage(resource.RUSAGE_CHILDREN)
        return time.process_time() + children.ru_utime + children.ru_stime

    start = now()
    job()
    return now() - start


def beside_scram(what, ours, peer):
    """One run each, in processor time, since SCRAM takes long on these."""
    mine, theirs = processor_time(ours), processor_time(peer)
    figure = f"{mine:.2f} s / {theirs:.2f} s = {mine / theirs:.2f}"
    return report(f"{what}, time over SCRAM's", figure, "1 at most", mine <= theirs)


def start_up():
    elicit = Path(sys.executable).with_name("elicit")
    numpy = command(sys.executable, "-c", "import numpy")

    def beside_numpy(what, *options):
        job = command(elicit, "risk", "evaluate", "starter", *options, stderr=subprocess.DEVNULL)
        times = [(processor_time(job), processor_time(numpy)) for _ in range(15)]
        ours, peer = map(min, zip(*times, strict=True))
        figure = f"{ours:.2f} s / {peer:.2f} s = {ours / peer:.2f}"
        return report(f"{what}, time over importing numpy", figure, "2.5 at most", ours <= 2.5 * peer)

    with tempfile.TemporaryDirectory() as folder:
        model = risk.load_model("starter")
        risk.write_node_table(risk.node_table(model), table := Path(folder) / "nodes.csv")
        options = ["--set", f"{next(iter(model.nodes))}=0.5", "--mission-time", 100, "--gates", "--sequences"]
        return all(
            [
                beside_numpy("A small model by the command"),
                beside_numpy("  With other options", *options, "--json"),
                beside_numpy("  With those and a node table in CSV", *options, "--values", table),
            ]
        )


def plants():
    def evaluate(path):
        return risk.evaluate(risk.load_model(path)).top_events

    def cut_sets(path):
        model = risk.load_model(path)
        assert not risk.cut_sets(model, outputs=[*model.top_events, *model.sequences], order=3).left_out

    met = []
    with tempfile.TemporaryDirectory() as folder:
        evaluate(Plant(0, common=0, failures=1).write(Path(folder) / "imports.xml"))
        for common, failures in [(0, 2), (6, 2), (30, 2), (12, 3), (0, 10)]:
            plant = Plant(1, common=common, failures=failures)
            path = plant.write(Path(folder) / "plant.xml")
            name = f"{len(plant.sequences)} sequences and {common} common events"
            met.append(beside_scram(f"Evaluating {name}", partial(evaluate, path), scram(path)))
            if failures == 2:
                peer = command("scram", "--bdd", "--probability", "true", "--limit-order", 3, path)
                met.append(beside_scram("  Their cut sets up to order 3", partial(cut_sets, path), peer))
        model = risk.load_model(Plant(1, common=0, failures=2, tangle=True).write(path))
        print(
            f"Sequences beside a tree that is too large: {processor_time(lambda: risk.evaluate(model)):.2f} s"
        )
        print(f"Refusing that tree: {processor_time(lambda: risk.evaluate(model).left_out['tangle']):.2f} s")
    return all(met)


def aralia_cut_sets():
    """SCRAM can count cut sets only by listing them, so the three trees with millions of them are left out."""
    folder = REFERENCE / "open_psa" / "aralia"
    names = ["baobab1", "baobab2", "chinese", "das9601", "elf9601", "isp9604", "isp9605", "jbd9601"]
    paths = [folder / f"{name}.xml" for name in names]
    return beside_scram(
        "All cut sets of eight Aralia trees",
        lambda: [risk.cut_sets(risk.load_model(path)) for path in paths],
        lambda: [command("scram", "--bdd", path)() for path in paths],
    )


if __name__ == "__main__":
    # Commands run from compiled bytecode, as they do once installed.
    cache = tempfile.TemporaryDirectory()
    os.environ.pop("PYTHONDONTWRITEBYTECODE", None)
    os.environ["PYTHONPYCACHEPREFIX"] = cache.name
    # Memory comes first: a child's peak starts from that of its parent.
    parts = {"memory": memory, "records": records, "simulation": simulation, "aralia": aralia}
    parts |= {"plants": plants, "cut_sets": aralia_cut_sets, "start_up": start_up}
    sys.exit(not all([parts[name]() for name in sys.argv[1:] or parts]))  # noqa: C419
