"""Downloads, against a server on loopback."""

import hashlib
import subprocess
import threading
import time
from email.utils import formatdate
from http.server import BaseHTTPRequestHandler, ThreadingHTTPServer
from types import SimpleNamespace

import pytest

from tests.vbbench.runs import scores, small_config, snakemake
from vbbench.datasets.sources import (
    ChecksumError,
    Sources,
    Unavailable,
    fetch,
    next_attempt,
    verify,
)
from vbbench.files import read_json

CONTENT = b"NAME,TCGA-AA-0001-01A,TCGA-AA-0002-01A\nESR1,1.5,2.5\n"


def sha256(content):
    return f"sha256:{hashlib.sha256(content).hexdigest()}"


@pytest.fixture
def server(monkeypatch):
    """Answers each request with the next of `server.replies`, then with the whole file."""
    state = SimpleNamespace(replies=[], requests=0, over=threading.Event())

    class Handler(BaseHTTPRequestHandler):
        def do_GET(self):
            state.requests += 1
            reply = state.replies.pop(0) if state.replies else "whole"
            if reply == "silent":
                state.over.wait(10)
                return
            if isinstance(reply, tuple):
                self.send_response(reply[0])
                if reply[1]:
                    self.send_header("Retry-After", reply[1])
                self.end_headers()
                return
            self.send_response(404 if reply == "missing" else 200)
            self.send_header("Content-Length", str(len(CONTENT)))
            self.end_headers()
            self.wfile.write({"cut": CONTENT[:10], "altered": CONTENT[::-1]}.get(reply, CONTENT))

        def log_message(self, *_):
            pass

    monkeypatch.setenv("no_proxy", "127.0.0.1")
    with ThreadingHTTPServer(("127.0.0.1", 0), Handler) as http:
        threading.Thread(target=http.serve_forever, args=[0.02], daemon=True).start()
        url = f"http://127.0.0.1:{http.server_port}/genes.csv"
        state.source = {"url": url, "checksum": sha256(CONTENT)}
        yield state
        state.over.set()
        http.shutdown()


@pytest.fixture
def record(tmp_path):
    return tmp_path / "sources" / "genes.json"


def config(retries=0, timeout=10, **changes):
    defaults = {"mirror": None, "offline": False, "require_data": False}
    return defaults | {"download": {"timeout": timeout, "retries": retries}} | changes


def test_a_cut_connection_is_retried(server, record):
    server.replies = ["cut"]
    fetch(server.source, record, config(retries=1), 0)
    assert Sources([record]).path("genes").read_bytes() == CONTENT
    assert server.requests == 2
    assert next_attempt(server.source, record, config()) == 0


@pytest.mark.parametrize(
    ("reply", "cause"), [("cut", "download failed"), ("missing", "HTTP 404"), ("silent", "Timeout")]
)
def test_a_failed_download_leaves_a_reason_and_is_tried_again(server, record, reply, cause):
    server.replies = [reply]
    fetch(server.source, record, config(timeout=0.5 if reply == "silent" else 10), 0)
    assert list(record.parent.iterdir()) == [record]
    with pytest.raises(Unavailable, match=f"{cause}.*mirror=FOLDER"):
        Sources([record]).path("genes")
    assert next_attempt(server.source, record, config()) == 1
    assert next_attempt(server.source, record, config(offline=True)) == 0


@pytest.fixture
def pauses(monkeypatch):
    monkeypatch.setattr(
        "vbbench.datasets.sources.time", SimpleNamespace(sleep=(pauses := []).append)
    )
    return pauses


def test_a_busy_server_is_asked_again_when_it_says(server, record, pauses):
    date = formatdate(time.time() + 100, usegmt=True)
    server.replies = [(429, None), (429, "soon"), (429, "42"), (503, "0"), (429, date)]
    fetch(server.source, record, config(), 0)
    assert Sources([record]).path("genes").read_bytes() == CONTENT
    assert pauses[:4] == [5, 5, 42, 1] and 50 < pauses[4] <= 100


