#!/usr/bin/env python3
"""Runs inkbench on a rig that labgrid picks, and brings the results back.

  job.py [OPTIONS] run|sweep|drive --panel P [--out DIR] [inkbench's arguments]
  job.py clear JOB [--out DIR]

The exit code is inkbench's. A failure of labgrid or ssh, a wait that times out and
missing results give 3. `lot` needs a person who changes panels: run it at the bench.
"""

from __future__ import annotations

import argparse
import contextlib
import getpass
import os
import re
import secrets
import select
import shlex
import shutil
import signal
import subprocess
import sys
import tarfile
import tempfile
import time
import traceback
from dataclasses import dataclass
from pathlib import Path
from typing import IO

BAD_INPUT, RIG_FAULT, HUNG_UP = 2, 3, 129
VERDICTS = {0, 1, 4}
# The codes that inkbench gives once it has had the chance to make the bench safe.
ORDERLY = VERDICTS | {BAD_INPUT, RIG_FAULT, HUNG_UP, 130, 143}
LABGRID_TIMEOUT_S = 60
# A run that is stopping lets its refresh finish, which takes 120 s at most.
STOPPING_TIMEOUT_S = 180
POLL_S = 0.1
JOB_NAME = r"[A-Za-z0-9_][A-Za-z0-9_.-]*"

signals: list[int] = []


class Failure(Exception):
    def __init__(self, message: str, code: int = RIG_FAULT) -> None:
        super().__init__(message)
        self.code = code


def say(message: object) -> None:
    printable = re.sub(r"[^\n -~\xa0-\ud7ff]", "?", str(message))
    with contextlib.suppress(OSError):
        os.write(2, f"job.py: {printable}\n".encode())


def stop_if_signalled() -> None:
    if signals:
        raise Failure(f"stopped by signal {signals[0]}", 128 + signals[0])


def start(
    command: list[str],
    stdin: int | IO[bytes] = subprocess.DEVNULL,
    stdout: int | IO[bytes] | None = subprocess.DEVNULL,
) -> subprocess.Popen[bytes]:
    # In its own session, a Ctrl-C cannot cut it short: labgrid-client exits 0 on SIGTERM.
    try:
        return subprocess.Popen(
            command, stdin=stdin, stdout=stdout, start_new_session=True
        )
    except OSError as error:
        raise Failure(f"cannot run {command[0]}: {error.strerror}") from error


def labgrid(*arguments: str) -> str:
    with start(["labgrid-client", *arguments], stdout=subprocess.PIPE) as client:
        try:
            output = client.communicate(timeout=LABGRID_TIMEOUT_S)[0]
            if client.returncode == 0:
                return output.decode(errors="replace")
        except subprocess.TimeoutExpired:
            client.kill()
    raise Failure(f"`labgrid-client {shlex.join(arguments)}` failed")


