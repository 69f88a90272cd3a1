"""A study in several languages, from its files and its sheet to the pooled answers."""

import io
from email import message_from_bytes, policy

import pytest
from openpyxl import load_workbook

from elicit.authoring.reading.study_files import read_source
from elicit.errors import Code, ElicitError, InputError
from elicit.files.roster import read_roster
from elicit.files.workbook.marks import Field
from elicit.store.database import Database
from elicit.study.briefing.letters import LetterKind, Template
from elicit.workflow.core.access import command_line
from elicit.workflow.drafts import drafts
from elicit.workflow.experts import invite, languages
from elicit.workflow.intake import answering, problems
from elicit.workflow.retention import archive, erase
from elicit.workflow.rounds import letters, messages, rounds
from elicit.workflow.rounds.cancelling import cancel_round
from elicit.workflow.studies import studies, study_workbook, translations
from tests.support import Desk, write_study
from tests.translating import add_words, filled_sheet

STUDY = """
format: 1
title: Leaks
background:
  role: {label: "Your role?", choices: [Officer, Engineer]}
tiers:
  leak:
    premise: Imagine 100 leaks.
    questions:
      fire: {text: "How many ignite?"}
      often: {text: "How often?", kind: rating, points: {1: Never, 2: Rarely, 3: Often}}
      time: {text: "How long?", kind: quantity, unit: hours}
"""
FRENCH = """
languages:
  no: {}
  fr:
    texts:
      Imagine 100 leaks.: Imaginez 100 fuites.
      How many ignite?: Combien s'enflamment ?
      Never: Jamais
      Rarely: Souvent
      Often: Rarement
      hours: heures
      Officer: Officier
    phrases:
      Cannot say: =Sans opinion <b>
"""
FIRE, OFTEN, TIME = "leak.fire", "leak.often", "leak.time"


@pytest.fixture
def desk(caller, tmp_path):
    desk = Desk(caller, read_source(write_study(tmp_path / "leaks", STUDY + FRENCH)), experts=3)
    desk.do(languages.set_language, desk.experts[0], "French")
    return desk


def test_answers_in_two_languages_are_stored_alike(desk):
    book = desk.book(0).fill({FIRE: "1 sur 8", OFTEN: "Jamais", TIME: "2,5 heures"}, consent="Oui")
    book.cell("role", Field.BACKGROUND).value = "Officier"
    assert desk.hand_in(book).problems == []
    languages.choose_language(desk.online(1), "de")
    for question, entry in ((FIRE, "12,5"), (OFTEN, "Never"), (TIME, "etwa 2,5")):
        desk.answer(1, question, entry)
    assert desk.stored(0) == desk.stored(1) == {FIRE: "12.5", OFTEN: "1", TIME: "2.5"}
    assert desk.do(answering.expert_data, desk.experts[0]).background == {"Your role?": "Officer"}
    assert desk.book(0).cell("role", Field.BACKGROUND).value == "Officier"
    assert desk.hand_in(desk.book(0)).problems == []


def test_a_sent_workbook_is_read_by_its_own_translation_whatever_happens_since(desk):
    book, english = desk.book(0), desk.book(1)
    desk.answer(2, FIRE, 7)
    add_words(
        desk, "fr", {"Rarely": "Rarement", "Often": "Souvent", "Yes": "D'accord", "Cannot say": "Aucun avis"}
    )
    later = desk.book(0)
    desk.do(translations.remove_language, "fr"), desk.do(languages.set_language, desk.experts[0], "es")
    assert desk.hand_in(later.fill({OFTEN: "Souvent", TIME: "aucun avis"}, consent="D'accord")).problems == []
    assert desk.stored(0) == {OFTEN: "3", TIME: "declined"}
    assert desk.hand_in(book.fill({OFTEN: "Souvent", TIME: "n/a"}, consent="Oui")).problems == []
    assert desk.hand_in(english.fill({FIRE: 5})).problems == []
    assert [desk.stored(each) for each in range(3)] == [
        {OFTEN: "2", TIME: "declined"},
        {FIRE: "5"},
        {FIRE: "7"},
    ]


