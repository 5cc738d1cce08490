"""Against a server of our own on the loopback address. The live service is never asked."""

import hashlib
import json
import threading
import zipfile
from http.server import BaseHTTPRequestHandler, ThreadingHTTPServer
from types import SimpleNamespace

import pytest
from sbml_cases import model

from sbml_wr import InputError, limits
from sbml_wr.formats import biomodels
from sbml_wr.formats.document import load

ID, DATA = "BIOMD0000000010", model().encode()
SHA = hashlib.sha256(DATA).hexdigest()
RECORD, FILE = f"/{ID}?format=json", f"/model/download/{ID}?filename=m.xml"
PAGE = b"<!DOCTYPE html><html><body>Try later<br></body></html>"


def answer(body=b"", status=200, **headers):
    return status, {"Content-Length": len(body)} | headers, body


def record(*files):
    main = [{"name": name, "sha256sum": sha} for name, sha in files]
    return answer(json.dumps({"files": {"main": main}}).encode())


class Handler(BaseHTTPRequestHandler):
    def do_GET(self):
        self.server.asked.append(self.path)
        answers = self.server.answers.get(self.path, [answer(status=404)])
        if (reply := answers.pop(0) if len(answers) > 1 else answers[0]) is None:
            self.rfile.read(1)  # silence, until the client hangs up
            return
        status, headers, body = reply
        self.send_response(status)
        for name, value in headers.items():
            self.send_header(name, str(value))
        self.end_headers()
        self.wfile.write(body)

    def log_message(self, *arguments):
        pass


@pytest.fixture
def service(tmp_path, monkeypatch):
    """Each path gives its answers in turn, and then the last one again."""
    server = ThreadingHTTPServer(("127.0.0.1", 0), Handler)
    server.answers = {RECORD: [record(("m.xml", SHA))], FILE: [answer(DATA)]}
    server.asked, server.pauses, server.cache = [], [], tmp_path / "cache" / "biomodels"
    monkeypatch.setenv(biomodels.ADDRESS_VARIABLE, f"http://127.0.0.1:{server.server_port}")
    monkeypatch.setenv(biomodels.CACHE_VARIABLE, str(server.cache.parent))
    monkeypatch.setenv("no_proxy", "*")
    clock = SimpleNamespace(sleep=server.pauses.append, monotonic=biomodels.time.monotonic)
    monkeypatch.setattr(biomodels, "time", clock)
    monkeypatch.chdir(tmp_path)
    threading.Thread(target=server.serve_forever, args=[0.005], daemon=True).start()
    yield server
    server.shutdown()
    server.server_close()


def test_a_model_is_downloaded_once(service):
    assert load(biomodels.fetch(ID)).sha256 == load(biomodels.fetch(ID)).sha256 == SHA
    assert service.asked == [RECORD, FILE]


def test_a_revision_is_its_own_entry(service):
    old = model(attributes='name="old"').encode()
    service.answers |= {
        f"/{ID}.2?format=json": [record(("a b&c.xml", hashlib.sha256(old).hexdigest()))],
        f"/model/download/{ID}.2?filename=a+b%26c.xml": [answer(old)],
    }
    assert [biomodels.fetch(id).data for id in (f"{ID}.2", ID, f"{ID}.2")] == [old, DATA, old]


def test_a_base_address_with_a_path_and_a_redirect(service, monkeypatch):
    monkeypatch.setenv(biomodels.ADDRESS_VARIABLE, f"http://127.0.0.1:{service.server_port}/old")
    service.answers |= {"/old" + p: [answer(status=301, Location=p)] for p in (RECORD, FILE)}
    assert biomodels.fetch(ID).data == DATA


SETBACKS = {
    "answered 429": answer(status=429),
    "answered 503": answer(status=503),
    "cut off": (200, {"Content-Length": len(DATA)}, DATA[:100]),
    "checksum": answer(DATA + b" "),
    "did not answer": None,
}


@pytest.mark.parametrize("cause", SETBACKS)
def test_setbacks_get_three_attempts(cause, service, monkeypatch):
    monkeypatch.setattr(biomodels, "_SILENCE", 0.3 if SETBACKS[cause] is None else 20)
    service.answers[FILE] = [*[SETBACKS[cause]] * 4, answer(DATA)]
    with pytest.raises(InputError, match=f"{cause}.*last of 3 attempts"):
        biomodels.fetch(ID)
    assert (service.asked.count(FILE), service.pauses) == (3, [1, 3])
    assert not service.cache.exists()
    monkeypatch.setattr(biomodels, "_SILENCE", 2)
    assert biomodels.fetch(ID).data == DATA


