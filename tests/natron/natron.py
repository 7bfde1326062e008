"""The caller's Natron: its renderer, and its window under Xvfb."""

import contextlib
import json
import os
import shutil
import subprocess
import sys
import time
from pathlib import Path

HERE = Path(__file__).resolve().parent
PATIENCE = 300
OWN_ABORT = "QThread: Destroyed while thread is still running"
TRIES = 5
NO_QUESTIONS = [
    "checkForUpdates=false",
    "existingSettings=true",
    "appearanceVersion=99",
    "startupCheckOCIO=false",
    "NATRON_SHORTCUTS_DEFAULT_VERSION=99",
]
PRELUDE = f"import sys; sys.dont_write_bytecode = True; sys.path.insert(0, {str(HERE)!r})\nfrom inside import *\n"


def program(name):
    """None if the folder that NATRON names has no such program."""
    folder = Path(os.environ["NATRON"])
    places = [folder / within / name for within in (".", "bin", "App", "Renderer")]
    return next((place.resolve() for place in places if place.is_file()), None)


def scratch(name):
    folder = Path(os.environ["NATRON_CHECKS"], name).resolve()
    shutil.rmtree(folder, ignore_errors=True)
    folder.mkdir(parents=True)
    return folder


def pictures(folder, size="512:512"):
    """From and To as PNG files of one size: the demo's, unless FROM and TO name others."""
    drawn, made = Path(os.environ["NATRON_CHECKS"]), [folder / "from.png", folder / "to.png"]
    fit = f"scale={size}:force_original_aspect_ratio=increase,crop={size}"
    for variable, path in zip(("FROM", "TO"), made, strict=True):
        source = os.environ.get(variable) or drawn / path.name
        subprocess.run(["ffmpeg", "-v", "error", "-y", "-i", source, "-vf", fit, "-pix_fmt", "rgb24", path], check=True)
    return made


def environment(folder, **changes):
    """With settings and caches of its own, so that the caller's are neither used nor changed."""
    settings = folder / "config/INRIA/Natron.conf"
    settings.parent.mkdir(parents=True, exist_ok=True)
    settings.write_text("\n".join(["[General]", *NO_QUESTIONS, ""]))
    homes = {f"XDG_{kind}_HOME": str(folder / kind.lower()) for kind in ("CONFIG", "CACHE", "DATA")}
    return {**os.environ, **homes, **changes}


def renderer(folder, *arguments, **changes):
    """Runs it again if it aborts as it exits, which on a busy machine it also does without Halfway."""
    command = [program("NatronRenderer"), *map(str, arguments)]
    output = {"stdout": subprocess.PIPE, "stderr": subprocess.STDOUT, "text": True, "errors": "replace"}
    for _ in range(TRIES):
        done = subprocess.run(
            command, env=environment(folder, **changes), stdin=subprocess.DEVNULL, timeout=PATIENCE, **output
        )
        if OWN_ABORT not in done.stdout:
            break
        print(f"Natron aborted at its exit: {OWN_ABORT}", file=sys.stderr)
    return done


def script(folder, code, *arguments, **changes):
    """Runs code in the renderer, which then renders what the arguments name."""
    (folder / "script.py").write_text(PRELUDE + code)
    return renderer(folder, *arguments, folder / "script.py", **changes)


def pixels(path):
    """A picture's rows of RGBA bytes, from the top."""
    probe = ["ffprobe", "-v", "error", "-show_entries", "stream=width", "-of", "csv=p=0", path]
    width = int(subprocess.check_output(probe))
    decode = ["ffmpeg", "-v", "error", "-i", path, "-f", "rawvideo", "-pix_fmt", "rgba", "-"]
    data = subprocess.check_output(decode)
    flat = [tuple(data[start : start + 4]) for start in range(0, len(data), 4)]
    return [flat[start : start + width] for start in range(0, len(flat), width)]


def difference(first, second):
    """The mean, in levels of 8 bits, of two pictures of one size."""
    rows = zip(pixels(first), pixels(second), strict=True)
    gaps = [abs(a - b) for row in rows for pair in zip(*row, strict=True) for a, b in zip(*pair, strict=True)]
    return sum(gaps) / len(gaps)