def test_a_translated_workbook_of_a_cancelled_round_still_counts(desk):
    book = desk.book(0).fill({OFTEN: "Jamais"}, consent="Oui")
    desk.do(cancel_round), add_words(desk, "fr", {"Never": "Nullement"}), desk.do(rounds.open_round)
    assert (desk.hand_in(book).problems, desk.stored(0)) == ([], {OFTEN: "1"})


def test_problems_are_stored_in_english(desk):
    desk.hand_in(desk.book(0).fill({FIRE: "5 à 10"}, consent="Oui"))
    desk.answer(0, TIME, "1.500")
    assert [each.message for each in desk.do(problems.problems)] == [
        '"5 à 10" is a range. Enter one number from 0 to 100.',
        '"1.500" can be read as thousands or as a decimal; write 1500 or 1,5000. Enter one number.',
    ]


def test_a_changed_phrase_is_no_formula(desk):
    cells = [cell for sheet in desk.book(0).book for row in sheet.iter_rows() for cell in row]
    assert {cell.data_type for cell in cells if "Sans opinion" in str(cell.value)} == {"s"}


def test_a_reworded_question_loses_its_translation_only_in_the_rounds_that_ask_it_so(desk, tmp_path):
    source = read_source(
        write_study(tmp_path / "new", STUDY.replace("many ignite", "many do not ignite") + FRENCH)
    )
    assert ["has no text" in each.message for each in source.warnings] == [True]
    desk.do(studies.update_study, source)
    assert answering.my_assignment(desk.online(0)).questions[0].text == "Combien s'enflamment ?"
    desk.do(rounds.close_round), desk.do(rounds.open_round)
    assert answering.my_assignment(desk.online(0)).questions[0].text == "How many do not ignite?"


@pytest.mark.parametrize(
    ("language", "words"),
    [
        ('fr: {phrases: {"Next: {page}": "Suite : {pages}"}}', 'unknown place "{pages}"'),
        ('fr: {phrases: {"Next: {page}": "{page.__class__}"}}', "unknown place"),
        ('en: {phrases: {"Next: {page}": Onwards}}', "lacks the place {page}"),
        ("en: {phrases: {Canot say: Pass}}", 'Did you mean "Cannot say"?'),
        ("fr: {phrases: {Cannot say: '0'}}", "with no digits"),
        ("fr: {phrases: {'Yes': Non}}", "have the same translation"),
        ("fr: {texts: {Never: Peu, Rarely: peu}}", "Two points have the same label"),
        ("fr: {texts: {Never: '3'}}", "could be taken for another point"),
        ("fr: {texts: {Officer: Marin, Engineer: Marin}}", "have the same translation"),
        ("French: {}", "is not a language code"),
    ],
)
def test_a_wrong_translation_is_a_fault_with_its_line(tmp_path, language, words):
    with pytest.raises(InputError) as refusal:
        read_source(write_study(tmp_path / "wrong", f"{STUDY}languages:\n  {language}\n"))
    (fault,) = refusal.value.faults
    assert words in fault.message
    assert fault.place.endswith(":14")


def test_the_sheet_names_the_cell_at_fault_and_warns_of_other_numbers(desk):
    with pytest.raises(
        InputError, match=r"Translations!C\d+: The translation of .* lacks the place \{page\}"
    ):
        add_words(desk, "sv", {"Next: {page}": "Nästa", "Never": "Aldrig"})
    assert "sv" not in desk.do(translations.language_names)
    saved, warnings = add_words(
        desk, "sv", {"Imagine 100 leaks.": "Tänk dig 1 000 läckor.", "Back": "Tillbaka"}
    )
    assert (saved.name, saved.changed_phrases, saved.machine_translated) == ("Svenska", 1, False)
    assert ["has other numbers" in each for each in warnings] == [True]
    with pytest.raises(ElicitError) as refusal:
        desk.do(translations.add_language, b"kind,original,translation\ntext,Never,Aldrig\n", "sv.csv")
    assert refusal.value.code is Code.NO_HEADER


