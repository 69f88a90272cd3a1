"""The manual's examples are run as they stand."""

import re
import shlex
from pathlib import Path

import pytest

from elicit.files.workbook.marks import Field
from elicit.study.answers import read_answer
from elicit.study.question import Question
from tests.cli import command_page
from tests.suite import ROOT
from tests.support import Book

PAGES = [ROOT / "README.md", ROOT / "db" / "README.md", *sorted((ROOT / "docs").glob("*.md"))]
STEP = re.compile(
    r"<!-- the experts fill in: (\w+), (\w+) -->\n((?:\|.*\n)+)|(<!-- prints -->\n)?```(\w+) ?(\S*)\n((?s:.*?))```"
)


def text(name):
    return (ROOT / "docs" / name).read_text(encoding="utf-8")


def fill_in(sent, returned, table):
    rows = [[float(cell) for cell in line.strip("| ").split("|")] for line in table.splitlines()[2:]]
    for file, row in zip(Path(sent).iterdir(), rows, strict=True):
        book = Book(file.read_bytes())
        questions = [subject for field, subject, _ in book.found.entries if field is Field.ANSWER]
        book.fill(dict(zip(questions, row, strict=True))).save(Path(returned, file.name))


@pytest.mark.parametrize(
    "page",
    [
        "tutorial.md",
        "facilitator.md",
        pytest.param("analyst.md", marks=pytest.mark.slow),
        "questionnaire-format.md",
        "model-workbook.md",
        "deploy.md",
        "workshops.md",
        "languages.md",
        "drawings.md",
        "python.md",
        "choosing.md",
    ],
)
def test_a_reader_can_follow_the_page(run, page):
    ran, printed = 0, ""
    for sent, returned, table, expected, language, file, body in STEP.findall(text(page)):
        if table:
            fill_in(sent, returned, table)
        elif file:
            Path(file).parent.mkdir(exist_ok=True)
            Path(file).write_text(body, encoding="utf-8")
        elif expected:
            assert body.strip() in printed
        elif language == "python":
            exec(body, {})
            ran += 1
        for line in body.splitlines() if language == "sh" else ():
            if "EXPERT" in line:
                line = line.replace("EXPERT", re.search(r"E-\w{6}", printed)[0])
            printed = run(
                *shlex.split(line, comments=True)[1:], code=int(line.endswith("# exits with 1"))
            ).out
            ran += 1
    assert ran


def test_the_table_of_entries_is_true():
    question = Question("q", "t")
    rows = re.findall(
        r"^\| (`.*`) \| (\S+) \|$", text("file-formats.md").partition("## The workbook")[0], re.M
    )
    assert len(rows) == 7
    for entries, expected in rows:
        assert {
            read_answer(question, [entry]).response.show(question) for entry in re.findall("`(.*?)`", entries)
        } == {expected}


def test_the_list_of_commands_is_current():
    assert text("commands.md") == command_page.page()


@pytest.mark.parametrize("page", PAGES, ids=lambda page: str(page.relative_to(ROOT)))
def test_links_lead_somewhere(page):
    content = page.read_text(encoding="utf-8")
    for target, anchor in re.findall(r"\]\((?!http)([^)#]*)#?([^)]*)\)", content):
        file = page.parent / target if target else page
        assert file.exists(), target
        if anchor:
            assert anchor in [
                re.sub(r"[^\w -]", "", title.lower()).replace(" ", "-")
                for title in re.findall("^#+ (.*)", file.read_text(encoding="utf-8"), re.M)
            ]
