"""A virtual X display, where there is no real one."""

import ctypes
import os
import subprocess
import sys


def ensure_display():
    """Xvfb ends by itself once this process has let go of it."""
    if sys.platform != "linux" or os.environ.get("DISPLAY"):
        return
    read, write = os.pipe()
    options = f"-displayfd {write} -screen 0 1600x1000x24 -nolisten tcp -terminate"
    quiet = {"stdout": subprocess.DEVNULL, "stderr": subprocess.DEVNULL}
    subprocess.Popen(["Xvfb", *options.split()], pass_fds=[write], **quiet)
    os.close(write)
    with os.fdopen(read) as pipe:
        number = pipe.readline().strip()
    if not number:
        raise RuntimeError("Xvfb did not start.")
    os.environ.update(DISPLAY=f":{number}", QT_QPA_PLATFORM="xcb")
    # Held open, or the display would end with the first window that closes.
    ctypes.CDLL("libX11.so.6").XOpenDisplay(None)
