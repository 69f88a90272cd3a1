"""A model that becomes a workbook, is saved again by LibreOffice and is read back gives the same results."""

import math
from dataclasses import fields, is_dataclass
from pathlib import Path
from typing import get_type_hints

import pytest

from elicit import risk
from elicit.bundled import bundled_files
from elicit.errors import ElicitError
from elicit.risk.engine.compiled import origin_of
from elicit.risk.model import schema
from elicit.risk.model.expressions import parse_expression
from elicit.shapes import Shape
from elicit.yamlfile import Document
from tests.risk.workbook.generated import Generator, generated_model
from tests.suite import scaled

PARTS = ("title", "description", "credit", "contexts", "tiers", "parameters", "nodes", "gates", "top_events")
PARTS += ("event_trees", "sequences", "scenarios", "metrics", "options", "variants", "mission_time", "notes")
PARTS += ("house_events", "common_causes", "alignments")
TERMS = ("costs", "appraisal", "societal_risk", "individual_risk", "power_mean", "records")


def flat(value, path=()):
    """Every text and number in a result by its path, apart from the places in the file."""
    if isinstance(value, Shape):
        value = vars(value)
    elif is_dataclass(value):
        value = {each.name: getattr(value, each.name) for each in fields(value)}
    if hasattr(value, "items") or isinstance(value, list | tuple):
        parts = value.items() if hasattr(value, "items") else enumerate(value)
        kept = [
            (key, part)
            for key, part in parts
            if not str(key).startswith("_") and not str(key).endswith("place")
        ]
        return {steps: leaf for key, part in kept for steps, leaf in flat(part, (*path, key)).items()}
    if path == ("societal_risk", "fatalities"):  # a formula, which may have gained brackets
        return {path: parse_expression(value)}
    if path[-1] in ("label", "note") and isinstance(value, str):
        return {path: value.strip()}
    return {path: "undefined" if isinstance(value, float) and math.isnan(value) else value}


def everything(model, with_results):
    found = {part: getattr(model, part) for part in PARTS} | {
        part: getattr(origin_of(model).file, part) for part in TERMS
    }
    if with_results and not model.unset:
        result = risk.evaluate(model)
        found["results"] = [result.metrics, result.top_events, result.sequences]
        found["comparison"] = risk.compare(model) if model.options else None
    return flat(found)


def assert_same(model, file):
    for variant in (None, *model.variants):
        original = risk.parse_model(model.text(), variant=variant) if variant else model
        expected = everything(original, not variant)
        found = everything(risk.load_model(file, variant=variant), not variant)
        assert found.keys() == expected.keys(), file.name
        differing = {
            key: (value, found[key])
            for key, value in expected.items()
            if value != found[key]
            and not (isinstance(value, float) and math.isclose(value, found[key], rel_tol=1e-12))
        }
        assert not differing, file.name


def written(model, file):
    risk.write_workbook(model, file)
    return file


@pytest.fixture(scope="module")
def saved_again(office, tmp_path_factory):
    """Each model with its ods file, from one run of LibreOffice."""
    models = {name: risk.load_model(name) for name in bundled_files("model.yaml")}
    models |= {f"generated-{seed}": generated_model(seed) for seed in range(scaled(5))}
    folder = tmp_path_factory.mktemp("workbooks")
    files = office("ods", *(written(model, folder / f"{name}.xlsx") for name, model in models.items()))
    return {name: (model, file) for (name, model), file in zip(models.items(), files, strict=True)}


@pytest.mark.parametrize("name", bundled_files("model.yaml"))
def test_a_bundled_model_keeps_its_results_through_libreoffice(saved_again, name):
    model, file = saved_again[name]
    assert risk.evaluate(risk.load_model(file)).metrics == pytest.approx(
        risk.evaluate(model).metrics, rel=1e-9, abs=0
    )
    assert_same(model, file)


def test_generated_models_keep_their_results_through_libreoffice(saved_again):
    for seed in range(scaled(5)):
        assert_same(*saved_again[f"generated-{seed}"])


def test_generated_models_keep_their_results(tmp_path):
    for seed in range(100, 100 + scaled(4)):
        model = generated_model(seed)
        assert_same(model, written(model, tmp_path / f"{seed}.xlsx"))


def test_the_generated_models_use_every_key_of_the_format():
    """So a new key fails here until the generator has it, and then above until the workbook has."""

    def keys(value):
        if isinstance(value, Shape):
            given = {name for name, part in vars(value).items() if part != getattr(type(value), name, None)}
            return {(type(value), name) for name in given} | keys(vars(value))
        parts = value.values() if isinstance(value, dict) else ()
        return {key for part in parts for key in keys(part)}

    files = (Document("", Generator(seed).data(), {}).validate(schema.ModelFile) for seed in range(100, 130))
    used = {key for file in files for key in keys(file)}
    shapes = {shape for shape, _ in used}
    every = [Shape]
    for each in every:
        every += each.__subclasses__()
    assert shapes == {each for each in every if not each.__subclasses__() and "elicit" in each.__module__}
    assert {(shape, name) for shape in shapes for name in get_type_hints(shape)} - used == set()


def test_open_psa_models_keep_their_results(reference, tmp_path):
    cases = Path(__file__).parent.parent / "open_psa" / "cases"
    files = [*(reference / "open_psa" / "small").glob("*.xml"), *cases.glob("*.xml")]
    for file in (file for file in files if file.stem != "house_half"):
        model = risk.load_model(file)
        assert_same(model, written(model, tmp_path / f"{file.stem}.xlsx"))


def test_a_seed_gives_the_same_simulation(tmp_path):
    model = risk.load_model("lashfire-ropax")
    again = risk.load_model(written(model, tmp_path / "ship.xlsx"))
    assert list(again.nodes) != list(model.nodes)  # a tree lists them where they are used
    assert risk.simulate(again, trials=200).metrics == risk.simulate(model, trials=200).metrics


def test_a_variant_with_a_fault_keeps_it(tmp_path):
    model = risk.parse_model(
        risk.load_model("starter").text() + "variants: {bad: {parameters: {storms: null}}}"
    )
    with pytest.raises(ElicitError, match=r'Initiating events!C2: "storms" is not defined'):
        risk.load_model(written(model, tmp_path / "a.xlsx"), variant="bad")


def test_convert_writes_a_workbook_and_reads_it_back(run):
    run("risk", "convert", "lashfire-vehicle-carrier", "--out", "Ship.XLSX")
    run("risk", "convert", "Ship.XLSX", "--out", "ship.yaml")
    first, *others = (
        run("risk", "evaluate", name, "--json").json
        for name in ("lashfire-vehicle-carrier", "Ship.XLSX", "ship.yaml")
    )
    assert others == [first, first]
    assert "model itself" in run("risk", "convert", "Ship.XLSX", "--out", "Ship.XLSX", code=1).err
