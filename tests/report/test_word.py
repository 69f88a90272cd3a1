"""The report as a Word file, beside the same report as HTML. All answers are simulated."""

import io
import re
import subprocess
from html import unescape
from pathlib import Path

import docx
import pytest
from PIL import Image

from elicit.report.document import build_report, render_report, render_word_report
from elicit.workflow.core.decisions_in_force import DecisionKind
from elicit.workflow.core.identities import PSEUDONYM
from elicit.workflow.results.decisions import decide
from elicit.workflow.review.exclusions import exclude
from tests.report.studies import MODEL, QUESTIONNAIRE, data_of, html_text, tank, word_xml

MARKUP = "<b>&amp;</w:t><w:fldSimple w:instr='DATE'/>{{ 7*7 }}"


@pytest.fixture
def data(caller, tmp_path):
    """A crowded first page, and markup or a control code in every kind of text."""
    photo, exif = Image.new("RGB", (40, 30), "grey"), Image.Exif()
    exif[315] = "The photographer"
    photo.save(tmp_path / "farm.jpg", exif=exif)
    long = "and a great many more words, as some people like to write them"
    questionnaire = (
        QUESTIONNAIRE.replace("A tank farm (invented)", f'"{MARKUP} {long}"\norganiser: {long} {long}')
        .replace("title: The farm", f'pictures: [{{file: farm.jpg, caption: "{MARKUP}"}}]')
        .replace("Valve sticks", f'"{MARKUP} {long}"')
    )
    more = "".join(f"L{each}: {{label: '{long} {long}', sum: deaths}}, " for each in range(5))
    model = MODEL.replace("Potential loss of life", f'"{MARKUP} \\v {long}"').replace(
        "deaths}}", f"deaths}}, {more}}}"
    )
    desk = tank(caller, tmp_path, questionnaire, model)
    desk.do(exclude, desk.experts[-1], None, f"{MARKUP} {desk.experts[-1]}")
    desk.do(decide, DecisionKind.POOLING, "", "geometric_mean", MARKUP)
    return data_of(desk)


@pytest.mark.slow
def test_both_formats_hold_the_same_and_keep_text_as_text(data):
    html, content = render_report(data), render_word_report(data)
    document, xml = docx.Document(io.BytesIO(content)), word_xml(content)

    def in_word(*styles):
        return [each.text for each in document.paragraphs if each.style.name in styles]

    def in_html(pattern):
        return [
            unescape(re.sub("<[^>]+>", "", each)).replace("\v", " ")
            for each in re.findall(pattern, html, re.S)
        ]

    assert in_word("Heading 1", "Heading 2") == in_html(r"<h[23] id=.*?</h[23]>")
    assert in_word("Caption") == in_html(r'<figcaption>.*?</figcaption>|<p class="caption">.*?</p>')
    assert in_word("Finding") == in_html(r'<p class="finding.*?</p>')
    assert in_word("List Bullet") == in_html("<li>.*?</li>")
    cells = [cell.text for table in document.tables for row in table.rows for cell in row.cells]
    assert cells == in_html(r"<t[hd] .*?</t[hd]>")
    assert (len(document.inline_shapes), xml.count("<w:tblHeader/>")) == (
        html.count("<img"),
        html.count("<table"),
    )
    assert xml.count("SEQ Table") == len(document.tables)
    assert set(re.findall('w:anchor="([^"]+)', xml)) <= set(re.findall('w:name="([^"]+)', xml))

    assert (MARKUP in cells, in_word("Title")[0].startswith(MARKUP), MARKUP in html_text(html)) == (True,) * 3
    assert ("<w:fldSimple" in xml, "<w:fldSimple" in html, 'TargetMode="External"' in xml) == (False,) * 3
    for text in (xml, html_text(html)):
        assert "the answers in this study are simulated" in text
        assert not re.search(f"{PSEUDONYM}|Quackenbush", text)
    assert not any(b"photographer" in part.blob for part in document.part.package.image_parts)


def test_libreoffice_opens_it_with_page_numbers_in_its_contents(data, office, program, tmp_path):
    (file := tmp_path / "report.docx").write_bytes(render_word_report(data))
    (pdf,) = office("pdf", file)
    text = subprocess.run(
        [program("pdftotext"), "-layout", pdf, "-"], capture_output=True, text=True, check=True
    )
    pages = text.stdout.split("\f")[:-1]
    assert ("What to doubt" in pages[0], pages[1].split()[0]) == (True, "Contents")
    listed = re.findall(r"^ *(.+?) ?\.{3,} ?(\d+)$", pages[1], re.M)
    assert [title for title, _ in listed] == [each.text for each in build_report(data).contents()]
    assert all(title in pages[int(page) - 1] for title, page in listed)
    for number, page in enumerate(pages, 1):
        assert re.search(f"SIMULATED PANEL.* Page {number} of {len(pages)}", page)


def test_the_command_chooses_the_format_by_the_name(desk, run):
    assert run("report", "study", "--out", "a.DOCX", "--json").json["file"] == "a.DOCX"
    assert docx.Document("a.DOCX").paragraphs[0].text == "Flooding of a basement archive"
    assert ".docx" in run("report", "study", "--out", "a.pdf", code=2).err
    assert not Path("a.pdf").exists()
