"""What the files of all visits hold in memory together, and giving memory back to the system."""

import ctypes
import gc
import math
import sys
import threading
import weakref
from contextlib import suppress

from stratapp.upload import Upload
from stratcore import InputError
from stratcore.intake.dataset import Progress
from stratcore.intake.limits import MEGABYTE

DEFAULT_MEGABYTES = 2000


class NoRoom(InputError):
    """The server cannot hold this file now."""


class Room:
    """A bound on the uploads that are alive. One stops counting when its last visit lets go of it."""

    def __init__(self, megabytes: int = DEFAULT_MEGABYTES) -> None:
        self._bytes = megabytes * MEGABYTE
        self._held: weakref.WeakSet[Upload] = weakref.WeakSet()
        self._lock = threading.Lock()

    def _others(self, *own: Upload | None) -> int:
        return sum(each.memory for each in list(self._held) if each not in own)

    def _claim(self, upload: Upload, replacing: Upload | None) -> None:
        with self._lock:
            if self._others(upload, replacing) + upload.memory > self._bytes:
                gc.collect()
            if self._others(upload, replacing) + upload.memory <= self._bytes:
                return self._held.add(upload)
            self._held.discard(upload)
        mend = "Try again in a few minutes, or keep" if upload.memory <= self._bytes else "Keep"
        most, needed = self._bytes // MEGABYTE, math.ceil(upload.memory / MEGABYTE)
        raise NoRoom(
            f"The server has no room for “{upload.name}”: all open files together may take {most:,} MB of memory, "
            f"and this one needs {needed:,} MB or more. {mend} only the columns that you need. "
            "Whoever runs the app can raise STRATIFY_MEMORY_MB."
        )

    def admit(self, upload: Upload, replacing: Upload | None = None, progress: Progress | None = None) -> None:
        """Read a file if there is room for its bytes, and keep it if there is room for its rows too."""
        self._claim(upload, replacing)
        with suppress(InputError):  # the page reports it
            upload.dataset(progress)
        self._claim(upload, replacing)


def give_back() -> None:
    """Allocators keep what was freed for later use, unless they are told not to."""
    gc.collect()
    if arrow := sys.modules.get("pyarrow"):
        arrow.default_memory_pool().release_unused()
    if sys.platform == "linux":
        with suppress(AttributeError):  # only glibc has it
            ctypes.CDLL(None).malloc_trim(0)