def test_an_untouched_sheet_and_the_study_s_workbook_keep_the_translations(desk):
    add_words(
        desk, "ar", {"Never": "أبدا", "Yes": "نعم", "Background papers:\n{papers}": "أوراق > 1:\n{papers}"}
    )
    before = desk.do(studies.preview).questionnaire.file.languages
    desk.do(translations.add_language, filled_sheet(desk, "fr", lambda *_: None), "fr.xlsx")
    source = desk.do(study_workbook.read_update, desk.do(study_workbook.workbook_files))
    assert source.questionnaire.file.languages == before
    assert list(before) == ["no", "fr", "ar"]


def test_the_editor_keeps_translations_and_warns_of_one_that_no_longer_fits(desk):
    def put(place, value):
        seen = desk.do(drafts.draft_of_study)
        (content := seen.content.copy()).put(("questionnaire", *place), value)
        return drafts.change_draft(desk.caller, seen, content, "Changed")

    put(["title"], "More leaks")
    add_words(desk, "de", {"Never": "Nie"})
    draft = put(["tiers", "leak", "premise"], "Imagine 100 large leaks.")
    draft = drafts.take_in_the_study(desk.caller, draft, draft_wins=True)
    (finding,) = drafts.check_draft(desk.caller, draft).findings
    assert (finding.is_warning, "has no text" in finding.fault.message) == (True, True)
    file = drafts.source_of(desk.caller, draft).questionnaire.file
    assert (file.title, file.languages["de"].texts) == ("More leaks", {"Never": "Nie"})
    assert file.languages["fr"].texts["Never"] == "Jamais"


def test_a_roster_sets_the_language_of_letters_and_workbooks(desk):
    add_words(desk, "ar", {"Dear {name},": "<b>{name}"})
    roster = "name,Sprache\nAda,Deutsch\nBo,es_MX\nCy,Klingon\nDi,Arabic\nEd,\n"
    people, notes = read_roster(roster.encode(), "roster.csv")
    invited = [each.pseudonym for each in desk.do(invite.invite, people)]
    assert (notes, ["Klingon" in each for each in desk.do(languages.language_notes, people)]) == ((), [True])
    desk.do(letters.edit_letter, LetterKind.INVITATION, Template("Hola", "Mire {link}"), "es")
    mails = [
        message_from_bytes(
            next(desk.do(messages.drafts, messages.Purpose.INVITATION, [each]))[1], policy=policy.default
        )
        for each in invited
    ]
    assert [each["Content-Language"] for each in mails] == ["de", "es", "en", "ar", "en"]
    assert [each["Subject"] for each in mails[:3]] == ["Einladung: Leaks", "Hola", "Invitation: Leaks"]
    assert "maschinell" in mails[0].get_body().get_content()
    assert 'dir="rtl">&lt;b&gt;Di<br>' in mails[3].get_body().get_content()
    books = [load_workbook(io.BytesIO(next(mails[each].iter_attachments()).get_content())) for each in (0, 3)]
    assert [(each.sheetnames[0], each.worksheets[0].sheet_view.rightToLeft) for each in books] == [
        ("Über Sie", None),
        ("About you", True),
    ]
    assert any(
        "no version in Deutsch" in each
        for each in desk.do(messages.letter_notes, messages.Purpose.INVITATION)
    )


def test_a_study_in_german_shows_german_by_default(caller, tmp_path):
    desk = Desk(caller, read_source(write_study(tmp_path / "de", f"{STUDY}language: de\n")), experts=1)
    assignment = answering.my_assignment(desk.online(0))
    assert assignment.questionnaire.file.consent.startswith("Diese Studie")
    assert not assignment.language.has_gaps
    assert desk.hand_in(desk.book(0).fill({FIRE: "0,5"}, consent="Ja")).stored == 1


def test_the_language_is_archived_shown_to_its_expert_and_erased(desk, tmp_path):
    assert answering.my_data(desk.online(0)).language == "fr"
    content = desk.do(archive.archive_bytes)
    desk.do(erase.finish)
    assert {each.language for each in desk.do(invite.members)} == {""}
    with Database(str(tmp_path / "other.sqlite"), create=True) as other:
        archive.load_archive_bytes(command_line(other), content, "archive.zip")
        assert sorted(each.language for each in invite.members(command_line(other), desk.study)) == [
            "",
            "",
            "fr",
        ]