@pytest.mark.parametrize(("header", "waited"), [("3600", 0), ("250", 500), ("0", 8)])
def test_a_server_that_stays_busy_is_given_up_on(server, record, pauses, header, waited):
    server.replies = [(429, header)] * 50
    fetch(server.source, record, config(retries=2), 0)
    assert "HTTP 429" in read_json(record)["reason"] and sum(pauses) == waited


def test_a_wrong_checksum_keeps_nothing_and_stops_only_a_strict_run(server, record):
    server.replies = ["altered", "altered"]
    with pytest.raises(Unavailable, match=r"require_data.*genes\.csv has the wrong checksum"):
        fetch(server.source, record, config(require_data=True), 0)
    assert not list(record.parent.iterdir())
    fetch(server.source, record, config(), 0)
    assert list(record.parent.iterdir()) == [record]
    with pytest.raises(Unavailable, match="wrong checksum"):
        Sources([record]).path("genes")


def test_a_download_can_be_read_by_whoever_reads_other_files(server, record):
    fetch(server.source, record, config(), 0)
    assert Sources([record]).path("genes").stat().st_mode == record.stat().st_mode


def test_offline_asks_nobody_and_require_data_makes_that_an_error(server, record):
    fetch(server.source, record, config(offline=True), 0)
    assert "offline" in read_json(record)["reason"]
    strict = config(offline=True, require_data=True)
    assert next_attempt(server.source, record, strict) == 1
    with pytest.raises(Unavailable, match="require_data"):
        fetch(server.source, record, strict, 1)
    assert server.requests == 0


@pytest.mark.parametrize("damaged", [CONTENT[:-1], CONTENT.replace(b"1.5", b"1.6")])
def test_damage_is_caught_in_the_mirror_and_afterwards(server, record, tmp_path, damaged):
    mirror = tmp_path / "mirror"
    (mirror / "inner").mkdir(parents=True)
    (mirror / "inner/genes.csv").write_bytes(damaged)
    fetch(server.source, record, config(mirror=str(mirror)), 0)
    with pytest.raises(Unavailable, match=r"inner.*wrong checksum"):
        Sources([record]).path("genes")

    (mirror / "genes.csv").write_bytes(CONTENT)
    fetch(server.source, record, config(mirror=str(mirror)), 0)
    assert server.requests == 0
    Sources([record]).path("genes").write_bytes(damaged)
    assert next_attempt(server.source, record, config()) == 1
    with pytest.raises(ChecksumError):
        Sources([record]).path("genes")


def test_the_blob_checksum_is_gits(tmp_path):
    file = tmp_path / "file"
    file.write_bytes(CONTENT)
    blob = subprocess.check_output(["git", "hash-object", "--no-filters", file], text=True).strip()
    verify(file, f"git-blob:{blob}")
    file.write_bytes(CONTENT + b"\n")
    with pytest.raises(ChecksumError):
        verify(file, f"git-blob:{blob}")


@pytest.mark.slow
def test_a_run_goes_on_without_a_source_and_uses_it_once_supplied(server, tmp_path):
    labels = b"Sample\tPAM50\r\nTCGA-AA-0001-01A\tLumA\r\nTCGA-AA-0002-01A\tBasal\r\n"
    (tmp_path / "labels.txt").write_bytes(labels)
    subtypes = {"url": server.source["url"].replace("genes.csv", "labels.txt")}
    settings = small_config(
        offline=False,
        mirror=str(tmp_path),
        download={"retries": 0},
        sources={"pam50": server.source, "subtypes": subtypes | {"checksum": sha256(labels)}},
        experiments={"small": {"datasets": {"real": {"cohort": "pam50"}}, "methods": ["random"]}},
    )

    def statuses():
        return {row["dataset"]: row["status"] for row in scores(tmp_path)}

    server.replies = ["missing"]
    output = snakemake(tmp_path, settings, "results/scores.tsv")
    assert statuses() == {"blobs": "ok", "real": "not run"}
    assert "genes.csv is missing" in "".join(output.splitlines()[-4:])
    snakemake(tmp_path, settings, "results/scores.tsv")
    assert statuses() == {"blobs": "ok", "real": "ok"}
    assert "Nothing to be done" in snakemake(tmp_path, settings, "results/scores.tsv")