FAILURES = {
    "no such model": {RECORD: [answer(PAGE, 404)]},
    "answered 403": {FILE: [answer(status=403)]},
    "web page": {RECORD: [answer(PAGE)]},
    "HTML": {RECORD: [record(("m.xml", hashlib.sha256(PAGE).hexdigest()))], FILE: [answer(PAGE)]},
    "no main file": {RECORD: [answer(b'{"files": null}')]},
    "not JSON": {RECORD: [answer(b'{"files": {"ma')]},
    "several main files": {RECORD: [record(("a.xml", SHA), ("b.xml", SHA))]},
    "not complete XML": {RECORD: [record(("m.xml", None))], FILE: [(200, {}, DATA[:-20])]},
    "asks to wait 3600 s": {RECORD: [answer(status=429, **{"Retry-After": 3600})]},
    "redirects": {RECORD: [answer(status=302, Location=RECORD)]},
    "limit of 1 MB": {FILE: [answer(b" " * (2**20 + 1))]},
}


@pytest.mark.parametrize("cause", FAILURES)
def test_failures_are_named_and_never_cached(cause, service, monkeypatch):
    monkeypatch.setattr(limits, "FILE_BYTES", 2**20)
    service.answers |= FAILURES[cause]
    with pytest.raises(InputError, match=f"Cannot get {ID} from BioModels: .*{cause}"):
        biomodels.fetch(ID)
    assert not service.cache.exists()


def test_the_service_may_ask_for_a_pause(service):
    service.answers[RECORD].insert(0, answer(status=429, **{"Retry-After": 7}))
    assert (biomodels.fetch(ID).data, service.pauses) == (DATA, [7])


def test_offline_only_the_cache_serves(service):
    biomodels.fetch(ID)
    service.shutdown()
    service.server_close()
    assert biomodels.fetch(ID).data == DATA
    with pytest.raises(InputError, match=r"not in the cache, and 127\.0\.0\.1 cannot be reached"):
        biomodels.fetch("MODEL0000000001")


def test_a_damaged_entry_is_replaced(service):
    biomodels.fetch(ID)
    (entry,) = service.cache.iterdir()
    entry.write_bytes(b"A -> B ; 1")
    assert biomodels.fetch(ID).data == entry.read_bytes() == DATA


def test_a_cache_that_cannot_be_written_is_done_without(service):
    service.cache.parent.write_text("a file in the folder's place")
    assert biomodels.fetch(ID).data == DATA


def test_only_an_id_that_names_no_file_is_one(service, tmp_path):
    assert all(map(biomodels.is_id, [ID, f"{ID}.3", "MODEL1006230000"]))
    assert not any(map(biomodels.is_id, ["BIOMD10", f"{ID}.xml", f"./{ID}", f"{ID}\n", "MODEL"]))
    (tmp_path / ID).write_text("A -> B ; 1")
    assert not biomodels.is_id(ID)


def test_commands_take_an_id_and_record_it(service, cli, tmp_path):
    record = json.loads(cli("realize", ID, "--json", "--no-verify", "-o", "out.xml").stdout)
    assert (record["status"], record["biomodels_id"], record["sha256"]) == ("found", ID, SHA)
    assert json.loads(cli("inspect", ID, "--json").stdout)["kinetics"] == "polynomial"
    assert cli("batch", ID, "MODEL0000000001", "-o", "all", "--no-verify", "-j1").exit_code == 0
    rows = map(json.loads, (tmp_path / "all" / "results.jsonl").read_text().splitlines())
    assert [(row["status"], row["sha256"]) for row in rows] == [("found", SHA), ("error", None)]
    assert service.asked.count(FILE) == 1


def test_the_other_commands_record_their_input_too(service, cli):
    origin = {"biomodels_id": ID, "sha256": SHA, "set": {}}
    cli("realize", ID, "--no-verify", "-o", "out.xml", "--certificate", "proof.json")
    for call in (["check", ID, "proof.json"], ["inspect", ID], ["rates", ID], ["analyze", ID]):
        assert origin.items() <= json.loads(cli(*call, "--json").stdout).items()
    first, second = json.loads(cli("verify", ID, "out.xml", "--json").stdout)["inputs"]
    assert (first, second["biomodels_id"]) == (origin, None)


def test_reports_and_archives_name_the_id(service, cli):
    cli("realize", ID, "--no-verify", "-o", "out.omex")
    with zipfile.ZipFile("out.omex") as archive:
        for member in ("README.md", "report.html", "output.xml"):
            assert ID in archive.read(member).decode()
            assert SHA in archive.read(member).decode()


def test_an_id_inside_a_model_is_never_fetched(service, cli, tmp_path):
    (tmp_path / "m.ant").write_text(f'import "{ID}"\n')
    assert (cli("inspect", "m.ant").exit_code, service.asked) == (2, [])
