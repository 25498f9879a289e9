"""The time between a file's rows, from its steps, its times or its settings."""

import math
from pathlib import Path

import numpy as np

from ocpflow.errors import InputError
from ocpflow.model.flag import Doubt, Flag
from ocpflow.readers.segment import Segment

ROUNDING = 0.35  # how far a printed time may stray from an even grid, in intervals; steps must be exact
AGREEMENT = 1e-3  # the relative difference within which two statements of one time step agree
FEWEST_ROUNDED = 10  # uneven gaps; fewer are taken for missing rows, and not for rounding


def row_interval(
    path: Path, segment: Segment, timestep: float | None, time_factor: float, notices: list[str], flags: list[Flag]
) -> tuple[float, str]:
    """Return the time between rows, and a phrase that says where it comes from.

    `timestep` is the user's, in the unit system's time. `time_factor` converts the file's times to that.
    """
    logged = segment.metadata.timestep
    if not segment.clock:
        return _without_clock(path, segment, timestep, notices)
    _check_timestep(path, timestep, logged)
    if "step" not in segment.names:
        interval = _time_stride(path, segment, notices) * time_factor
        if timestep:
            notices.append(f"--timestep is not used: the file's own times are {interval:g} apart")
            if not math.isclose(interval / timestep, round(interval / timestep), rel_tol=10 * AGREEMENT):
                advice = (
                    f"the file's times are {interval:g} apart, which is no multiple of --timestep {timestep:g}, "
                    "and were used, so check their unit and state it with --time-unit"
                )
                flags.append(Doubt.OTHER_TIME_STEP.flag(advice))
        return interval, f"column {segment.names['time']}"
    steps = _even_stride(path, segment, "step")
    if "time" in segment.names:
        name = segment.names["time"]
        measured, leeway = (value * time_factor for value in _time_per_step(path, segment))
        exact = timestep or logged
        if not exact and leeway > 10 * AGREEMENT * measured:
            raise InputError(f"the times in {path} have too few digits: give the MD time step with --timestep")
        if exact and abs(measured - exact) > AGREEMENT * exact + leeway:
            if timestep:
                raise InputError(f"the times in {path} mean a time step of {measured:g}, not {timestep:g}")
            notices.append(f"column {name} means a time step of {measured:g}, but the log says {logged:g}")
            exact = logged if name.startswith("v_") else 0  # a variable may be in any unit
        if not exact:
            return steps * measured, f"{steps:g} steps, and column {name}"
    elif not timestep:
        if not logged:
            raise InputError(f"{path} counts steps: give the MD time step with --timestep")
        if not segment.metadata.gives_state:
            notices.append(f"the time step {logged:g} is the log's own")
    return _of_steps(steps, timestep or logged)


def _of_steps(steps: float, timestep: float) -> tuple[float, str]:
    return steps * timestep, f"{steps:g} × the time step {timestep:g}"


def _check_timestep(path: Path, timestep: float | None, logged: float) -> None:
    if timestep and logged and not math.isclose(timestep, logged, rel_tol=AGREEMENT):
        raise InputError(
            f"{path} was written with `timestep {logged:g}`, not --timestep {timestep:g}: leave the flag out"
        )


def _without_clock(path: Path, segment: Segment, timestep: float | None, notices: list[str]) -> tuple[float, str]:
    """Find the interval of rows that have neither steps nor times."""
    logged, steps = segment.metadata.timestep, segment.metadata.steps_per_row
    if steps:
        # Without a step column --timestep may mean either, and the file shows which.
        if not (timestep and math.isclose(timestep, steps * logged, rel_tol=AGREEMENT)):
            _check_timestep(path, timestep, logged)
        if not (step := logged or timestep):
            raise InputError(f"{path} has a row every {steps} steps: give the MD time step with --timestep")
        if not segment.metadata.gives_state:
            notices.append(
                f"there is no step column: the log asks for a row every {steps} steps, each taken as {step:g}"
            )
        return _of_steps(steps, step)
    if not timestep:
        raise InputError(f"{path} has no times: give the time between rows with --timestep")
    if math.isclose(timestep, logged, rel_tol=AGREEMENT):
        raise InputError(
            f"{path} does not say how many steps lie between its rows, and {timestep:g} is the MD time step: "
            "give the time between rows with --timestep"
        )
    return timestep, "--timestep"


