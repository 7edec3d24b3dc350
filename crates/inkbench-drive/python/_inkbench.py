"""The channel to `inkbench drive`, and the wires that every stand-in shares."""

from __future__ import annotations

import os
import resource
import socket
import struct
import threading
import time
from collections.abc import Callable
from typing import Any, NoReturn

VERSION = 1
MOST_BYTES = 65536
MOST_HELD = 100
# No sleep returns sooner.
SHORTEST_SLEEP_NS = 50_000
LONGEST_RESET_S = 0.25
# A board's own LED, which is not wired to the panel and is no mistake.
LED = 124

real_ns = time.monotonic_ns
# How far the simulator's clock has got ahead of the host's.
skipped_ns = 0


def _sleeps() -> int:
    """How often this thread has given up the processor of its own accord."""
    return resource.getrusage(getattr(resource, "RUSAGE_THREAD", resource.RUSAGE_SELF)).ru_nvcsw


class Channel:
    def __init__(self) -> None:
        self._socket = socket.socket(socket.AF_UNIX)
        self._socket.connect(os.environ["INKBENCH_SOCKET"])
        self._replies = self._socket.makefile("rb")
        self._lock = threading.RLock()
        self._held = ""
        self._left = real_ns()
        self._sleeps = _sleeps()
        # The threads that last sent anything, and last sent bytes or polled BUSY.
        self.last_user: int | None = None
        self.last_driver: int | None = None
        self.replying = bytes.fromhex("".join(self._exchange(f"inkbench {VERSION}")[1:]))

    def send_with_next(self, line: str) -> None:
        """For a line that means nothing until bytes follow. It saves a system call for each byte."""
        with self._lock:
            self._held += f"{line}\n"
            if len(self._held) > MOST_HELD:
                held, self._held = self._held, ""
                self.send(held.rstrip())

    def send(self, line: str) -> None:
        with self._lock:
            away = real_ns() - self._left
            slept = away >= SHORTEST_SLEEP_NS and self.last_user and _sleeps() != self._sleeps
            notice = f"away {away}\n" if slept else ""
            held, self._held = self._held, ""
            self._socket.sendall(f"{notice}{held}{line}\n".encode())
            self.last_user = threading.get_ident()
            if line.startswith(("write", "swap", "get", "history")):
                self.last_driver = self.last_user
            self._leave()

    def ask(self, line: str) -> bytes:
        return bytes.fromhex("".join(self._exchange(line)))

    def _exchange(self, line: str) -> list[str]:
        global skipped_ns
        with self._lock:
            self.send(line)
            words = self._replies.readline().decode().split()
            self._leave()
        if not words:
            raise ConnectionError("inkbench has closed the channel")
        skipped_ns += int(words[1])
        return words[2:]

    def _leave(self) -> None:
        self._sleeps = _sleeps()
        self._left = real_ns()


class Rig:
    """A board's numbered pins and its bus. inkbench knows which wires they reach."""

    def __init__(self) -> None:
        self.channel = Channel()
        pairs = (pair.split("=") for pair in os.environ["INKBENCH_PINS"].split(","))
        numbers = {wire: int(number) for wire, number in pairs}
        self._dc, self._cs = numbers.get("dc"), numbers.get("cs")
        self._levels: dict[int | None, bool] = {}
        self._outputs: set[int] = set()
        self._warned: set[str] = set()
        self._device: int | None = None
        self._opcode: int | None = None
        self._hertz = 0

    def put(self, pin: int, high: bool) -> None:
        """Sets the level that the pin has whenever it is an output."""
        if self._levels.get(pin) != high:
            self._levels[pin] = high
            precedes_bytes = pin == self._dc or (pin == self._cs and not high)
            send = self.channel.send_with_next if precedes_bytes else self.channel.send
            send(f"put {pin} {int(high)}")

    def drive(self, pin: int, high: bool | None = None) -> None:
        """Makes the pin an output, at this level or else at its last one."""
        if high is not None:
            self.put(pin, high)
        if pin not in self._outputs:
            self._outputs.add(pin)
            self.channel.send(f"mode {pin} out")

    def release(self, pin: int, pull: str = "in") -> None:
        """Makes the pin an input: "up", "down" or plain "in". The bus may frame CS again."""
        self._outputs.discard(pin)
        self.channel.send(f"mode {pin} {pull}")

    def sense(self, pin: int) -> bool:
        return self.channel.ask(f"get {pin}") == b"\x01"

    def history(self, pin: int) -> list[tuple[bool, int]]:
        """The pin's levels since the last call, and then its level now, each with its `now_ns`."""
        return list(struct.iter_unpack(">?Q", self.channel.ask(f"history {pin}")))

    def now_ns(self) -> int:
        """The rig's clock, which the host's load does not move."""
        return int.from_bytes(self.channel.ask("time"), "big")

    def warn(self, what: str) -> None:
        if what not in self._warned:
            self._warned.add(what)
            self.channel.send(f"warn {what}")

    def bus(self, hertz: int, device: int | None) -> Rig:
        """Sets the clock, and the chip select that the bus moves unless the driver has taken it."""
        if hertz > 0 and hertz != self._hertz:
            self._hertz = hertz
            self.channel.send(f"clock {int(hertz)}")
        if device != self._device:
            self._device = device
            self.channel.send(f"device {'none' if device is None else device}")
        return self

    def write(self, data: bytes) -> None:
        for piece in _pieces(data):
            self.channel.send(f"write {piece.hex()}")
        if data and not self._levels.get(self._dc):
            self._opcode = data[-1]

    def transfer(self, data: bytes) -> bytes:
        """With one data wire, this reads after a command that has a reply, and else writes."""
        has_reply = self._opcode is not None and self._opcode in self.channel.replying
        if has_reply and self._levels.get(self._dc):
            replies = b"".join(self.channel.ask(f"swap {piece.hex()}") for piece in _pieces(data))
            return replies.ljust(len(data), b"\xff")
        self.write(data)
        return b"\xff" * len(data)


