"""Every picture that a study may hold looks right in a workbook, in the form and in the report."""

import io
import random
import zipfile

import docx
import pytest
from PIL import Image
from streamlit.runtime.memory_media_file_storage import MemoryMediaFileStorage
from streamlit.testing.v1 import AppTest

from elicit.authoring.reading.study_files import read_source, read_uploaded
from elicit.errors import Code, InputError
from elicit.files.workbook.writing import write_workbook
from elicit.pictures import MAX_PICTURE_BYTES, MAX_PICTURES, for_showing
from elicit.report.document.images import as_pixels
from elicit.study.assignment import Assignment
from elicit.tables.pages import Heading, Page, pages_bytes
from tests.support import write_study

STUDY = """
format: 1
title: T
system: {pictures: [{file: photo.jpg}]}
tiers: {t: {premise: P, questions: {q: {text: Q}}}}
"""
ORIENTATION, ARTIST = 274, 315


def upright(size=(60, 40)):
    """Dark grey on the left, and white on the right."""
    image = Image.new("L", size, 255)
    image.paste(64, (0, 0, (size[0] + 1) // 2, size[1]))
    return image


def saved(image, kind, **options):
    image.save(stream := io.BytesIO(), kind, **options)
    return stream.getvalue()


def exif(orientation=1):
    tags = Image.Exif()
    tags[ORIENTATION], tags[ARTIST] = orientation, "The photographer"
    return tags


def see_through():
    image = upright().convert("RGBA")
    image.paste((0, 0, 0, 0), (30, 0, 60, 40))
    return image


SIDEWAYS, SECOND = upright().convert("RGB").rotate(90, expand=True), Image.new("RGB", (60, 40))
PICTURES = {
    "phone": saved(upright().convert("RGB"), "MPO", save_all=True, append_images=[SECOND], exif=exif()),
    "phone held upright": saved(SIDEWAYS, "MPO", save_all=True, append_images=[SECOND], exif=exif(6)),
    "turned JPEG": saved(SIDEWAYS, "JPEG", exif=exif(6)),
    "turned PNG": saved(SIDEWAYS, "PNG", exif=exif(6)),
    "signed JPEG": saved(upright(), "JPEG", exif=exif()),
    "damaged notes": saved(upright(), "PNG", exif=b"Exif\0\0nonsense"),
    "CMYK": saved(upright().convert("CMYK"), "JPEG"),
    "16 bits": saved(upright().convert("I").point(lambda value: value * 257).convert("I;16"), "PNG"),
    "palette": saved(upright().convert("P"), "PNG", transparency=255),
    "transparent": saved(see_through(), "PNG"),
    "animated": saved(upright().convert("RGB"), "PNG", save_all=True, append_images=[SECOND]),
    "one line": saved(upright((6000, 1)), "PNG"),
}


def assert_looks_right(content):
    image = Image.open(io.BytesIO(content))
    assert (image.format in ("PNG", "JPEG"), getattr(image, "n_frames", 1)) == (True, 1)
    assert (image.mode in ("CMYK", "I;16"), b"photographer" in content) == (False, False)
    assert image.width > image.height
    grey = Image.alpha_composite(Image.new("RGBA", image.size, "white"), image.convert("RGBA")).convert("L")
    left, right = grey.getpixel((2, 0)), grey.getpixel((image.width - 3, 0))
    assert (left, right) == pytest.approx((64, 255), abs=6)


def only_picture(workbook):
    with zipfile.ZipFile(io.BytesIO(workbook)) as archive:
        (name,) = (each for each in archive.namelist() if each.startswith("xl/media/"))
        assert not any(b'cy="0"' in archive.read(each) for each in archive.namelist() if "drawing" in each)
        return archive.read(name)


@pytest.fixture(params=PICTURES)
def assignment(request, tmp_path):
    (write_study(tmp_path, STUDY) / "photo.jpg").write_bytes(PICTURES[request.param])
    source = read_source(tmp_path)
    return Assignment(source.questionnaire, source.questionnaire.tiers, "E-1", 1, pictures=source.pictures)


def test_in_an_expert_s_workbook(assignment):
    assert_looks_right(only_picture(write_workbook(assignment, "ticket")))


def test_in_a_study_s_workbook(assignment):
    page = Page("Pictures", [Heading("picture")], [[None]], pictures={0: assignment.pictures["photo.jpg"]})
    content = only_picture(pages_bytes([page]))
    if content != PICTURES["signed JPEG"]:  # it is the study's own file, so it stays as it is where it can
        assert_looks_right(content)


def test_a_picture_that_grows_when_it_is_turned_still_fits_a_study():
    noise = Image.frombytes("RGB", (1500, 2000), random.Random(1).randbytes(9_000_000))
    given = saved(noise, "JPEG", quality=55, exif=exif(6))
    content = only_picture(
        pages_bytes([Page("Pictures", [Heading("picture")], [[None]], pictures={0: given})])
    )
    assert max(len(given), len(content)) <= MAX_PICTURE_BYTES < len(for_showing(given))


def test_in_the_report(assignment):
    content = as_pixels(assignment.pictures["photo.jpg"])
    assert_looks_right(content)
    assert docx.Document().add_picture(io.BytesIO(content)).height > 0


@pytest.mark.slow
def test_in_the_form_and_the_editor_s_preview(assignment, monkeypatch):
    def script(assignment):
        from elicit.web.expert.sheets import system_page

        system_page(assignment)

    served, store = [], MemoryMediaFileStorage.load_and_get_id
    monkeypatch.setattr(
        MemoryMediaFileStorage,
        "load_and_get_id",
        lambda self, content, *rest: served.append(content) or store(self, content, *rest),
    )
    assert not AppTest.from_function(script, args=(assignment,), default_timeout=60).run().exception
    (content,) = served
    assert_looks_right(content)


def test_a_zip_from_a_mac_may_have_accents_in_its_names():
    """A Mac writes UTF-8 without the mark that says so, and keeps each accent apart from its letter."""
    study = STUDY.replace("photo.jpg", "café.jpg") + "papers: [café.pdf]\n"
    picture = saved(upright(), "JPEG")
    with zipfile.ZipFile(stream := io.BytesIO(), "w") as archive:
        archive.writestr("cafe##/questionnaire.yaml", study)
        archive.writestr("cafe##/cafe##.jpg", picture)
        archive.writestr("cafe##/cafe##.pdf", b"%PDF-1.4")
    source = read_uploaded({"study.zip": stream.getvalue().replace(b"cafe##", "cafe\u0301".encode())})
    assert (source.pictures, source.papers) == ({"café.jpg": picture}, {"café.pdf": b"%PDF-1.4"})


def test_a_study_has_a_limited_number_of_pictures(tmp_path):
    def read(count):
        pictures = ", ".join(["{file: photo.jpg}"] * count)
        return read_source(write_study(tmp_path, STUDY.replace("{file: photo.jpg}", pictures)))

    (tmp_path / "photo.jpg").write_bytes(saved(upright(), "JPEG"))
    assert len(read(MAX_PICTURES).questionnaire.file.system.pictures) == 30
    with pytest.raises(InputError) as refusal:
        read(MAX_PICTURES + 2)
    assert [each.code for each in refusal.value.faults] == [Code.TOO_LARGE]
