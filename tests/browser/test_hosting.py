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
from functools import partial
from pathlib import Path

import pytest
from playwright.sync_api import expect
from streamlit.proto.ForwardMsg_pb2 import ForwardMsg

from elicit.files.roster import Person
from elicit.workflow import accounts
from elicit.workflow.core.access import Role
from tests.browser.driving import (
    FIRST_LOAD,
    PASSWORD,
    answer_fields,
    at,
    download,
    enter,
    field,
    first_load,
    menu,
    press,
    see,
    serving,
    sign_in,
    tab,
    upload,
)
from tests.browser.test_study import drafts
from tests.certificates import write_certificate
from tests.conftest import ROOT, missing
from tests.support import ALARM, DAY, Book, Desk, free_port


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
    desk, location, visitor, tmp_path, way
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
        assert 300_000 < size <= FIRST_LOAD
        desk.online(0)
        page.goto(f"{at(url, desk.links[0])}&step=data")
        assert desk.experts[0] in download(page, "Download a copy for programs", tmp_path).read_text()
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


OPEN_A_SOCKET = """app => new Promise(tell => Object.assign(
    new WebSocket(`${app.replace('http', 'ws')}/_stcore/stream`),
    {onopen: () => tell('open'), onerror: () => tell('refused')}))"""


def test_two_apps_with_their_own_certificate_on_one_host(caller, location, visitor, tmp_path):
    tls = write_certificate(tmp_path, "127.0.0.2")
    command = [Path(sys.executable).with_name("elicit"), "serve", "--host", "127.0.0.2", *tls, "--port"]
    desk = Desk(caller, experts=[Person("Ada", "ada@example.org")])
    start = partial(serving, command=command, host="https://127.0.0.2")
    accounts.add_user(desk.caller, "fay", Role.FACILITATOR, PASSWORD)
    with (
        start(location, log := tmp_path / "log") as url,
        start(tmp_path / "new.sqlite", tmp_path / "new") as new,
    ):
        assert listening(int(url.rpartition(":")[2])) == ["0200007F"]
        sign_in(fay := visitor(ignore_https_errors=True), url, "fay")

        # The second app has no account yet, and only its printed link makes one.
        other = fay.context.new_page()
        setup = re.search(r"https\S+setup=\w+", (tmp_path / "new").read_text())[0]
        for address, outcome in ((f"{new}/?setup=guess", "This set-up link is used up"), (setup, "Sign out")):
            other.goto(address)
            field(other, "User name").fill("bo")
            for box in other.locator("input[type=password]").all():
                box.fill(PASSWORD)
            press(other, "Make the account"), see(other, outcome)
        cookies = [each for each in fay.context.cookies() if each["name"].startswith("elicit_sign_in")]
        assert [(each["secure"], each["sameSite"]) for each in cookies] == [(True, "Strict")] * 2
        assert [other.evaluate(OPEN_A_SOCKET, app) for app in (new, url)] == ["open", "refused"]
        press(other, "Sign out")

        headers = fay.goto(f"{url}/?page=panel").headers
        assert (headers["referrer-policy"], headers["x-frame-options"]) == ("no-referrer", "DENY")
        assert "max-age" in headers["strict-transport-security"]
        assert fay.request.get(f"{url}/_stcore/metrics").status == 404
        tab(fay, "Messages")
        ((link, book),) = drafts(fay, "Invitation drafts", tmp_path).values()
        assert link.startswith(f"{url}/?t=")
        assert fay.request.get(link).ok
        menu(fay, "Workbooks"), upload(fay, book.fill({DAY: 7}).save(tmp_path / "a.xlsx"))
        expect(fay.get_by_role("button", name="Store the answers")).to_be_enabled()

        menu(fay, "Accounts")
        assert download(fay, "Download a backup", tmp_path).read_bytes().startswith(b"SQLite")
        accounts.set_password(desk.caller, "fay", PASSWORD)  # which signs her out
        press(fay, "Download a backup"), see(fay, "You have been signed out")
    assert not re.search(r"\?t=|ticket|Traceback", log.read_text())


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
        (cookie,) = (each for each in fay.context.cookies() if each["name"].startswith("elicit_sign_in"))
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
