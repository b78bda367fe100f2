"""What events and delays share."""

from lv.export.parts.model import dt, steps

TINY = 1e-13 * steps * dt  # times this close are the same time
jumps = [0.0]  # the start, and the times at which events have acted
