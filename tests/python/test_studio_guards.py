"""What the studio's server refuses, and what becomes of its processes."""

import json
import os
import signal
import socket
from pathlib import Path

import numpy as np
import pytest

from conftest import ROOT
from studio_server import ENDLESS, Studio, descendants, design, is_alive, wait_until

SECRET = "type: the-secret-word\n"


@pytest.fixture
def studio(tmp_path):
    """Beside its folder lie files that it must not see, and within are links to them."""
    (tmp_path / "secret.yaml").write_text(SECRET)
    np.save(tmp_path / "secret.npy", np.ones((2, 2)))
    folder = tmp_path / "work"
    folder.mkdir()
    (folder / "link.yaml").symlink_to(tmp_path / "secret.yaml")
    (folder / "up").symlink_to(tmp_path)
    with Studio(folder) as started:
        yield started


def test_it_listens_on_loopback_alone(studio):
    tables = [Path("/proc/net/tcp"), Path("/proc/net/tcp6")]
    rows = [line.split() for table in tables if table.exists() for line in table.open()]
    own = [row[1] for row in rows if row[1].endswith(f":{studio.port:04X}") and row[3] == "0A"]
    assert own == [f"0100007F:{studio.port:04X}"]


def test_a_port_that_is_taken_is_refused(studio, program):
    finished = program.call("studio", "--no-browser", "--port", studio.port)
    assert finished.returncode == 2
    assert f"port {studio.port} is in use" in finished.stderr


def test_every_request_needs_the_token(studio, tmp_path):
    wrong = studio.token[:-1] + ("0" if studio.token[-1] != "0" else "1")
    for path in ("/", "/studio.js", "/api/files", "/api/jobs/1/files/summary.json", "/nothing"):
        assert studio.send(path, with_token=False).status == 403
        assert studio.send(f"{path}?token={wrong}", with_token=False).status == 403
        assert studio.send(path, headers={"Cookie": f"spikeloom-{studio.port}="}).status == 403
    assert studio.send("/api/jobs", studio.job(design()), with_token=False).status == 403
    assert studio.ask("jobs") == []

    page = studio.send(f"/?token={studio.token}", with_token=False)
    cookie, *marks = page.getheader("Set-Cookie").split("; ")
    assert {"HttpOnly", "SameSite=Strict"} < set(marks)
    assert "frame-ancestors 'none'" in page.getheader("Content-Security-Policy")
    assert studio.send("/api/files", headers={"Cookie": f"a=b; {cookie}"}).status == 200
    with Studio(tmp_path) as other:
        assert other.token != studio.token
    assert len(studio.token) >= 32


@pytest.mark.parametrize(
    ("header", "value", "status"),
    [
        ("Host", "localhost:{port}", 200),
        ("Host", "studio.example:{port}", 403),
        ("Host", "127.0.0.1", 403),
        ("Origin", "http://127.0.0.1:{port}", 200),
        ("Origin", "http://127.0.0.1:1", 403),
        ("Origin", "http://studio.example", 403),
        ("Origin", "null", 403),
        ("Sec-Fetch-Site", "same-origin", 200),
        ("Sec-Fetch-Site", "same-site", 403),
    ],
)
def test_another_host_or_origin_is_refused(studio, header, value, status):
    headers = {header: value.format(port=studio.port)}
    assert studio.send("/api/files", headers=headers).status == status


@pytest.mark.parametrize(
    ("header", "status"),
    [
        (f"Content-Length: {2**20 + 1}", 413),
        ("Transfer-Encoding: chunked", 400),
        ("Content-Length: 20\r\nContent-Encoding: gzip", 400),
        ("Accept: */*", 400),
    ],
)
def test_a_body_without_a_small_known_size_is_refused_unread(studio, header, status):
    with socket.create_connection(("127.0.0.1", studio.port), timeout=20) as connection:
        start = f"POST /api/jobs?token={studio.token} HTTP/1.1\r\nHost: 127.0.0.1:{studio.port}"
        connection.sendall(f"{start}\r\n{header}\r\n\r\n".encode())
        assert connection.recv(100).split()[1] == str(status).encode()


@pytest.mark.parametrize(
    "path",
    ["../secret.yaml", "{outside}/secret.yaml", "link.yaml", "up/secret.yaml", "no/../up/new.yaml"],
)
def test_it_opens_and_saves_nothing_outside(studio, tmp_path, path):
    path = path.format(outside=tmp_path)
    saving = {"path": path, "text": "changed", "overwrite": True}
    for response in (studio.send(f"/api/file?path={path}"), studio.send("/api/file", saving)):
        assert response.status == 400
        assert "is outside the folder" in response.text
    assert (tmp_path / "secret.yaml").read_text() == SECRET
    assert not (tmp_path / "new.yaml").exists()
    assert not any("secret" in name for name in studio.ask("files"))


def test_saving_replaces_nothing_unasked(studio):
    saving = {"path": "mine/chip.yaml", "text": "first", "overwrite": False}
    studio.ask("file", saving)
    assert studio.send("/api/file", saving | {"text": "second"}).status == 409
    assert studio.send("/api/file", saving | {"path": "run.sh"}).status == 400
    assert studio.ask("file?path=mine/chip.yaml") == "first"
    studio.ask("file", saving | {"text": "third", "overwrite": True})
    assert studio.ask("file?path=mine/chip.yaml") == "third"


