"""Checks a certificate against a model that is read anew."""

import json
from collections.abc import Mapping
from dataclasses import dataclass
from pathlib import Path
from typing import Any

from sbml_wr.convert.rules.checker import judge
from sbml_wr.convert.wording.checks import judgement_message
from sbml_wr.errors import InputError
from sbml_wr.formats.files import read_bytes
from sbml_wr.formats.text import decode
from sbml_wr.long_run.rules import certificate as long_run
from sbml_wr.progress import stage
from sbml_wr.rate_constants.rules import certificate as constants
from sbml_wr.rate_constants.rules.checker import judge_rates
from sbml_wr.rate_constants.wording.constants import rates_judgement_message

from .arguments import FileName
from .reading import ModelSource, loaded_model


@dataclass(frozen=True)
class Check:
    """What `check` returns. It is true if the certificate is valid."""

    valid: bool
    message: str  # what is proved, or the first fault

    def __bool__(self) -> bool:
        return self.valid


def check(model: ModelSource, certificate: Mapping[str, Any] | FileName) -> Check:
    """Check a certificate, or the file that holds one, in rational arithmetic with no solver."""
    data = dict(certificate) if isinstance(certificate, Mapping) else _load(Path(certificate))
    loaded = loaded_model(model)
    with stage("Checking the proof"):
        if isinstance(data, dict) and data.get("format") == constants.FORMAT:
            of_rates = judge_rates(loaded, data)
            return Check(of_rates.fault is None, rates_judgement_message(of_rates))
        if isinstance(data, dict) and data.get("format") == long_run.FORMAT:
            from sbml_wr.long_run.rules.checker import judge_analysis
            from sbml_wr.long_run.wording.checks import analysis_judgement_message

            of_analysis = judge_analysis(loaded, data)
            return Check(of_analysis.fault is None, analysis_judgement_message(of_analysis))
        judgement = judge(loaded, data)
        return Check(judgement.fault is None, judgement_message(judgement))


def _load(path: Path) -> object:
    try:
        return json.loads(decode(read_bytes(path)))
    except InputError:
        raise
    except (ValueError, RecursionError) as error:
        raise InputError(f"{path} is not JSON, or is cut off ({error}).") from None