def _even_stride(path: Path, segment: Segment, role: str) -> float:
    """Return the constant gap between rows in the step or time column."""
    clock = segment.column(role)
    gaps = np.diff(clock)
    usual = float(np.median(gaps[:100]))
    slack = ROUNDING * usual if role == "time" else 0
    bad = np.flatnonzero((gaps <= 0) | (np.abs(gaps - usual) > slack))
    if len(bad):
        before, after = clock[bad[0]], clock[bad[0] + 1]
        cause = f"the {role} goes from {before:.12g} to {after:.12g}"
        if usual > 0:
            cause += f", but the stride is {usual:.12g}"
        raise segment.refusal(path, bad[0] + 1, f"{cause}; samples must be evenly spaced")
    stride, strays = _straight_line(clock)
    if strays.max() > ROUNDING * stride:
        row = int(strays.argmax())
        raise segment.refusal(path, row, f"the stride of the {role} changes; samples must be evenly spaced")
    return stride


def _time_stride(path: Path, segment: Segment, notices: list[str]) -> float:
    """Return the gap between times, which may have been printed with too few digits to tell the rows apart."""
    try:
        return _even_stride(path, segment, "time")
    except InputError:
        times = segment.column("time")
        stride, strays = _straight_line(times)
        last_digit, gaps = _last_digit(times), np.diff(times)
        uneven = np.count_nonzero(np.abs(gaps - np.median(gaps)) > last_digit / 4)
        is_rounded = uneven >= FEWEST_ROUNDED and strays.max() <= last_digit and gaps.min() >= 0
        if not is_rounded or last_digit > 10 * AGREEMENT * (times[-1] - times[0]):
            raise
    notices.append(f"the times are rounded to {last_digit:g}, and the rows are taken as evenly spaced")
    return stride


def _time_per_step(path: Path, segment: Segment) -> tuple[float, float]:
    """Return the time step that the step and time columns imply, and how far rounding may have moved it."""
    times, steps = segment.column("time"), segment.column("step")
    stride, strays = _straight_line(times)
    last_digit = _last_digit(times)
    if stride < 0 or not times.any() or strays.max() > max(ROUNDING * stride, last_digit):
        raise segment.refusal(
            path,
            int(strays.argmax()),
            "the time does not keep pace with the steps; samples must be evenly spaced. "
            f"If the time step is constant, ignore the times with --step-column {segment.names['step']}",
        )
    span = float(steps[-1] - steps[0])
    # Times that lie on a line are exact, however few digits they have.
    rounding = last_digit if stride == 0 else min(last_digit, 2 * float(strays.max()))
    return float(times[-1] - times[0]) / span, rounding / span


def _straight_line(clock: np.ndarray) -> tuple[float, np.ndarray]:
    """Return the mean gap, and each value's distance from the line through the first and the last."""
    stride = float(clock[-1] - clock[0]) / (len(clock) - 1)
    return stride, np.abs(clock - clock[0] - stride * np.arange(len(clock)))


def _last_digit(times: np.ndarray) -> float:
    """Return the place value of the last digit to which the latest times were printed, or kept in single precision."""
    latest = times[-100:]
    size = max(float(np.abs(latest).max()), 1e-100)
    for exponent in range(math.floor(math.log10(size)), math.floor(math.log10(size)) - 7, -1):
        multiples = latest / 10.0**exponent
        if np.abs(multiples - np.round(multiples)).max() < 1e-6:
            return 10.0**exponent
    return size * 2.0**-22
