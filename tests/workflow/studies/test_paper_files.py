"""Background papers and practice questions, as a study's folder gives them."""

import pytest

from elicit.authoring.reading import paper_files
from elicit.authoring.reading.study_files import read_source
from elicit.authoring.starting import new_files as authoring
from elicit.errors import Code, InputError
from elicit.study.briefing.papers import papers_of
from elicit.study.briefing.practice import Outcome, exercises_of
from elicit.workflow.studies import studies
from tests.panels import BRIEFED, PDFS, briefed_folder
from tests.support import Desk, write_study

ONE_TIER = "format: 1\ntitle: T\ntiers: {t: {premise: Imagine 100., questions: {q: {text: How many}}}}\n"


def test_papers_are_read_from_the_folder_kept_and_given_back(caller, tmp_path):
    source = read_source(briefed_folder(tmp_path / "study"))
    assert [(each.place, each.title) for each in papers_of(source.questionnaire.file)] == [
        ("", "The ship <b>"),
        ("", "https://example.org/rules?a=1&b=2"),
        ("deck", "Deck plan"),
        ("engine.leak", "Läckor 1.pdf"),
    ]
    desk = Desk(caller, source)
    assert authoring.read_uploaded(desk.do(studies.study_files)).papers == PDFS
    authoring.start_study(tmp_path / "copy", copy=str(tmp_path / "study"))
    assert read_source(tmp_path / "copy").papers == PDFS


@pytest.mark.parametrize(
    ("paper", "words"),
    [
        ("'javascript:alert(1)'", "starts with https"),
        ("{link: 'JavaScript://example.org/%0Aalert(1)'}", "starts with https"),
        ("{link: 'data:text/html,x'}", "starts with https"),
        ("{link: 'file:///etc/hosts'}", "starts with https"),
        ("{link: //example.org}", "starts with https"),
        ("{link: 'https://'}", "starts with https"),
        ("{link: 'https://[x'}", "starts with https"),
        ("{link: 'https://fay:secret@example.org'}", "no password"),
        ('{link: "https://example.org/a\\nb"}', "no spaces"),
        ("../outside.pdf", "no folder"),
        ("page.html", "name of a PDF"),
        ("{title: Nothing}", 'either "file" or "link"'),
        ("missing.pdf", "not found"),
        ("page.pdf", "not a PDF"),
    ],
)
def test_a_paper_is_a_pdf_or_a_web_link(tmp_path, paper, words):
    folder = write_study(tmp_path / "study", f"{ONE_TIER}papers: [{paper}]")
    (folder / "page.pdf").write_bytes(b"<script>alert(1)</script>%PDF-1.4")
    (tmp_path / "outside.pdf").write_bytes(b"%PDF-1.4")
    with pytest.raises(InputError, match=words) as error:
        read_source(folder)
    assert error.value.faults[0].place.endswith("questionnaire.yaml:4")


def test_the_papers_of_a_study_have_a_limit_together(tmp_path, monkeypatch):
    monkeypatch.setattr(paper_files, "MAX_PAPERS_BYTES", sum(map(len, PDFS.values())) - 1)
    with pytest.raises(InputError, match="in all") as error:
        read_source(briefed_folder(tmp_path))
    assert error.value.code is Code.TOO_LARGE


@pytest.mark.parametrize(
    ("keys", "words"),
    [
        ("answer: 101", "not a possible answer"),
        ("answer: -1, unit: m, minimum: 0", "not a possible answer"),
        ("answer: 5, maximum: 9", "does not apply"),
        ("answer: 5, kind: rate", 'needs the "unit"'),
        ("answer: 5, kind: range, tolerance: 1", "Remove"),
        ("answer: 5, kind: ranking", "should be"),
        ("reasoning: None", '"answer" is missing'),
    ],
)
def test_a_practice_question_is_checked(tmp_path, keys, words):
    with pytest.raises(InputError, match=words):
        read_source(write_study(tmp_path, f"{ONE_TIER}practice: {{p: {{text: How many, {keys}}}}}"))


def test_practice_is_judged_and_is_no_question_of_the_study(tmp_path):
    questionnaire = read_source(briefed_folder(tmp_path, BRIEFED)).questionnaire
    count, length = exercises_of(questionnaire.file)
    entries = {16: "CLOSE", 24: "CLOSE", 15.9: "LOW", 24.1: "HIGH", 80: "REVERSED", 0.2: "FRACTION", 0: "LOW"}
    assert {entry: count.outcome([entry]).name for entry in entries} == entries
    assert [
        length.outcome(each) for each in ([200, 269, 250, 80], [100, 200, 150, 90], [270, 400, 300, 90])
    ] == [
        Outcome.INSIDE,
        Outcome.RANGE_LOW,
        Outcome.RANGE_HIGH,
    ]
    assert list(questionnaire.questions) == ["deck.fire", "deck.spread", "engine.leak", "engine.stop"]
