"""Models of the BioModels database, downloaded by id and kept in the user's cache folder."""

import hashlib
import json
import os
import re
import time
from collections.abc import Callable
from contextlib import suppress
from pathlib import Path, PurePosixPath
from typing import TYPE_CHECKING, NamedTuple, TypeVar

from sbml_wr import limits
from sbml_wr.english import some
from sbml_wr.errors import InputError
from sbml_wr.version import VERSION

from . import xml
from .archives import head_of
from .files import Source, read_bytes, write_atomically
from .text import decode

if TYPE_CHECKING:
    import httpx

T = TypeVar("T")

ADDRESS = "https://www.biomodels.org"
ADDRESS_VARIABLE, CACHE_VARIABLE = "SBML_WR_BIOMODELS_URL", "SBML_WR_CACHE"

_ID = re.compile(r"(BIOMD|MODEL)[0-9]{10}(\.[0-9]{1,6})?")
_PAUSES = (1, 3)  # seconds before the second attempt, and before the third
_LONGEST_PAUSE = 30  # that the service may ask for
_SILENCE, _TRANSFER = 20, 300  # seconds without a byte, and for one whole answer


class _File(NamedTuple):
    name: str
    sha256: str  # empty if the service lists none


class _Failure(Exception):
    """Another attempt would not help."""


class _Setback(_Failure):
    """Another attempt may help, after so many seconds."""

    def __init__(self, reason: str, pause: float = 0) -> None:
        super().__init__(reason)
        self.pause = pause


def is_id(argument: object) -> bool:
    """Tell whether an argument is a BioModels id, and no file has that name."""
    if not isinstance(argument, str) or not _ID.fullmatch(argument):
        return False
    return Path(argument).is_dir() or not os.path.lexists(argument)


def fetch(id: str) -> Source:
    """Get the entry's main file, from the cache if it is there. It may refer to no other file."""
    if not _ID.fullmatch(id):
        raise InputError(f"{id} is no BioModels id.")
    if source := cached(id):
        return source
    try:
        file, data = _download(id)
    except _Failure as failure:
        raise InputError(f"Cannot get {id} from BioModels: {failure}.") from None
    suffix = re.sub(r"[^.a-z]", "", PurePosixPath(file.name.lower()).suffix)[:10]
    path = _cache_folder() / f"{id}-{_checksum(data)}{suffix}"
    with suppress(InputError, OSError):  # a full or read-only cache costs only another download
        path.unlink(missing_ok=True)  # a damaged copy
        write_atomically(path, data)
    return Source(data, path.name)


def cached(id: str) -> Source | None:
    """A file's name holds its checksum, so a damaged one is passed over."""
    for path in sorted(_cache_folder().glob(f"{id}-*")):
        with suppress(InputError):
            if _checksum(data := read_bytes(path)) in path.name:
                return Source(data, path.name)
    return None


def _cache_folder() -> Path:
    import platformdirs

    root = os.environ.get(CACHE_VARIABLE) or platformdirs.user_cache_dir("sbml-wr", appauthor=False)
    return Path(root).expanduser() / "biomodels"


def _download(id: str) -> tuple[_File, bytes]:
    import httpx

    try:
        client = httpx.Client(
            base_url=os.environ.get(ADDRESS_VARIABLE) or ADDRESS,
            headers={"User-Agent": f"sbml-wr/{VERSION}"},
            timeout=_SILENCE,
            follow_redirects=True,
            max_redirects=5,
        )
    except (httpx.InvalidURL, ValueError, ImportError, OSError) as error:
        raise _Failure(f"the address, proxy or certificates are set wrongly ({error})") from None
    with client:
        file = _retried(lambda: _main_file(_get(client, f"/{id}", format="json")))
        path = f"/model/download/{id}"
        return file, _retried(lambda: _checked(file, _get(client, path, filename=file.name)))


def _retried(attempt: Callable[[], T]) -> T:
    for pause in _PAUSES:
        try:
            return attempt()
        except _Setback as setback:
            time.sleep(max(pause, setback.pause))
    try:
        return attempt()
    except _Setback as setback:
        raise _Failure(f"{setback}, in the last of {len(_PAUSES) + 1} attempts") from None


def _get(client: "httpx.Client", path: str, **query: str) -> bytes:
    import httpx

    data, deadline = bytearray(), time.monotonic() + _TRANSFER
    try:
        with client.stream("GET", path, params=query) as response:
            _check_status(response)
            for chunk in response.iter_bytes():
                data += chunk
                if len(data) > limits.FILE_BYTES:
                    raise _Failure(f"it is more than the limit of {limits.FILE_BYTES // 2**20} MB")
                if time.monotonic() > deadline:
                    raise _Failure(f"the download took more than the limit of {_TRANSFER} s")
    except httpx.TimeoutException:
        raise _Setback(f"the service did not answer within {_SILENCE} s") from None
    except httpx.ConnectError as error:
        reason = f"it is not in the cache, and {client.base_url.host} cannot be reached ({error})"
        raise _Setback(reason) from None
    except (httpx.NetworkError, httpx.RemoteProtocolError, httpx.DecodingError):
        raise _Setback("the download was cut off") from None
    except (httpx.HTTPError, httpx.InvalidURL) as error:
        raise _Failure(str(error).rstrip(".")) from None
    return bytes(data)


def _check_status(response: "httpx.Response") -> None:
    status = response.status_code
    answer = f"the service answered {status} {response.reason_phrase}".strip()
    if status in (404, 410):
        raise _Failure(f"it has no such model, revision or file ({status})")
    if status == 403:
        raise _Failure(
            f"{answer}, as it also does for an id that it does not know. Check the id. If it is "
            "right, download the SBML file from the model's page in a browser, and give that file"
        )
    if status in (408, 429) or status >= 500:
        asked = response.headers.get("Retry-After", "")
        pause = float(asked) if asked.isdecimal() else 0
        if pause > _LONGEST_PAUSE:
            raise _Failure(f"{answer}, and asks to wait {pause:g} s")
        raise _Setback(answer, pause)
    if status != 200:
        raise _Failure(answer)


def _main_file(record: bytes) -> _File:
    _refuse_page(record)
    try:
        listed = json.loads(record)["files"]["main"]
        files = [_File(str(f["name"]), str(f.get("sha256sum") or "").lower()) for f in listed]
    except (ValueError, RecursionError):
        raise _Setback("the model's record is not JSON") from None
    except (KeyError, TypeError):
        files = []
    files = [f for f in files if f.name.lower().endswith((".xml", ".sbml"))] or files
    if not files:
        raise _Failure("its record lists no main file")
    if len(files) > 1:
        raise _Failure(f"it has several main files ({some(f.name for f in files)}); download one")
    return files[0]


def _checked(file: _File, data: bytes) -> bytes:
    _refuse_page(data)
    if file.sha256:
        if _checksum(data) != file.sha256:
            raise _Setback(f"{file.name} does not have the checksum that the service lists")
        return data
    try:
        xml.parse(decode(data))  # XML shows by itself that it is whole
    except InputError:
        raise _Setback(f"{file.name} has no listed checksum, and is not complete XML") from None
    return data


def _refuse_page(data: bytes) -> None:
    if xml.is_web_page(head_of(data)):
        raise _Failure("the service sent a web page (HTML) in place of data")


def _checksum(data: bytes) -> str:
    return hashlib.sha256(data).hexdigest()
