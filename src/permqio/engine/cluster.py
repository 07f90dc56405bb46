"""Workers on a Dask cluster."""

from collections.abc import Iterator
from contextlib import contextmanager
from typing import Any

from permqio.engine.halt import Halt
from permqio.engine.remote import Remote
from permqio.engine.runner import Job
from permqio.errors import InputError

CONNECT_SECONDS = 3


class Cluster(Remote):
    """Dask reruns the tasks of a worker that dies. A task is a pure function, so the result stays the same."""

    shortest_round = 0.5

    def __init__(self, job: Job, halt: Halt, client: Any, slots: int | None) -> None:
        threads = sum(client.nthreads().values())
        if not threads:
            raise InputError("the Dask cluster has no workers: start some, or call client.wait_for_workers first")
        self._client = client
        self._scattered: Any = None
        super().__init__(job, halt, client.get_executor(pure=False), slots or threads)

    def parcel(self, renew: bool) -> Any:
        """The job crosses to the cluster once, and again only if every worker that held it has died."""
        if self._scattered is None or renew or self._scattered.status != "finished":
            self._scattered = self._client.scatter(self._pickled, hash=False)
        return self._scattered


@contextmanager
def connect(address: str) -> Iterator[Any]:
    """A client of the scheduler at `address`."""
    try:
        from distributed import Client
    except ImportError:
        raise InputError('a cluster needs Dask: install permqio with the extra "dask"') from None
    try:
        client = Client(address, timeout=CONNECT_SECONDS, set_as_default=False)
    except (OSError, ValueError) as error:
        raise InputError(f"no Dask scheduler answers at {address}: {error}") from None
    with client:
        yield client
