"""Levenberg-Marquardt on every time and size at once, within bounds and in order.

The unknowns are (T0, Ap) for a phrase command and (T1, T2, Aa) for an accent command, in order of
time, and then ln Fb, α and β. A command meets only its neighbours and those last three, so the
normal equations are kept and factored as a skyline, and the work is linear in length.
"""

import math

import numpy as np

from ..model.kernels import kernel, step
from ..model.units import Floats, Ints
from .problem import Records

# One for each unknown. `gap` ties a time to the time before it, the unknown numbered `after`.
UNKNOWN = np.dtype(
    [
        ("low", "f8"),
        ("high", "f8"),
        ("at", "f8"),
        ("spread", "f8"),
        ("stride", "f8"),  # the most that it may move in one iteration
        ("after", "i8"),
        ("gap_low", "f8"),
        ("gap_high", "f8"),
        ("gap_at", "f8"),
        ("gap_spread", "f8"),
    ]
)

PHRASE_REACH = 12.0  # α·t at which a phrase response is 1/5000 of its peak
_STIFF = 1e12
_VAGUEST = 1.0  # seconds or ln F0: the error of an unknown that neither frames nor priors hold


@step
def _linearise(
    values: Floats,
    unknowns: Records,
    heads: Ints,
    ends: Floats,
    rows: Ints,
    times: Floats,
    log_f0: Floats,
    precision: Floats,
    gamma: float,
    saturation: float,
    knee: float,
    cap: float,
    hessian: Floats,
    gradient: Floats,
    active: Ints,
    slopes: Floats,
) -> float:
    """The cost at `values`, with the normal equations. H[i, j] is `hessian[rows[i] + j]`."""
    size, count = len(values), len(ends)
    base, alpha, beta = values[size - 3], values[size - 2], values[size - 1]
    constants = 1
    for i in range(size - 2, size):
        if unknowns[i].low < unknowns[i].high:
            constants = 3
    for i in range(len(hessian)):
        hessian[i] = 0.0
    cost = 0.0
    for i in range(size):
        weight = 1.0 / unknowns[i].spread ** 2
        miss = unknowns[i].at - values[i]
        cost += weight * miss * miss
        gradient[i] = weight * miss
        hessian[rows[i] + i] = weight
        j = unknowns[i].after
        if j >= 0:
            weight = 1.0 / unknowns[i].gap_spread ** 2
            miss = unknowns[i].gap_at - (values[i] - values[j])
            cost += weight * miss * miss
            gradient[i] += weight * miss
            gradient[j] -= weight * miss
            hessian[rows[i] + i] += weight
            hessian[rows[j] + j] += weight
            hessian[rows[i] + j] -= weight

    oldest = 0
    for n in range(len(times)):
        time = times[n]
        while oldest < count and ends[oldest] < time:
            oldest += 1
        model, by_alpha, by_beta, used = base, 0.0, 0.0, 0
        for command in range(oldest, count):
            head = heads[command]
            elapsed = time - values[head]
            if elapsed <= 0.0:
                break
            if ends[command] < time:
                continue
            if heads[command + 1] - head == 2:
                magnitude = values[head + 1]
                fading = alpha * math.exp(-alpha * elapsed)
                model += magnitude * alpha * elapsed * fading
                by_alpha += magnitude * elapsed * fading * (2.0 - alpha * elapsed)
                active[used], slopes[used] = (
                    head,
                    magnitude * alpha * fading * (alpha * elapsed - 1),
                )
                active[used + 1], slopes[used + 1] = head + 1, alpha * elapsed * fading
                used += 2
                continue
            amplitude, shape = values[head + 2], 0.0
            for edge in range(2):
                sign = 1.0 - 2.0 * edge
                x = beta * (time - values[head + edge])
                if x >= saturation:
                    shape += sign * gamma
                elif x > 0.0:
                    fading = math.exp(-x)
                    shape += sign * (1.0 - (1.0 + x) * fading)
                    by_beta += sign * amplitude * x * x * fading / beta
                    active[used], slopes[used] = head + edge, -sign * amplitude * beta * x * fading
                    used += 1
            if shape != 0.0:
                model += amplitude * shape
                active[used], slopes[used] = head + 2, shape
                used += 1
        error = log_f0[n] - model
        distance, weight = abs(error), precision[n]
        if distance <= knee:
            cost += weight * error * error
        else:
            cost += weight * knee * (2.0 * min(distance, cap) - knee)
            if distance > cap:
                continue
            weight *= knee / distance
        active[used], active[used + 1], active[used + 2] = size - 3, size - 2, size - 1
        slopes[used], slopes[used + 1], slopes[used + 2] = 1.0, by_alpha, by_beta
        for a in range(used + constants):
            scaled, row = weight * slopes[a], rows[active[a]]
            gradient[active[a]] += scaled * error
            for b in range(a + 1):
                hessian[np.uint64(row + active[b])] += scaled * slopes[b]
    return cost


@step
def _solve(factor: Floats, rows: Ints, firsts: Ints, vector: Floats) -> None:
    """Cholesky on a skyline, in place. The diagonal is left inverted."""
    for i in range(len(vector)):
        for j in range(firsts[i], i + 1):
            rest = factor[rows[i] + j]
            for k in range(max(firsts[i], firsts[j]), j):
                rest -= factor[np.uint64(rows[i] + k)] * factor[np.uint64(rows[j] + k)]
            if j < i:
                factor[rows[i] + j] = rest * factor[rows[j] + j]
                vector[i] -= factor[rows[i] + j] * vector[j]
            else:
                factor[rows[i] + i] = 1.0 / math.sqrt(max(rest, 1e-9))
                vector[i] *= factor[rows[i] + i]
    for i in range(len(vector) - 1, -1, -1):
        vector[i] *= factor[rows[i] + i]
        for j in range(firsts[i], i):
            vector[j] -= factor[rows[i] + j] * vector[i]


