"""The shipped translations are complete, and a language holds for its own thread alone."""

import re
from concurrent.futures import ThreadPoolExecutor
from datetime import date
from threading import Barrier

import pytest

from elicit.languages import ENGLISH, Language, phrase, plural_phrase, speaking, tell
from elicit.languages.catalogue import SHIPPED, shipped
from elicit.study.question import figure
from elicit.study.translation.texts import texts_of
from tests.phrases import TRANSLATED, calls, read
from tests.support import bundled


def places(text):
    return sorted(re.findall(r"\{[^{}]*\}", text))


def forms(text):
    return [text] if isinstance(text, str) else list(text)


@pytest.mark.parametrize("code", TRANSLATED)
def test_every_phrase_has_a_translation_with_the_same_places(code):
    """If this fails, run "python -m tests.phrases", and translate what it adds to the .po files."""
    messages = {each.id: each for each in read(code) if each.id}
    assert messages.keys() == {original for original, *_ in calls()}
    assert len(messages) > 400
    for original, message in messages.items():
        for text in forms(message.string):
            assert text, original
            assert places(text) == places(forms(original)[0]), original
            assert set(re.findall(r"\d+", text)) == set(re.findall(r"\d+", forms(original)[0])), original


def test_each_call_fills_the_places_of_its_phrase():
    for original, keywords, file, _ in calls():
        needed = {each[1:-1] for each in places(forms(original)[0])} - {"count" * isinstance(original, tuple)}
        # With no keyword at all, they are filled later: by a letter, a formula or whoever shows a constant.
        assert not keywords or keywords == needed - {"left"}, (file.name, original)


@pytest.mark.parametrize(
    ("code", "expected"),
    [
        (
            "en",
            [
                "Please answer by 4 March 2031.",
                "out of 10,000",
                "0.25",
                "0 answers stored.",
                "1 answer stored.",
            ],
        ),
        (
            "de",
            ["Bitte antworten Sie bis zum 4. März 2031.", "von 10.000", "0,25", "0 Antworten", "1 Antwort g"],
        ),
        (
            "fr",
            [
                "Merci de répondre au plus tard le 4 mars 2031.",
                "sur 10\u202f000",
                "0,25",
                "0 réponse e",
                "1 réponse e",
            ],
        ),
        (
            "es",
            [
                "Responda a más tardar el 4 de marzo de 2031",
                "de cada 10.000",
                "0,25",
                "0 respuestas",
                "1 respuesta g",
            ],
        ),
    ],
)
def test_days_numbers_and_plurals_follow_the_language(code, expected):
    made_in_english = [
        phrase("Please answer by {deadline}.", deadline=date(2031, 3, 4)),
        phrase("out of {cases}", cases=10_000),
        figure(0.25),
        *(plural_phrase("{count} answer stored.", "{count} answers stored.", count) for count in (0, 1)),
    ]
    with speaking(shipped(code)):
        assert [
            tell(each)[: len(start)] for each, start in zip(made_in_english, expected, strict=True)
        ] == expected


def test_a_language_can_have_more_plural_forms():
    phrases = {
        "{count} a": "{count} odpowiedź",
        "{count} as [few]": "{count} kilka",
        "{count} as": "{count} wiele",
    }
    with speaking(Language("pl", "Polski", phrases=phrases)):
        said = [plural_phrase("{count} a", "{count} as", count) for count in (1, 3, 5, 22)]
    assert said == ["1 odpowiedź", "3 kilka", "5 wiele", "22 kilka"]


def test_a_changed_phrase_and_its_values_stay_text():
    with speaking(Language("en", "", phrases={"{a} {b}": "{a.__class__} {0} %s {a} {b} { {c}"})):
        assert phrase("{a} {b}", a="{b}", b="\\1") == "{a.__class__} {0} %s {b} \\1 { {c}"


def test_each_thread_speaks_its_own_language():
    together = Barrier(len(SHIPPED))

    def say(code):
        with speaking(shipped(code)):
            together.wait()
            word = phrase("Yes")
            together.wait()
            return word

    with ThreadPoolExecutor(len(SHIPPED)) as pool:
        assert list(pool.map(say, SHIPPED)) == ["Yes", "Oui", "Ja", "Sí"]
    assert shipped("sv") is ENGLISH


@pytest.mark.parametrize(
    "study", ["starter", "cold-store", "lashfire-ropax", "lashfire-roro-cargo", "lashfire-vehicle-carrier"]
)
def test_our_english_avoids_the_idioms_that_we_know_of(study):
    idioms = r"(?i)(^|[.] |now |to )picture\b|pictured|"
    idioms += r"\b(put off|set off|drown out|at hand|ajar|work(ed)? out|afresh)\b"
    texts = [*texts_of(bundled(study).questionnaire.file), *(forms(each[0])[0] for each in calls())]
    assert [text for text in texts if re.search(idioms, text)] == []
