"""Entries in each language are read rightly, or not at all."""

import pytest

from elicit.languages import ENGLISH, Language, speaking, tell
from elicit.languages.catalogue import SHIPPED, shipped
from elicit.study.answers import Response, State, local_entries, read_answer, read_yes_or_no
from elicit.study.question import Question

COUNT = Question("q", "t")
RARE = Question("q", "t", out_of=10_000, maximum=10_000)


def shown(question, entry, language):
    return read_answer(question, [entry], language=language).response.show(question)


@pytest.mark.parametrize("code", SHIPPED)
def test_the_words_of_every_shipped_language_are_read(code):
    expected = {
        **dict.fromkeys(
            ["1 sur 100", "1 von 100", "1 de cada 100", "1 fois sur 100", "1 Mal von 100", "1 Prozent"], "1"
        ),
        **dict.fromkeys(
            ["1 sur 1 000", "1 sur 1\u202f000", "1 von 1.000", "1 de cada 1.000", "0,1 pour cent"], "0.1"
        ),
        **dict.fromkeys(["environ 2,5", "etwa 2,5", "unos 2,5", "2,5 por ciento", "2.5"], "2.5"),
        **dict.fromkeys(
            ["Je ne sais pas", "NSP", "weiß nicht", "WEISS NICHT", "k.A.", "No sé", "no lo se"], "declined"
        ),
        **dict.fromkeys(
            ["5 à 10", "5 bis 10", "5 a 10", "de 5 a 10", "entre 5 y 10", "5 pour mille"], "unreadable"
        ),
        **dict.fromkeys(["moins de 5", "1 sur 0", "1 von 2,5", "no", "nein"], "unreadable"),
    }
    assert {entry: shown(COUNT, entry, shipped(code)) for entry in expected} == expected
    assert [
        read_yes_or_no(each, shipped(code)) for each in ("Oui", "ja", "Sí", "si", "Non", "NEIN", "vielleicht")
    ] == [
        *[True] * 4,
        *[False] * 2,
        None,
    ]


@pytest.mark.parametrize("code", ["de", "fr", "es"])
@pytest.mark.parametrize("question", [COUNT, RARE])
def test_a_point_before_three_digits_is_never_guessed(code, question):
    problem = read_answer(question, ["1.000"], language=shipped(code)).problem
    assert problem.startswith('"1.000" can be read as thousands or as a decimal; write 1000 or 1,0000.')
    with speaking(shipped(code)):
        assert ("1,0000" in tell(problem), "thousands" in tell(problem)) == (True, False)
    assert shown(RARE, "1 000", shipped(code)) == "1000"


@pytest.mark.parametrize("code", SHIPPED)
@pytest.mark.parametrize("question", [COUNT, RARE])
@pytest.mark.parametrize("number", [2.125, 0.125, 12.5, 100])
def test_what_the_form_shows_in_a_field_is_read_as_the_same(code, question, number):
    response = Response(State.ANSWERED, (number / question.out_of,))
    with speaking(language := shipped(code)):
        assert (
            read_answer(question, local_entries(question, response), language=language).response == response
        )


def test_a_study_s_own_language_brings_its_words():
    phrases = {
        "out of; of; in; per": "op de; op",
        "to; or; and": "tot; of",
        "Cannot say": "Weet niet",
        "No": "Nee",
    }
    dutch = Language("nl", "Nederlands", phrases=phrases)
    assert [shown(COUNT, each, dutch) for each in ("1 op de 200", "weet niet", "5 of 10")] == [
        "0.5",
        "declined",
        "unreadable",
    ]
    assert [shown(COUNT, each, ENGLISH) for each in ("1 op de 200", "5 of 10")] == ["unreadable", "50"]
    assert read_yes_or_no("nee", dutch) is False