@dataclass
class Bench:
    """A job's folder on the host of the place that it holds.

    Plain ssh reaches it, because `labgrid-client ssh` checks no host key, gives its
    own errors the code of a failed panel, and leaves a process behind when killed.
    """

    place: str
    job: str
    ssh: list[str]

    @staticmethod
    def of(place: str, job: str) -> Bench:
        env = labgrid("-p", place, "env")
        name = re.search(r"^targets:\n +'?(.+?)'?:$", env, re.MULTILINE)
        services = re.findall(r"- NetworkService:\n((?: +\w+:.*\n)+)", env)
        if not name or len(services) != 1:
            raise Failure("the place must have one NetworkService: see exporter.yaml")
        found = dict(re.findall(r"(\w+): '?(.*?)'?$", services[0], re.MULTILINE))
        ssh = shlex.split(os.environ.get("INKBENCH_SSH") or "ssh")
        ssh += ["-T", "-oBatchMode=yes", "-oConnectTimeout=30"]
        ssh += ["-oServerAliveInterval=15", "-p", found.get("port", "22")]
        return Bench(
            name[1], job, [*ssh, "-l", found["username"], "--", found["address"]]
        )

    @property
    def folder(self) -> str:
        return f'"$HOME"/inkbench-jobs/{shlex.quote(self.job)}'

    @property
    def rig_file(self) -> str:
        return f'"$HOME"/rigs/{shlex.quote(self.place)}.toml'

    def shell(
        self,
        purpose: str,
        script: str,
        stdin: int | IO[bytes] = subprocess.DEVNULL,
        stdout: int | IO[bytes] = subprocess.DEVNULL,
    ) -> None:
        if start([*self.ssh, script], stdin, stdout).wait() != 0:
            raise Failure(f"could not {purpose} on the host of {self.place}")

    def prepare(self, files: IO[bytes], out: Path) -> None:
        self.shell(
            "read the rig file and make the job's folder",
            f"cat {self.rig_file} && mkdir -p {self.folder}/work && cd {self.folder}"
            f" && ln -s {shlex.quote(f'work/{out}')} results && tar -xof - -C work",
            stdin=files,
        )

    def inkbench(
        self, verb: str, arguments: list[str], stdout: int | None = None
    ) -> int:
        """Holds inkbench's input open, so that it stops however this process ends."""
        script = (
            f"mkdir -p {self.folder}/work && cd {self.folder}/work || exit 255;"
            f" exec flock --close .. inkbench {verb} --stop-on-eof"
            f" --rig {self.rig_file} {shlex.join(arguments)}"
        )
        with start([*self.ssh, script], subprocess.PIPE, stdout) as ssh:
            while ssh.poll() is None and not signals:
                time.sleep(POLL_S)
        return ssh.returncode

    def fetch(self, out: Path) -> None:
        """Waits until the job's inkbench has ended, then copies whatever it wrote."""
        with tempfile.TemporaryFile() as archive:
            self.shell(
                f"see the run end and read ~/inkbench-jobs/{self.job}/results",
                f"test -d {self.folder} || exit 0; cd {self.folder}"
                f" && flock --wait {STOPPING_TIMEOUT_S} . true"
                " && if test -d results; then tar -cf - -C results/ .; fi",
                stdout=archive,
            )
            if archive.seek(0, os.SEEK_END) == 0:
                return
            draft = out.with_name(f"{out.name}.{secrets.token_hex(4)}")
            draft.mkdir()
            os.lseek(archive.fileno(), 0, os.SEEK_SET)
            if start(["tar", "-xof", "-", "-C", str(draft)], archive).wait() != 0:
                shutil.rmtree(draft)
                raise Failure(
                    f"could not unpack the results, which stay in"
                    f" ~/inkbench-jobs/{self.job} on the host of {self.place}"
                )
        try:
            # A rename takes the place of an empty folder, and of nothing else.
            draft.rename(out)
        except OSError as error:
            raise Failure(
                f"{out}: {error.strerror}; the results are in {draft}"
            ) from error
        say(f"the results are in {out}")

    def make_safe(self) -> None:
        """Opening the rig finishes whatever a killed inkbench left undone."""
        # 1 is a faulty panel, on a rig that works.
        if self.inkbench("doctor", [], stdout=2) not in (0, 1):
            raise Failure(
                f"{self.place} may not be safe: `inkbench doctor` failed there"
            )

    def remove(self) -> None:
        self.shell("remove the job's folder", f"rm -rf {self.folder}")


class Reservation:
    """A turn at a place. Leaving the `with` block gives it back."""

    def __init__(self) -> None:
        self.token = ""
        self.acquiring = False

    def __enter__(self) -> Reservation:  # noqa: PYI034 (Self needs Python 3.11)
        return self

    def acquire(self, tags: list[str], wait_s: float) -> str:
        deadline = time.monotonic() + wait_s
        reserve = ["labgrid-client", "reserve", "--shell", "--wait", "--", *tags]
        with start(reserve, stdout=subprocess.PIPE) as client:
            try:
                pipe = client.stdout
                if pipe and select.select([pipe], [], [], LABGRID_TIMEOUT_S)[0]:
                    line = pipe.readline().decode()
                    self.token = line.partition("LG_TOKEN=")[2].strip()
                while self.token and client.poll() is None:
                    stop_if_signalled()
                    if time.monotonic() > deadline:
                        raise Failure(
                            f"no place with {' '.join(tags)} came free in {wait_s:g} s:"
                            " see `labgrid-client -v places`"
                        )
                    time.sleep(POLL_S)
            finally:
                client.kill()
        if not self.token or client.returncode != 0:
            raise Failure("could not reserve a place: is LG_COORDINATOR right?")
        stop_if_signalled()
        self.acquiring = True
        labgrid("-p", f"+{self.token}", "acquire")
        return f"+{self.token}"

    def __exit__(
        self, _kind: object, earlier: BaseException | None, _trace: object
    ) -> None:
        steps = [["-p", f"+{self.token}", "release"]] if self.acquiring else []
        # Without this, the place stays promised to the job for another minute.
        steps += [["cancel-reservation", self.token]] if self.token else []
        freed = True
        for step in steps:
            try:
                labgrid(*step)
            except Failure as failure:
                say(failure)
                freed = False
        if not freed and not earlier:
            raise Failure("the place may still be held: `job.py clear JOB` frees it")


