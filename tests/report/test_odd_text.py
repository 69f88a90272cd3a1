"""Backslashes and control characters in a study's texts break neither a chart nor the report."""

import re
from xml.etree import ElementTree

import pytest

from elicit.report.charts.parts import layered, number_field
from elicit.report.charts.pictures import as_svg
from elicit.report.document import render_report, render_word_report
from tests.report.studies import MODEL, QUESTIONNAIRE, data_of, html_text, tank, word_xml

CONTROL = "[\x00-\x08\x0b-\x1f\x7f-\x9f]"


@pytest.mark.parametrize("title", ["deaths\\", "deaths\\unit", 'a\\"+1+\\"b', ["two", "lines\\u"]])
def test_a_title_is_drawn_letter_for_letter(title):
    encoding = {
        "x": number_field("x") | {"title": title},
        "color": {"field": "kind", "title": title, "scale": {"domain": ["a\u2028b"]}},
        "tooltip": [{"field": "x", "title": title}],
    }
    chart = layered([{"x": 1, "kind": "a\u2028b"}], 50, {"mark": "point", "encoding": encoding})
    drawn = list(ElementTree.fromstring(as_svg(chart, 300)).itertext())
    assert drawn.count(title if isinstance(title, str) else title[-1]) == 2


def test_the_report_keeps_a_backslash_and_holds_no_control_character(caller, tmp_path):
    questionnaire = QUESTIONNAIRE.replace("Four tanks", "Four\\etanks").replace("go unseen", "go\\aunseen")
    model = MODEL.replace("deaths per site-year", "deaths\\unit\\").replace("A spare valve", '"A\\bspare"')
    data = data_of(tank(caller, tmp_path, questionnaire, model))
    html, word = render_report(data), str(word_xml(render_word_report(data)))
    assert not re.search(CONTROL, html)
    for text in (html_text(html), word):
        assert [each for each in ("Four tanks", "A spare", "deaths\\unit\\") if each not in text] == []