def _pieces(data: bytes) -> list[bytes]:
    return [data[start : start + MOST_BYTES] for start in range(0, len(data), MOST_BYTES)]


_rig: Rig | None = None


def rig() -> Rig:
    """Connects at the first use, so that a wrapper or a test runner takes no turn."""
    global _rig
    if _rig is None:
        _rig = Rig()
    return _rig


def wait(seconds: float) -> bool:
    """Waits on the rig's clock, and returns False if this thread is not driving the panel."""
    me = threading.get_ident()
    if _rig is None or me != _rig.channel.last_user:
        return False
    # A thread that only set the pins up may now idle while another drives.
    if (
        threading.active_count() > 1
        and me != _rig.channel.last_driver
        and seconds > LONGEST_RESET_S
    ):
        return False
    _rig.channel.ask(f"wait {min(round(seconds * 1e9), 2**63)}")
    return True


def wait_for(is_reached: Callable[[], bool], timeout_s: float | None) -> bool:
    """Polls every millisecond, in place of an interrupt."""
    deadline = rig().now_ns() + (float("inf") if timeout_s is None else timeout_s * 1e9)
    while not is_reached():
        if timeout_s is not None and rig().now_ns() >= deadline:
            return False
        wait(0.001)
    return True


def refuse(call: str) -> NoReturn:
    """Fails the run, even if the driver swallows the exception."""
    what = f"uses {call}, which inkbench's stand-in does not cover"
    rig().channel.send(f"fail {what}")
    raise NotImplementedError(f"the program {what}")


def uncovered(call: str) -> Callable[..., NoReturn]:
    """For what a driver may import or mention, but not call."""
    return lambda *_, **__: refuse(call)


def lacking(module: str) -> Callable[[str], Any]:
    """A module's `__getattr__`, which says whose the gap is."""

    def missing(name: str) -> NoReturn:
        raise AttributeError(f"inkbench's stand-in for {module} does not cover {module}.{name}")

    return missing


def check_format(mode: int, bits: int, lsb_first: bool = False, cs_high: bool = False) -> None:
    if mode not in (0, 3) or bits != 8 or lsb_first or cs_high:
        raise OSError("the panel takes 8-bit words, high bit first, in mode 0 or 3, with CS low")


# The header is chip 0, or chip 4 on a Raspberry Pi 5 with an older kernel.
GPIO_CHIPS = (0, 4)
# The kernel's usual limit on one transfer, which drivers meet on a real board too.
KERNEL_BUFFER = 4096
# The chip-select pin of each of a Raspberry Pi's SPI devices.
CHIP_ENABLES = {(0, 0): 8, (0, 1): 7, (1, 0): 18, (1, 1): 17, (1, 2): 16}

# The pins of the 40-pin header, and their BCM numbers.
_HEADER = (
    3,
    5,
    7,
    8,
    10,
    11,
    12,
    13,
    15,
    16,
    18,
    19,
    21,
    22,
    23,
    24,
    26,
    27,
    28,
    29,
    31,
    32,
    33,
)
_BCM = (
    2,
    3,
    4,
    14,
    15,
    17,
    18,
    27,
    22,
    23,
    24,
    10,
    9,
    25,
    11,
    8,
    7,
    0,
    1,
    5,
    6,
    12,
    13,
)
BOARD = {**dict(zip(_HEADER, _BCM)), 35: 19, 36: 16, 37: 26, 38: 20, 40: 21}
