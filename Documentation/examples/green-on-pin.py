#!/usr/bin/env python3
# SPDX-License-Identifier: GPL-2.0-only
"""Light the green LED for the right PIN, and the red one for any other.

Usage: green-on-pin.py [DEVICE]
"""
import sys

RIGHT_PIN: str = "1234"


def answer_pins(device: str) -> None:
    # Without a buffer, each command reaches the reader at once.
    with open(device, encoding="ascii") as events, open(device, "wb", buffering=0) as commands:
        for event in events:
            kind, value, *_ = event.split()
            if kind == "pin":
                commands.write(b"green 2000\n" if value == RIGHT_PIN else b"red 2000\n")


if __name__ == "__main__":
    answer_pins(sys.argv[1] if len(sys.argv) > 1 else "/dev/scramblepad0")
