"""Runs the checks in the caller's Natron. `make test-natron` calls it; any arguments are unittest's."""

import os
import shutil
import sys
import unittest

import natron

TOOLS = {"ffmpeg": "ffmpeg", "ffprobe": "ffmpeg", "Xvfb": "xvfb", "xdotool": "xdotool"}


def fault():
    if not os.environ.get("NATRON"):
        return "there is no Natron to test in: name its folder, as in make test-natron NATRON=/opt/Natron"
    for name in ("NatronRenderer", "Natron"):
        if natron.program(name) is None:
            return f"there is no {name} in {os.environ['NATRON']}, nor in its bin, App or Renderer folder"
    missing = sorted({package for tool, package in TOOLS.items() if shutil.which(tool) is None})
    return f"install {' and '.join(missing)} first" if missing else None


if __name__ == "__main__":
    if fault():
        sys.exit(f"test-natron: {fault()}")
    if sys.argv[1:] != ["--ready"]:
        unittest.main(None, argv=[sys.argv[0], *(sys.argv[1:] or ["test_renderer", "test_window"])], verbosity=2)