def split_arguments(arguments: list[str]) -> tuple[dict[str, str], list[str]]:
    """Returns the values of --panel and --out, and the arguments without --out."""
    values: dict[str, str] = {}
    kept: list[str] = []
    words = iter(arguments)
    for word in words:
        flag, equals, value = word.partition("=")
        if word == "--":
            kept += [word, *words]
        elif flag in ("--rig", "--stop-on-eof"):
            raise Failure(f"leave out {flag}: job.py gives it", BAD_INPUT)
        # A serial number may look like a flag.
        elif flag in ("--panel", "--out", "--serial"):
            values[flag] = value if equals else next(words, "")
            if not values[flag]:
                raise Failure(f"{flag} needs a value", BAD_INPUT)
            kept += [] if flag == "--out" else [f"{flag}={values[flag]}"]
        else:
            kept.append(word)
    return values, kept


def wanted_tags(tags: list[str], panel: str) -> list[str]:
    if not all(re.fullmatch(r"[a-z][a-z0-9_]+=[^=]+", tag) for tag in tags):
        raise Failure("a tag is KEY=VALUE, such as `--tag chamber=yes`", BAD_INPUT)
    if any(tag.startswith("panel=") for tag in tags):
        return tags
    if not re.fullmatch(r"[\w-]+", panel):
        raise Failure(
            "give `--panel ID`, or `--tag panel=ID` with a panel file", BAD_INPUT
        )
    return [f"panel={panel}", *tags]


def is_below(path: Path) -> bool:
    return not path.is_absolute() and ".." not in path.parts


def unused_folder(path: Path) -> Path:
    try:
        out = path.resolve()
        if out.exists() and (out == Path.cwd() or any(out.iterdir())):
            raise Failure(
                f"{path} is in use, and results are never overwritten: give another --out",
                BAD_INPUT,
            )
        out.parent.mkdir(parents=True, exist_ok=True)
        tempfile.TemporaryFile(dir=out.parent).close()
    except OSError as error:
        raise Failure(
            f"{path}: {error.strerror}: give another --out", BAD_INPUT
        ) from error
    return out


def pack(paths: list[Path], archive: IO[bytes]) -> None:
    with tarfile.open(fileobj=archive, mode="w", dereference=True) as tar:
        for path in paths:
            if not is_below(path):
                raise Failure(
                    f"--send {path}: give a relative path inside the working folder",
                    BAD_INPUT,
                )
            try:
                tar.add(path)
            except OSError as error:
                raise Failure(f"--send {path}: {error}", BAD_INPUT) from error
    archive.flush()
    os.lseek(archive.fileno(), 0, os.SEEK_SET)


def run_job(options: argparse.Namespace, verb: str, arguments: list[str]) -> int:
    name = re.sub(r"[^A-Za-z0-9_]+", "-", options.job or getpass.getuser()).strip("-")
    job = f"{name[:40] or 'job'}-{secrets.token_hex(4)}"
    os.environ["LG_USERNAME"] = job
    values, arguments = split_arguments(arguments)
    tags = wanted_tags(options.tag, values.get("--panel", ""))
    default = Path("reports", job)
    asked = Path(values.get("--out", default))
    out = unused_folder(asked)
    # The same name at both ends, so that the paths which inkbench prints hold here too.
    remote_out = asked if is_below(asked) else default

    with tempfile.TemporaryFile() as files, Reservation() as reservation:
        pack(options.send, files)
        say(f"job {job} waits for a place with {' '.join(tags)}")
        bench = Bench.of(reservation.acquire(tags, options.wait), job)
        stop_if_signalled()
        say(f"job {job} has {bench.place}")
        bench.prepare(files, remote_out)
        code = bench.inkbench(verb, [f"--out={remote_out}", *arguments])
        bench.fetch(out)
        if code not in ORDERLY:
            say(f"ssh or inkbench broke off, with code {code}")
            bench.make_safe()
        bench.remove()

    if code == HUNG_UP:
        stop_if_signalled()
    records = out / "records.jsonl"
    if code in VERDICTS and not (records.is_file() and records.stat().st_size):
        raise Failure(
            f"inkbench exited {code} but left no records, so there is no verdict"
        )
    return code if code in ORDERLY else RIG_FAULT


