"""The copies on the tablet of tests whose own folder could not be written, and which file each stands in for."""

from contextlib import suppress
from dataclasses import dataclass
from pathlib import Path

from core.basics.text import InputError
from core.session import Session
from core.storage import settings, store


@dataclass(frozen=True)
class RescuedCopy:
    path: Path
    session: Session

    @property
    def home(self) -> Path | None:
        """Unknown for a copy that release 1 made."""
        return Path(self.session.rescued.home) if self.session.rescued else None

    def is_of(self, path: Path, other: Session) -> bool:
        """Whether it is the same test, whatever either file is called."""
        own = self.session
        if own.rescued:
            return own.id == store.identity(path, other)
        return own.method == other.method and _began(own) is not None and _began(own) == _began(other)

    def replaces(self, path: Path, other: Session) -> bool:
        """Whether the other holds nothing that this lacks."""
        if self.session.rescued:
            return self.session.rescued.replaces == store.digest(path)
        own, theirs = (_observations(each) for each in (self.session, other))
        return self.is_of(path, other) and own[: len(theirs)] == theirs and len(own) > len(theirs)

    def original_in(self, folder: Path) -> Path | None:
        """The likely name is tried first, so that the folder is seldom searched."""
        named = folder / (self.home or self.path).name
        for path in (named, *store.session_files(folder)):
            with suppress(InputError):
                if path.resolve() != self.path and self.is_of(path, store.load(path)):
                    return path
        return None


def _began(session: Session) -> object:
    return session.created or next((stage.started for stage in session.stages), None)


def _observations(session: Session) -> list[tuple[float, float]]:
    return [(reading.t_s, reading.value) for stage in session.stages for reading in stage.readings]


def rescued_copies() -> list[RescuedCopy]:
    found = []
    for path in store.session_files(settings.rescue_folder()):
        with suppress(InputError):
            found.append(RescuedCopy(path.resolve(), store.load(path)))
    return found


def copies_for(folder: Path) -> list[RescuedCopy]:
    """Those that belong in this folder. One that does not say where it belongs could belong in any."""
    return [copy for copy in rescued_copies() if copy.home is None or copy.home.parent == folder.resolve()]
