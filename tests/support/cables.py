"""Made-up instruments on a loopback socket or a pseudo-terminal, and a balance under a simulated tank."""

import math
import os
import random
import select
import socket
import threading
import time
from contextlib import closing, suppress

from core.methods.auger_hole import auger_conductivity
from core.running.simulated import DEMO_ALPHA, HEAD_M, RADIUS_M, TRUE_K, demo_session
from core.running.simulated_balance import mass_g
from core.session import Gauge, Source, Stage
from core.sources.link import Link


class Device:
    """`answer` turns the bytes that it is sent into a reply. `streamed` goes out unasked, over and over."""

    def __init__(self, answer=lambda _: b"", streamed=b"", *, pty=False, number=0):
        self.answer, self.streamed, self.received = answer, streamed, b""
        self._stopped = threading.Event()
        if pty:
            import tty

            self._end, self._other = os.openpty()
            tty.setraw(self._other)
            self.port = os.ttyname(self._other)
        else:
            self._server = socket.create_server(("127.0.0.1", number))
            self.number = self._server.getsockname()[1]
            self.port = f"socket://127.0.0.1:{self.number}"
        self._thread = threading.Thread(target=self._on_pty if pty else self._on_socket, daemon=True)
        self._thread.start()

    def _talk(self, end, read, write):
        while not self._stopped.is_set():
            if select.select([end], [], [], 0.03)[0]:
                if not (data := read(256)):
                    return
                self.received += data
                write(self.answer(data))
            else:
                write(self.streamed)

    def _on_pty(self):
        self._talk(self._end, lambda size: os.read(self._end, size), lambda data: os.write(self._end, data))
        os.close(self._end)
        os.close(self._other)

    def _on_socket(self):
        with self._server:
            while not self._stopped.is_set():
                if select.select([self._server], [], [], 0.03)[0]:
                    with suppress(OSError), self._server.accept()[0] as cable:
                        self._talk(cable, cable.recv, cable.sendall)

    def unplug(self):
        self._stopped.set()
        self._thread.join()

    def __enter__(self):
        return self

    def __exit__(self, *_):
        self.unplug()


def first_heard(source, count=1, seconds=20):
    """The first few values from a source, or fewer if the time runs out."""
    found, until = [], time.monotonic() + seconds
    with closing(Link(source)) as link:
        for heard in link.heard():
            found += [heard] if heard else []
            if len(found) == count or time.monotonic() > until:
                return found
    return found


def weighed_test(clock, port="socket://127.0.0.1:9"):
    """The demo's soil, with a running stage and a balance as its source."""
    session = demo_session(clock)
    session.demo, session.source = False, Source(port=port, dialect="and")
    session.gauge = Gauge(reads="mass", unit="g", counts="down")
    session.stages = [Stage(head_m=HEAD_M, started=clock.now())]
    return session


def masses(seconds, seed=0, per_second=5):
    """Time and mass, with wind, knocks and refills. The flow starts at three times that of the true k."""
    chance, steady = random.Random(seed), TRUE_K / auger_conductivity(1.0, HEAD_M, RADIUS_M, DEMO_ALPHA, "sand")
    for t_s in (n / per_second for n in range(seconds * per_second)):
        yield t_s, round(mass_g(steady * (t_s + 1200 * (1 - math.exp(-t_s / 600))), chance), 1)