def wait_until(is_done, what):
    deadline = time.monotonic() + PATIENCE
    while not is_done():
        assert time.monotonic() < deadline, f"gave up waiting for {what}"
        time.sleep(0.05)


class Window:
    """Natron's window on a screen of its own, worked by a pointer and a keyboard."""

    SIZE = (1600, 1000)

    def __init__(self, folder):
        self.folder = folder
        size = "{}x{}x24".format(*self.SIZE)
        quiet = {"stdout": subprocess.PIPE, "stderr": subprocess.DEVNULL, "text": True}
        self.screen = subprocess.Popen(["Xvfb", "-displayfd", "1", "-nolisten", "tcp", "-screen", "0", size], **quiet)
        self.env = environment(folder, DISPLAY=":" + self.screen.stdout.readline().strip())
        (folder / "start.py").write_text(PRELUDE + f"timer = serve({str(folder)!r}, globals())\n")
        with (folder / "log.txt").open("w") as log:
            command = [program("Natron"), folder / "start.py"]
            self.natron = subprocess.Popen(command, env=self.env, stdout=log, stderr=log)

    def send(self, code):
        (self.folder / "request.part").write_text(code)
        (self.folder / "request.part").rename(self.folder / "request.py")

    def run(self, code):
        reply = self.folder / "reply.json"
        self.send(code)
        wait_until(lambda: reply.exists() or self.natron.poll() is not None, f"Natron to run {code}")
        assert reply.exists(), f"Natron ended with status {self.natron.returncode}: see {self.folder / 'log.txt'}"
        outcome = json.loads(reply.read_text())
        reply.unlink()
        assert "error" not in outcome, outcome["error"]
        return outcome["result"]

    def value(self, expression):
        return self.run(f"result = {expression}")

    def xdotool(self, *words):
        subprocess.run(["xdotool", *map(str, words)], env=self.env, check=True)

    def place(self, across, down):
        """On the screen, for a place that is given in the viewer's heights from its middle."""
        left, top, width, height = self.viewer
        return round(left + width / 2 + across * height), round(top + height / 2 + down * height)

    def point(self, across, down):
        self.xdotool("mousemove", *self.place(across + 0.01, down), "mousemove", *self.place(across, down))

    def click(self, across, down):
        self.xdotool("mousemove", *self.place(across, down), "mousedown", 1, "mouseup", 1)

    def drag(self, start, end):
        self.xdotool("mousemove", *self.place(*start), "mousedown", 1)
        for share in (0.3, 0.6, 1.0):
            self.xdotool(
                "sleep", 0.1, "mousemove", *self.place(*(a + share * (b - a) for a, b in zip(start, end, strict=True)))
            )
        self.xdotool("mouseup", 1)

    def wait_for_renders(self):
        """Natron does not say when it renders, so this waits until only the threads that draw its window work."""

        def ticks():
            found = {}
            for thread in Path(f"/proc/{self.natron.pid}/task").iterdir():
                with contextlib.suppress(OSError):
                    name, _, fields = (thread / "stat").read_text().partition("(")[2].rpartition(")")
                    if thread.name != str(self.natron.pid) and not name.startswith(("llvmpipe", "QXcb")):
                        found[thread.name] = sum(map(int, fields.split()[11:13]))
            return found

        def is_idle():
            before = ticks()
            for _ in range(3):
                time.sleep(0.2)
                self.run("pass")
            return ticks() == before

        wait_until(is_idle, "Natron's renders")
        self.viewer = self.value("viewer_rectangle()")

    def close(self):
        """Saves the project, so that Natron asks nothing, and quits. Returns the exit status."""
        self.run(f"app.saveProjectAs({str(self.folder / 'project.ntp')!r})")
        self.wait_for_renders()
        self.xdotool("key", "ctrl+q")
        return self.natron.wait(PATIENCE)

    def screenshot(self, name):
        grab = ["-f", "x11grab", "-video_size", "{}x{}".format(*self.SIZE), "-i", self.env["DISPLAY"]]
        subprocess.run(["ffmpeg", "-v", "error", "-y", *grab, "-frames:v", "1", self.folder / name], check=True)

    def stop(self):
        for process in (self.natron, self.screen):
            process.terminate()
            try:
                process.wait(10)
            except subprocess.TimeoutExpired:
                process.kill()
        self.screen.stdout.close()
