"""A key is added to a schema in one line, and then works everywhere."""

import inspect
import shutil
import subprocess
import sys
from pathlib import Path

import pytest

from elicit.authoring.editing.places import Part
from elicit.fields import hints_of, item_of, schema_in
from elicit.risk.model.schema import ModelFile
from elicit.study.kinds import KINDS
from elicit.study.schema import Analysis
from elicit.study.wording import Wording
from tests.study.tally_kind import Tally
from tests.workflow.drafts.test_editor_page import POWER, Tab, location, own_components  # noqa: F401

ROOT = Path(__file__).parents[3]
TREE = schema_in(item_of(hints_of(ModelFile)["fault_trees"]))
NODE = schema_in(item_of(hints_of(TREE)["nodes"]))
NEW_KEYS = {
    NODE: 'owner: Annotated[Any, about("Owner", "Who answers for it.", by_context=True)] = ""',
    Analysis: 'centre: Annotated[Literal["mean", "median"], About("Centre")] = "mean"',
    Wording: 'scaled_by: Annotated[str | None, About("Scaled by", refers_to=Target.QUESTION)] = None',
}


@pytest.mark.slow
def test_a_new_key_needs_one_line(tmp_path):
    """The schemas are read when elicit is imported. So the checks run in a copy of it that has the new lines."""
    shutil.copytree(ROOT / "elicit", tmp_path / "elicit")
    shutil.copy(ROOT / "pyproject.toml", tmp_path)
    for folder in ("tests", "questionnaires", "db"):
        (tmp_path / folder).symlink_to(ROOT / folder)
    for schema, line in NEW_KEYS.items():
        file = tmp_path / Path(inspect.getfile(schema)).relative_to(ROOT)
        source = inspect.getsource(schema)
        file.write_text(file.read_text("utf-8").replace(source, f"{source}    {line}\n"), "utf-8")
    command = [sys.executable, "-m", "pytest", "-q", "tests/workflow/drafts/with_new_keys.py"]
    run = subprocess.run(command, cwd=tmp_path, capture_output=True, text=True, check=False)
    assert run.returncode == 0, run.stdout + run.stderr
    assert "skipped" not in run.stdout


def test_a_made_up_kind_gets_a_field_for_a_key_that_nobody_has_described(desk, monkeypatch):
    monkeypatch.setitem(KINDS, "tally", Tally())
    tab = Tab(desk.caller, Part.QUESTIONS, POWER)
    assert Tally.title in tab.widget("Kind of answer").options
    tab.set("Kind of answer", "tally").set("Steps", "1; 2,5; 20")
    assert (tab.content.get((*POWER, "steps")), tab.widget("Steps").value) == ([1, 2.5, 20], "1; 2.5; 20")
    assert tab.set("Kind of answer", "frequency").content.get((*POWER, "steps")) is None
