"""Installing, starting and proxying the app."""

import os
import re
import shutil
import socket
import subprocess
import sys
import sysconfig
import time
import zipfile
from contextlib import contextmanager
from pathlib import Path

import pytest
from playwright.sync_api import expect
from streamlit.proto.ForwardMsg_pb2 import ForwardMsg

from elicit.workflow import accounts
from elicit.workflow.core.access import Role
from tests.browser.driving import (
    FIRST_LOAD,
    PASSWORD,
    answer_fields,
    at,
    download,
    enter,
    first_load,
    menu,
    press,
    see,
    serving,
    sign_in,
    upload,
)
from tests.conftest import ROOT, missing
from tests.support import ALARM, DAY, Book, free_port


def listening(port):
    """The addresses on which something listens at a port, as Linux writes them."""
    tables = [Path("/proc/net", name) for name in ("tcp", "tcp6")]
    if not tables[0].exists():
        missing("/proc/net/tcp")
    rows = [line.split() for table in tables if table.exists() for line in table.read_text().splitlines()[1:]]
    return [
        row[1].partition(":")[0]
        for row in rows
        if row[3] == "0A" and int(row[1].partition(":")[2], 16) == port
    ]


@pytest.mark.parametrize("way", ["elicit serve", "streamlit run app.py"])
def test_both_ways_start_it_on_loopback_with_telemetry_off_and_a_light_first_load(
    desk, location, visitor, program, certificate, tmp_path, way
):
    streamlit = {
        "command": [Path(sys.executable).with_name("streamlit"), "run", "app.py", "--server.port"],
        "cwd": ROOT,
    }
    with serving(
        location, tmp_path / "log", **({"cwd": tmp_path} if way == "elicit serve" else streamlit)
    ) as url:
        assert listening(int(url.rpartition(":")[2])) == ["0100007F"]
        page, received = visitor(), []
        page.on("websocket", lambda socket: socket.on("framereceived", received.append))
        size, _ = first_load(page, at(url, desk.links[0]))
        see(page, "Taking part")
        if way == "elicit serve":
            assert 300_000 < size <= FIRST_LOAD
        else:
            with nginx(program, tmp_path, certificate, port := free_port(), url):
                proxied = visitor(ignore_https_errors=True)
                assert (
                    first_load(proxied, at(f"https://127.0.0.1:{port}", desk.links[0]))[0]
                    <= FIRST_LOAD
                    < size
                )
    sessions = [
        message.new_session
        for message in map(ForwardMsg.FromString, received)
        if message.HasField("new_session")
    ]
    assert {(each.config.gather_usage_stats, each.custom_theme.primary_color) for each in sessions} == {
        (False, "#1f4e6b")
    }


def test_a_port_in_use_is_refused(run):

    with socket.create_server(("127.0.0.1", 0)) as taken:
        assert "Choose another" in run("serve", "--port", taken.getsockname()[1], code=1).err


@contextmanager
def nginx(program, folder, certificate, port, app):
    (documented,) = re.findall(
        r"```nginx\n(.*?)```", (ROOT / "docs" / "deploy.md").read_text(encoding="utf-8"), re.S
    )
    for old, new in {
        "443": f"127.0.0.1:{port}",
        "/etc/ssl/elicit": certificate[0].parent,
        "/var/log/nginx": folder,
        "http://127.0.0.1:8501": app,
    }.items():
        documented = documented.replace(f" {old}", f" {new}")
    paths = "".join(
        f"{kind}_temp_path {folder}/{kind};" for kind in ("client_body", "proxy", "fastcgi", "uwsgi", "scgi")
    )
    (folder / "nginx.conf").write_text(
        f"daemon off; master_process off; pid {folder}/pid; events {{}} http {{ {paths}\n{documented} }}"
    )
    process = subprocess.Popen(
        [program("nginx", "/usr/sbin/nginx"), "-e", folder / "start.log", "-c", folder / "nginx.conf"]
    )
    try:
        while not listening(port):
            assert process.poll() is None
            time.sleep(0.05)
        yield
    finally:
        process.terminate()
        process.wait()