@step
def _invert(factor: Floats, rows: Ints, firsts: Ints, inverse: Floats, below: Ints) -> None:
    """The entries of H⁻¹ that lie in the skyline, from its factor, by Takahashi's recurrence."""
    size = len(firsts)
    for j in range(size - 1, -1, -1):
        count = 0
        for i in range(j + 1, size - 3):
            if firsts[i] > j:
                break
            below[count], count = i, count + 1
        for i in range(max(j + 1, size - 3), size):
            below[count], count = i, count + 1
        pivot = factor[rows[j] + j]
        diagonal = pivot
        for i in below[:count]:
            total = 0.0
            for k in below[:count]:
                total += factor[rows[k] + j] * inverse[rows[max(i, k)] + min(i, k)]
            inverse[rows[i] + j] = -pivot * total
            diagonal += pivot * total * factor[rows[i] + j]
        inverse[rows[j] + j] = pivot * diagonal


@step
def _project(values: Floats, unknowns: Records) -> None:
    """Bring values within their bounds, and times into order. Order has the last word."""
    for i in range(len(values)):
        j = unknowns[i].after
        if j >= 0:
            gap = values[i] - values[j]
            excess = gap - min(max(gap, unknowns[i].gap_low), unknowns[i].gap_high)
            values[i] -= excess / 2
            values[j] += excess / 2
    for i in range(len(values)):
        values[i] = max(values[i], unknowns[i].low)
        j = unknowns[i].after
        if j >= 0:
            values[i] = max(values[i], values[j] + unknowns[i].gap_low)
    for i in range(len(values)):
        values[i] = min(values[i], unknowns[i].high)
    for i in range(len(values) - 1, -1, -1):
        j = unknowns[i].after
        if j >= 0:
            values[j] = min(values[j], values[i] - unknowns[i].gap_low)


@kernel
def least_squares(
    values: Floats,
    unknowns: Records,
    heads: Ints,
    ends: Floats,
    firsts: Ints,
    times: Floats,
    log_f0: Floats,
    precision: Floats,
    gamma: float,
    saturation: float,
    knee: float,
    cap: float,
    iterations: int,
    tolerance: float,
    variances: Floats,
) -> None:
    """Improve `values` in place. Unless `variances` is empty, it gets the diagonal of H⁻¹.

    Command c has the unknowns from `heads[c]` on, and no effect after `ends[c]`. Unknown i meets
    none before `firsts[i]`. The step response reaches γ where β·t is `saturation`.
    """
    size = len(values)
    rows, active = np.zeros(size, np.int64), np.zeros(size, np.int64)
    entries = 0
    for i in range(size):
        rows[i] = entries - firsts[i]
        entries += i + 1 - firsts[i]
    hessian, scratch = np.zeros(entries, np.float64), np.zeros(entries, np.float64)
    gradient, move = np.zeros(size, np.float64), np.zeros(size, np.float64)
    trial, slopes = np.zeros(size, np.float64), np.zeros(size, np.float64)
    for i in range(size):
        trial[i] = values[i]
    cost, damping = math.inf, 3e-3
    for _ in range(iterations):
        _project(trial, unknowns)
        trial_cost = _linearise(
            trial, unknowns, heads, ends, rows, times, log_f0, precision,
            gamma, saturation, knee, cap, scratch, move, active, slopes,
        )  # fmt: skip
        gain = cost - trial_cost
        if gain > 0.0:
            cost, damping = trial_cost, damping / 3
            hessian, scratch, gradient, move = scratch, hessian, move, gradient
            for i in range(size):
                values[i] = trial[i]
        else:
            damping = max(damping * 8, 0.01)
        if abs(gain) < tolerance:
            break

        for i in range(entries):
            scratch[i] = hessian[i]
        for i in range(size):
            move[i] = gradient[i]
            scratch[rows[i] + i] += damping * (
                hessian[rows[i] + i] + 0.05 / unknowns[i].stride ** 2
            )
            # What is pressed against a limit stays there for this step.
            if values[i] <= unknowns[i].low if gradient[i] <= 0 else values[i] >= unknowns[i].high:
                scratch[rows[i] + i] += _STIFF
            j = unknowns[i].after
            touching = j >= 0 and values[i] - values[j] < unknowns[i].gap_low + 1e-6
            if touching and gradient[i] < gradient[j]:
                scratch[rows[i] + i] += 1e9
                scratch[rows[j] + j] += 1e9
                scratch[rows[i] + j] -= 1e9
        _solve(scratch, rows, firsts, move)
        for i in range(size):
            trial[i] = values[i] + min(max(move[i], -unknowns[i].stride), unknowns[i].stride)
    if len(variances):
        for i in range(size):
            if unknowns[i].low == unknowns[i].high:
                hessian[rows[i] + i] += _STIFF
            hessian[rows[i] + i] += 1.0 / _VAGUEST**2
        _solve(hessian, rows, firsts, move)
        _invert(hessian, rows, firsts, scratch, active)
        for i in range(size):
            variances[i] = scratch[rows[i] + i]