def holdings(job: str) -> tuple[list[tuple[str, str]], list[str]]:
    """The job's places, each with the client's host name, and its reservations."""
    user = re.escape(job)
    return (
        re.findall(rf"^{user} +(\S+) +(\S+)", labgrid("who"), re.MULTILINE),
        re.findall(rf"owner: \S+/{user}\n +token: (\w+)", labgrid("reservations")),
    )


def clear(arguments: list[str]) -> int:
    parser = argparse.ArgumentParser(
        prog="job.py clear",
        description="Clears up after a killed job: fetches its results, makes its rig"
        " safe, and frees its place.",
    )
    parser.add_argument(
        "job", help="as the job printed it, or `labgrid-client who` does"
    )
    parser.add_argument(
        "--out", type=Path, metavar="DIR", help="[default: reports/JOB]"
    )
    options = parser.parse_args(arguments)
    job = options.job
    places, tokens = holdings(job) if re.fullmatch(JOB_NAME, job) else ([], [])
    if not places and not tokens:
        raise Failure(
            f"no job called {job} holds anything: see `labgrid-client who`", BAD_INPUT
        )
    for host, place in places:
        os.environ.update(LG_HOSTNAME=host, LG_USERNAME=job)
        bench = Bench.of(place, job)
        bench.fetch(unused_folder(options.out or Path("reports", job)))
        bench.make_safe()
        bench.remove()
        labgrid("-p", place, "release-from", f"{host}/{job}")
    for token in tokens:
        labgrid("cancel-reservation", token)
    # `release-from` reports success even when it has changed nothing.
    if any(holdings(job)):
        raise Failure(f"{job} still holds a place or a reservation")
    say(f"{job} holds nothing now")
    return 0


def seconds(text: str) -> float:
    if not float(text) >= 1:
        raise argparse.ArgumentTypeError("give at least 1 second")
    return float(text)


def dispatch() -> int:
    parser = argparse.ArgumentParser(
        description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter
    )
    parser.add_argument(
        "--tag",
        action="append",
        default=[],
        metavar="KEY=VALUE",
        help="a further tag that the place must have; name=PLACE picks one place",
    )
    parser.add_argument(
        "--send",
        action="append",
        default=[],
        type=Path,
        metavar="PATH",
        help="a file or folder that the command needs on the bench host",
    )
    parser.add_argument(
        "--wait",
        type=seconds,
        default=3600,
        metavar="SECONDS",
        help="how long to wait for a place [default: 3600]",
    )
    parser.add_argument(
        "--job",
        metavar="NAME",
        help="shown in `labgrid-client who` [default: your login]",
    )
    parser.add_argument("command", nargs=argparse.REMAINDER, help=argparse.SUPPRESS)
    options = parser.parse_args()
    verb, *arguments = options.command or [""]
    if verb == "clear":
        return clear(arguments)
    if verb == "lot":
        parser.error(
            "`lot` needs a person who changes panels: run it at the bench itself"
        )
    if verb not in ("run", "sweep", "drive"):
        parser.error("give run, sweep, drive or clear")
    return run_job(options, verb, arguments)


def main() -> int:
    for number in (signal.SIGHUP, signal.SIGINT, signal.SIGTERM):
        if signal.getsignal(number) != signal.SIG_IGN:
            signal.signal(number, lambda caught, _frame: signals.append(caught))
    for name in ("LG_ENV", "LG_PLACE", "LG_STATE", "LG_INITIAL_STATE", "LG_TOKEN"):
        os.environ.pop(name, None)
    # The reservation's token must arrive before the wait for its place ends.
    os.environ["PYTHONUNBUFFERED"] = "1"
    try:
        return dispatch()
    except Failure as failure:
        say(failure)
        return failure.code
    except Exception:  # noqa: BLE001 (Python would exit 1, the code of a failed panel)
        say(traceback.format_exc())
        return RIG_FAULT


if __name__ == "__main__":
    sys.exit(main())