NETWORK = """type: network
populations: [{{name: a, size: 2, model: lif}}]
projections: [{{from: a, to: a, kind: dense, weights: {}}}]
"""


@pytest.mark.parametrize(
    ("part", "text"),
    [
        ("workload", "extends: {outside}/secret.yaml"),
        ("workload", "extends: ../../link.yaml"),
        ("workload", "extends: ../../../missing.yaml"),
        ("workload", "folder: {outside}\nextends: secret.yaml"),
        ("workload", "extends: lenet\ninput: {outside}/secret.npy"),
        ("workload", "type: model\nfile: ../../up/secret.npy"),
        ("workload", NETWORK.format("../../../secret.npy")),
        ("chip", "core: {{extends: {outside}/secret.yaml}}"),
        ("chip", "extends: rtl-demo\nregions.0.core.waveforms: {outside}/waves"),
    ],
)
def test_paths_in_yaml_cannot_lead_outside(studio, tmp_path, part, text):
    files = design(**{part: text.format(outside=tmp_path) if "{outside}" in text else text})
    preview = studio.ask("preview", {"files": files, "seed": "1", "maps": True})
    job = studio.ending(studio.start(files))
    assert job["state"] == "failed"
    for message in (preview[part]["error"], job["message"]):
        assert "is outside the folder" in message
    assert "the-secret-word" not in json.dumps([preview, job])
    assert not (tmp_path / "waves").exists()


@pytest.mark.parametrize(
    "text",
    [
        "chip: seneca\nworkload: {outside}/secret.yaml",
        "chip: seneca\nworkload: secret.yaml\nfolder: {outside}",
        "chip: seneca\nworkload: lenet\naxes: {{workload.input: [{outside}/secret.npy]}}",
    ],
)
def test_nor_can_those_in_a_study(studio, tmp_path, text):
    study = {"name": "study.yaml", "text": text.format(outside=tmp_path)}
    assert (
        "is outside the folder"
        in studio.ending(studio.start([*design(), study], "sweep"))["message"]
    )


def test_the_shipped_files_are_read_but_not_written(program):
    shipped = ROOT / "configs"
    arguments = ["run", "seneca", "lenet", "--set", "workload.samples=2", "--timing", "none"]
    assert program.call(*arguments, "--within", ".").returncode == 0
    finished = program.call(*arguments, "--within", ROOT, "--out", shipped / "results")
    assert finished.returncode == 2
    assert "among the shipped files" in finished.stderr


def test_a_runs_folder_that_leads_outside_is_refused(tmp_path, program):
    (tmp_path / "spikeloom-runs").symlink_to(tmp_path.parent)
    finished = program.call("studio", "--no-browser")
    assert finished.returncode == 2
    assert "is outside the folder" in finished.stderr


@pytest.mark.parametrize(
    "change",
    [
        {"command": "connect"},
        {"timing": "--within=/"},
        {"seed": 1},
        {"files": []},
        {"files": [{"name": "../chip.yaml", "text": ""}, {"name": "b.yaml", "text": ""}]},
        {"files": [{"name": "job.json", "text": ""}, {"name": "b.yaml", "text": ""}]},
        {"files": [{"name": "b.yaml", "text": ""}] * 2},
    ],
)
def test_an_odd_request_starts_nothing(studio, change):
    assert studio.send("/api/jobs", studio.job(design()) | change).status == 400
    assert not (studio.folder / "spikeloom-runs").exists()


def test_four_runs_go_at_once_and_a_cancelled_one_makes_room(studio):
    jobs = [studio.start(design(workload=ENDLESS)) for _ in range(4)]
    refusal = studio.send("/api/jobs", studio.job(design()))
    assert (refusal.status, refusal.text[:20]) == (429, "4 runs are under way")
    studio.ask(f"jobs/{jobs[0]}/cancel", {})
    assert studio.ending(jobs[0])["state"] == "cancelled"
    assert studio.ending(studio.start(design()))["state"] == "done"


def test_a_run_that_dies_leaves_the_server_up(studio):
    job = studio.start(design(workload=ENDLESS))
    os.kill(wait_until(lambda: descendants(studio.process.pid))[0], signal.SIGKILL)
    ending = studio.ending(job)
    assert ending["state"] == "failed"
    assert "signal 9" in ending["message"]
    assert studio.ending(studio.start(design()))["state"] == "done"


@pytest.mark.parametrize(
    ("stop", "state"), [(signal.SIGTERM, "cancelled"), (signal.SIGKILL, "interrupted")]
)
def test_no_child_outlives_it_and_its_runs_are_kept(studio, stop, state):
    finished = studio.ending(studio.start(design()))
    study = {"name": "study.yaml", "text": "chip: chip.yaml\nworkload: workload.yaml"}
    studio.start(design(workload=ENDLESS))
    studio.start([*design(workload=ENDLESS), study], "sweep")
    wait_until(lambda: len(descendants(studio.process.pid)) == 3)
    children = descendants(studio.process.pid)
    studio.process.send_signal(stop)
    studio.process.wait(timeout=20)
    wait_until(lambda: not any(map(is_alive, children)), seconds=10)

    (studio.folder / "spikeloom-runs/7").mkdir()
    (studio.folder / "spikeloom-runs/7/job.json").write_text('{"format_version": 2}')
    with Studio(studio.folder) as again:
        jobs = again.ask("jobs")
        assert [job["state"] for job in jobs] == [state, state, "done"]
        assert jobs[-1] == finished
        assert again.start(design()) == 8
