"""Models in several files, and an analyst's own files with new values."""

import gzip
import socket
from zipfile import ZipFile

import pytest

from elicit import risk
from elicit.distributions import Beta
from elicit.errors import Code, InputError
from elicit.risk.formats.open_psa import sources
from elicit.risk.formats.open_psa.reading import read_sources
from tests.conformance.generated_models import GeneratedModel, xml
from tests.risk.open_psa.parts import CASES, defined, event, tree
from tests.suite import scaled

LOGIC = tree(xml("or", event("a"), event("b")))
DATA = xml("model-data", defined("basic-event", a=0.1, b=0.2))


def including(address):
    return xml("opsa-mef", LOGIC, f'<x:include xmlns:x="http://www.w3.org/2001/XInclude" href="{address}"/>')


@pytest.fixture
def write(tmp_path):
    def write(files, packed=False):
        if packed:
            with ZipFile(tmp_path / "model.zip", "w") as archive:
                for name, text in files.items():
                    archive.writestr(name, text)
            return tmp_path / "model.zip"
        for name, text in files.items():
            (path := tmp_path / "model" / name).parent.mkdir(parents=True, exist_ok=True)
            path.write_bytes(text if isinstance(text, bytes) else text.encode())
        return tmp_path / "model"

    return write


@pytest.mark.parametrize("packed", [False, True])
@pytest.mark.parametrize(
    "files",
    [
        {"a.xml": xml("opsa-mef", LOGIC), "data/b.xml.gz": gzip.compress(xml("open-psa", DATA).encode())},
        {"a.xml": including("data/my%20b.xml"), "data/my b.xml": DATA},
        {"z/a.xml": including("../b.xml"), "b.xml": xml("opsa-mef", DATA), "__MACOSX/._b.xml": b"\0"},
    ],
)
def test_several_files_make_one_model(write, files, packed):
    model = risk.load_model(write(files | {"settings.xml": "<config>text</config>"}, packed))
    assert risk.evaluate(model).top_events["top"] == pytest.approx(0.28)
    assert "settings.xml" in model.notes[0]


@pytest.mark.parametrize("packed", [False, True])
@pytest.mark.parametrize(
    "address", ["../outside.xml", "%2e%2e/outside.xml", "..\\outside.xml", "{}", "file://{}"]
)
def test_a_file_outside_the_model_is_not_included(write, tmp_path, address, packed):
    (outside := tmp_path / "outside.xml").write_text(DATA)
    with pytest.raises(InputError, match="outside the model's own") as caught:
        risk.load_model(write({"a.xml": including(address.format(outside))}, packed))
    assert caught.value.code is Code.NOT_ALLOWED


def test_a_link_does_not_lead_outside_either(write, tmp_path):
    (tmp_path / "outside.xml").write_text(DATA)
    folder = write({"a.xml": including("link.xml")})
    (folder / "link.xml").symlink_to(tmp_path / "outside.xml")
    for source in (folder, folder / "a.xml"):
        with pytest.raises(InputError, match="link to a file outside"):
            risk.load_model(source)


def test_no_address_is_fetched(write):
    with socket.create_server(("127.0.0.1", 0)) as server:
        address = f"http://127.0.0.1:{server.getsockname()[1]}/b.xml"
        with pytest.raises(InputError, match="not included"):
            risk.load_model(write({"a.xml": including(address)}))
        whole = f'<!DOCTYPE opsa-mef SYSTEM "{address}">{xml("opsa-mef", LOGIC, DATA)}'
        assert risk.load_model(write({"a.xml": whole})).top_events == ("top",)
        server.setblocking(False)
        with pytest.raises(BlockingIOError):
            server.accept()


@pytest.mark.parametrize(
    ("files", "words"),
    [
        ({"a.xml": including("a.xml")}, "in a circle"),
        ({"a.xml": xml("opsa-mef", LOGIC, DATA), "b.xml": xml("opsa-mef", DATA)}, r"b\.xml:1: .*a\.xml:1"),
        ({"a.xml": xml("opsa-mef", LOGIC), "b.xml": DATA}, "no file includes it"),
        ({"a.xml.gz": gzip.compress(b"<opsa-mef/>")[:-9]}, "damaged"),
        ({"a.xml.gz": gzip.compress(b" " * 10_000)}, "larger than the limit"),
        ({"notes.txt": "text"}, "no model here"),
    ],
)
def test_a_fault_among_the_files_is_named(write, monkeypatch, files, words):
    monkeypatch.setattr(sources, "MAX_BYTES", 5_000)
    with pytest.raises(InputError, match=words):
        risk.load_model(write(files))


