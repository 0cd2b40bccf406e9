"""One app process, shown in whichever tab connected last.

textual-serve would start a process for each tab and end it with the tab, losing a half-typed reading and any test
that could not be saved.
"""

import asyncio
import re
from contextlib import suppress

from aiohttp import web
from textual_serve.app_service import AppService
from textual_serve.download_manager import DownloadManager

_MODE = re.compile(rb"\x1b\[\?(\d+)[hl]")  # such as mouse reporting, which the app turns on only once
REPAINT = b"\x0c"  # Ctrl+L
SYNCHRONISED_OUTPUT = b"2026"


class SharedApp:
    def __init__(self, command: str) -> None:
        self._command = command
        self._service: AppService | None = None
        self._tab: web.WebSocketResponse | None = None
        self._modes: dict[bytes, bytes] = {}
        self._attaching = asyncio.Lock()

    async def _send(self, data: bytes | str) -> None:
        if isinstance(data, bytes):
            self._modes |= {mode[1]: mode[0] for mode in _MODE.finditer(data) if mode[1] != SYNCHRONISED_OUTPUT}
        if self._tab is not None:
            with suppress(ConnectionError):
                await (self._tab.send_bytes(data) if isinstance(data, bytes) else self._tab.send_str(data))

    async def _app_ended(self) -> None:
        self._service, self._modes = None, {}
        if self._tab is not None:
            await self._tab.close()

    def _is_alive(self) -> bool:
        task = self._service._task if self._service else None
        return task is not None and not task.done()

    async def attach(self, tab: web.WebSocketResponse, width: int, height: int) -> None:
        async with self._attaching:
            earlier, self._tab = self._tab, tab
            if self._service and self._is_alive():
                await self._send(b"".join(self._modes.values()))
                await self._service.set_terminal_size(width, height)
                await self._service.send_bytes(REPAINT)
            else:
                self._service = AppService(
                    self._command,
                    write_bytes=self._send,
                    write_str=self._send,
                    close=self._app_ended,
                    download_manager=DownloadManager(),
                )
                await self._service.start(width, height)
        if earlier is not None:
            await earlier.close()

    async def receive(self, tab: web.WebSocketResponse, message: object) -> None:
        if tab is not self._tab or self._service is None:
            return
        match message:
            case ["stdin", str(text)]:
                await self._service.send_bytes(text.encode("utf-8", "replace"))
            case ["resize", {"width": int(width), "height": int(height)}]:
                await self._service.set_terminal_size(width, height)
            case ["ping", mark]:
                await tab.send_json(["pong", mark])

    def detach(self, tab: web.WebSocketResponse) -> None:
        if tab is self._tab:
            self._tab = None

    async def stop(self) -> None:
        if service := self._service:
            await service.stop()
            if service._process:  # it may still be rescuing an unsaved test
                await service._process.wait()
        await self._app_ended()