def test_behind_the_documented_https_proxy(desk, location, visitor, program, certificate, tmp_path):
    accounts.add_user(desk.caller, "fay", Role.FACILITATOR, PASSWORD)
    public = f"https://127.0.0.1:{(port := free_port())}"
    with (
        serving(location, tmp_path / "log", ELICIT_URL=public) as app,
        nginx(program, tmp_path, certificate, port, app),
    ):
        sign_in(fay := visitor(ignore_https_errors=True), public, "fay")
        fay.reload()
        menu(fay, "Panel")
        expect(fay.locator("code")).to_have_count(0)
        (cookie,) = (each for each in fay.context.cookies() if each["name"] == "elicit_sign_in")
        assert (cookie["secure"], cookie["sameSite"], cookie["value"] in fay.url) == (True, "Strict", False)
        desk.online(0)
        (page := visitor(ignore_https_errors=True)).goto(f"{at(public, desk.links[0])}&step=tier-gate")
        enter(answer_fields(page).first, "4")
        press(page, "Work offline")
        upload(
            page,
            Book(download(page, "Download my workbook", tmp_path).read_bytes())
            .fill({DAY: 7})
            .save(tmp_path / "a.xlsx"),
        )
        see(page, "1 answer stored")
    assert desk.stored(0) == {ALARM: "4", DAY: "7"}
    log = (tmp_path / "elicit.log").read_text()
    assert ("GET 200" in log, desk.links[0].partition("=")[2] in log) == (True, False)


@pytest.mark.parametrize("source", ["wheel", "git URL"])
def test_it_installs_elsewhere_and_runs_from_an_empty_folder(visitor, program, tmp_path, source):
    def call(*command, **options):
        done = subprocess.run(list(map(str, command)), capture_output=True, text=True, **options)
        assert done.returncode == 0, done.stderr
        return done.stdout

    tree = shutil.copytree(
        ROOT,
        tmp_path / "tree",
        ignore=shutil.ignore_patterns(".git", ".venv", "*_cache", "elicit-demo", "tests"),
    )
    for stray in (tree / "live.sqlite", tree / "db" / "live.sqlite"):
        stray.write_bytes(b"personal data")
    if source == "wheel":
        call(sys.executable, "-m", "hatchling", "build", "-t", "wheel", cwd=tree)
        (target,) = (tree / "dist").iterdir()
        with zipfile.ZipFile(target) as wheel:
            names = wheel.namelist()
        assert {name.partition("/")[0].partition("-")[0] for name in names} == {"elicit", "elicit_risk"}
        assert {f"elicit/languages/{code}.po" for code in ("de", "es", "fr")} <= set(names)
        assert [name for name in names if re.search(r"sqlite|secret|\.pyc", name)] == []
    else:
        git = [program("git"), "-C", tree, "-c", "user.name=Test", "-c", "user.email=test@example.org"]
        call(*git, "init"), call(*git, "add", "."), call(*git, "commit", "-m", "Test")
        target = f"git+{tree.as_uri()}"
    # The new environment borrows this one's dependencies, so that the test needs no network.
    call(sys.executable, "-m", "venv", "--without-pip", home := tmp_path / "environment")
    (next(home.glob("lib/*/site-packages")) / "borrowed.pth").write_text(sysconfig.get_path("purelib"))
    call(
        home / "bin" / "python",
        "-m",
        "pip",
        "install",
        "--no-deps",
        "--no-build-isolation",
        "--no-index",
        "--ignore-installed",
        target,
    )
    shutil.rmtree(tree)
    (empty := tmp_path / "an empty folder").mkdir()
    ascii_only = {"LC_ALL": "C", "PYTHONUTF8": "0", "PYTHONCOERCECLOCALE": "0"}
    assert str(home) in call(
        home / "bin" / "python", "-c", "import elicit; print(elicit.__file__)", cwd=empty
    )
    assert "0.0142" in call(home / "bin" / "elicit", "demo", cwd=empty, env={**os.environ, **ascii_only})
    command = [home / "bin" / "elicit", "serve", "--port"]
    with serving(
        empty / "elicit-demo" / "elicit.sqlite", tmp_path / "log", command=command, cwd=empty, **ascii_only
    ) as url:
        (page := visitor()).goto(url)
        see(page, "There is no account yet")
