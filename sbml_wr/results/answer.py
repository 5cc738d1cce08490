"""What the answer to every question about a model holds, as data."""

from abc import ABC, abstractmethod
from collections.abc import Mapping
from dataclasses import dataclass, field

from sbml_wr.causes import Cause
from sbml_wr.loading.loaded import LoadedModel
from sbml_wr.model.options import Options

from .certificate import Json
from .status import Status


@dataclass(frozen=True, kw_only=True, eq=False)
class Answer(ABC):
    """Each question's `result.py` extends this with what it found."""

    loaded: LoadedModel
    options: Options
    seconds: Mapping[str, float | None] = field(default_factory=dict)  # that each stage took
    shown: tuple[str, ...] = ()  # the species that the user chose for tables and plots

    @property
    @abstractmethod
    def status(self) -> Status: ...

    @property
    @abstractmethod
    def cause(self) -> Cause | None:
        """It says why the status is not a success."""

    @property
    def ids(self) -> tuple[str, ...]:
        """These are the elements of the model that the cause concerns."""
        return ()

    @property
    def certificate(self) -> Json | None:
        return None

    @property
    def has_certificate(self) -> bool:
        """Override this where the certificate takes long to write."""
        return self.certificate is not None