OWN = """<?xml version='1.0' encoding='{}'?>\r
<!-- Pump å <float value="0.1"/> -->\r
<opsa-mef ><define-fault-tree name="T">\r
\t<define-gate name="top"><or><event name="a"/><event name="b"/><event name="c"/><event name="d"/></or></define-gate>
<define-basic-event name="a"><label>Å > ö</label><float   value = '0.1' /></define-basic-event>
<define-basic-event name="b"/><define-basic-event name="c"><int value="0"></int></define-basic-event>
<define-basic-event name="d"><float value="1.0E-3"/></define-basic-event></define-fault-tree></opsa-mef>"""


@pytest.mark.parametrize(
    ("declared", "encoding"), [("UTF-8", "utf-8-sig"), ("UTF-16", "utf-16"), ("ISO-8859-1", "latin-1")]
)
def test_only_the_new_values_differ_in_the_copy(tmp_path, declared, encoding):
    (source := tmp_path / "own.xml").write_bytes((text := OWN.format(declared)).encode(encoding))
    risk.update_open_psa(source, tmp_path / "new.xml", {"a": 0.25, "b": 0.5, "c": 0.125, "d": 0.001})
    text = text.replace("'0.1'", "'0.25'").replace('<int value="0"></int>', '<float value="0.125"/>')
    text = text.replace('name="b"/><define', 'name="b"><float value="0.5"/></define-basic-event><define')
    assert (tmp_path / "new.xml").read_bytes() == text.encode(encoding)
    with pytest.raises(InputError, match="the model itself"):
        risk.update_open_psa(source, source, {"a": 0.25})


def test_the_success_of_a_split_fraction_changes_with_its_failure(run, tmp_path):
    run("risk", "convert", CASES / "split_fraction.xml", "--set", "IE.fail=0.3", "--out", "new.xml")
    expected = (CASES / "split_fraction.xml").read_text().replace("0.9", "0.7").replace("0.1", "0.3")
    assert (tmp_path / "new.xml").read_text() == expected


def test_several_files_come_back_as_a_folder_or_a_zip(write, run, tmp_path):
    files = {"a.xml": including("data/b.xml"), "data/b.xml": DATA, "read me.txt": "text"}
    source, expected = write(files, packed=True), files | {"data/b.xml": DATA.replace("0.2", "0.4")}
    for out in ("new", "new.zip"):
        run("risk", "convert", source, "--set", "b=0.4", "--out", out)
    with ZipFile(tmp_path / "new.zip") as archive:
        for name, text in expected.items():
            assert archive.read(name).decode() == (tmp_path / "new" / name).read_text() == text
    with pytest.raises(InputError, match="in 3 files"):
        risk.update_open_psa(source, tmp_path / "new.xml")


def test_a_new_value_can_bring_its_spread(tmp_path):
    rows = [risk.NodeValue("a", "", 0.2, "panel", Beta(2, 8))]
    risk.update_open_psa(CASES / "xfta.xml", tmp_path / "new.xml", rows, method="spread")
    assert risk.load_model(tmp_path / "new.xml").nodes["a"].distribution == Beta(2, 8)


def test_the_copy_of_a_generated_model_gives_the_results_of_the_new_values(tmp_path):
    for seed in range(scaled(20)):
        source, _ = GeneratedModel(seed).write(tmp_path / str(seed))
        model = risk.load_model(source)
        values = {name: node.probability * 0.9 for name, node in model.nodes.items() if not node.common_cause}
        values |= {group.probability: 0.02 for group in model.common_causes.values()}
        values |= {name: 1 - state for name, state in model.house_events.items() if name[0] == "h"}
        draft = read_sources(sources.Sources(source))[1]
        try:
            risk.update_open_psa(source, tmp_path / f"{seed}.zip", values)
        except InputError as error:
            # One number may be the rest of a fork for one initiating event, and an input for another.
            if error.code is Code.CONFLICT and draft.rests.keys() & draft.origins.values():
                continue
            raise
        found, expected = (
            risk.evaluate(risk.load_model(tmp_path / f"{seed}.zip")),
            risk.evaluate(model, values),
        )
        assert found.top_events | found.sequences == pytest.approx(
            expected.top_events | expected.sequences
        ), seed
