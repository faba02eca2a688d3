"""Exits with one line unless every locked package has a wheel for this Python and machine.

`make` runs it before anything is installed, with whichever Python it finds.
"""

import platform
import sys


def complaint(system, machine, version):
    if system not in ("Linux", "Darwin"):
        return "feasopt's workflow needs Linux or macOS. On Windows, run it inside WSL."
    if (system, machine) == ("Darwin", "x86_64"):
        return (
            "numba has no wheel for Intel Macs. Use a Linux container or, on Apple silicon, "
            "an arm64 Python."
        )
    if machine not in ("x86_64", "aarch64", "arm64"):
        return f"numba has no wheel for {machine}. Use an x86-64 or arm64 machine."
    if not (3, 11) <= version <= (3, 13):
        return (
            f"feasopt's locked packages need Python 3.11 to 3.13, not {version[0]}.{version[1]}. "
            "Install one, and run `make PYTHON=python3.13`."
        )
    return None


if __name__ == "__main__":
    sys.exit(complaint(platform.system(), platform.machine(), sys.version_info[:2]))
