"""A studio in a folder of its own, and requests to it."""

import http.client
import json
import subprocess
import time
from pathlib import Path
from urllib.parse import parse_qs, urlsplit

from conftest import PROGRAM

ENDLESS = "extends: life\nsize: 128\ngenerations: 10000000\n"


def wait_until(condition, seconds=60):
    deadline = time.monotonic() + seconds
    while not (outcome := condition()):
        assert time.monotonic() < deadline
        time.sleep(0.02)
    return outcome


def design(chip="extends: seneca\n", workload="extends: life\n"):
    return [{"name": "chip.yaml", "text": chip}, {"name": "workload.yaml", "text": workload}]


def descendants(pid):
    found = []
    for listing in Path(f"/proc/{pid}/task").glob("*/children"):
        for child in map(int, listing.read_text().split()):
            found += [child, *descendants(child)]
    return found


def is_alive(pid):
    try:
        return Path(f"/proc/{pid}/stat").read_text().rpartition(")")[2].split()[0] != "Z"
    except OSError:
        return False


class Studio:
    def __init__(self, folder, *arguments):
        self.folder = folder
        command = [PROGRAM, "studio", "--no-browser", *map(str, arguments)]
        self.process = subprocess.Popen(command, cwd=folder, stdout=subprocess.PIPE, text=True)
        self.address = self.process.stdout.readline().strip()
        self.port = urlsplit(self.address).port
        self.token = parse_qs(urlsplit(self.address).query)["token"][0]

    def __enter__(self):
        return self

    def __exit__(self, *_):
        self.process.terminate()
        self.process.communicate(timeout=20)

    def send(self, path, body=None, headers=None, with_token=True):
        """Returns the response, with its text. A body makes it a POST."""
        connection = http.client.HTTPConnection("127.0.0.1", self.port, timeout=60)
        cookie = {"Cookie": f"spikeloom-{self.port}={self.token}"} if with_token else {}
        method, data = ("GET", None) if body is None else ("POST", json.dumps(body))
        connection.request(method, path, data, cookie | (headers or {}))
        response = connection.getresponse()
        response.text = response.read().decode()
        connection.close()
        return response

    def ask(self, path, body=None):
        response = self.send(f"/api/{path}", body)
        assert response.status == 200, response.text
        return json.loads(response.text)

    @staticmethod
    def job(files, command="run"):
        return {"command": command, "title": "t", "files": files, "timing": "fast", "seed": "1"}

    def start(self, files, command="run"):
        return self.ask("jobs", self.job(files, command))["id"]

    def ending(self, job):
        wait_until(lambda: self.ask(f"jobs/{job}")["job"]["state"] != "running")
        return self.ask(f"jobs/{job}")["job"]
