"""A beam search over all sequences of commands whose times lie on a grid.

Once the times are chosen, the model is linear in ln Fb and the commands' sizes. So each path
carries a recursive least-squares fit of the five sizes that still matter, and its cost is that of
the best sizes for its times. Paths whose latest commands are alike face the same future, and only
the cheapest goes on. The work is linear in length, and no early choice is final until the frames
that could overturn it have been seen.
"""

import math
from typing import Any, TypeAlias

import numpy as np

from ..model.kernels import kernel, step
from ..model.units import Floats, Ints
from .problem import Records

Record: TypeAlias = Any  # `search` lays out the fields of paths, events, candidates and nodes
_Choice: TypeAlias = tuple[int, int, int, float]  # a path, its move, the slot and the price

# The sizes that a path still estimates. A new command pushes the one before it a place down.
BASE, PHRASE, OLD_PHRASE, ACCENT, OLD_ACCENT = range(5)
# What a path can do at a grid step. An offset and an onset may come together.
STAY, IMPULSE, OFFSET, ONSET = 0, 1, 2, 4

LONG_AGO = -(10**6)
_NOT_YET = 10**9
_KEY_COUNT = 2 * 8 * 16 * 4 * 16
_RANK_BINS = 64
_BEAM_GROWTH = 2.0  # how fast the beam may widen again


@step
def _surprise(prior: Record, value: float) -> float:
    return float(((value - prior.at) / prior.spread) ** 2)


@step
def _era(now: int, then: int, shift: int) -> int:
    """One of 16 classes of an event's age, which grow coarser as the event recedes."""
    age, then = (now - then) >> shift, then >> shift
    if age < 4:
        return then & 3
    if age < 9:
        return 4 + ((then >> 1) & 3)
    if age < 21:
        return 8 + ((then >> 2) & 3)
    return 12 + min((age - 21) >> 4, 3)


@step
def _key(now: int, sounding: int, slot: int, edge: int, edge_before: int, impulse: int) -> int:
    """Paths with equal keys are taken to face the same future."""
    closeness = min((edge - edge_before + 1) >> 1, 3) if now - edge < 5 else 3
    accent = ((sounding * 8 + (slot & 7)) * 16 + _era(now, edge, 0)) * 4 + closeness
    return accent * 16 + _era(now, impulse, 1)


@step
def _confine(path: Record) -> None:
    """Pull any size that has left its bounds back to them, at the cost of doing so."""
    for size in range(5):
        mean = path.mean[size]
        pull = min(max(mean, path.low[size]), path.high[size]) - mean
        if pull != 0.0:
            force = pull / path.covariance[6 * size]
            # Twice the exact cost, since a pull hides in later steps by moving the others.
            path.cost += 2.0 * pull * force
            for other in range(5):
                path.mean[other] += force * path.covariance[5 * size + other]


@step
def _admit(path: Record, size: int, prior: Record) -> float:
    """Start estimating a new command. Returns the size of the one that is now settled."""
    old = size + 1
    settled = path.mean[old]
    covariance = path.covariance
    variance = covariance[6 * size]
    for other in range(5):
        covariance[5 * old + other] = covariance[5 * other + old] = covariance[5 * size + other]
    for other in range(5):
        covariance[5 * size + other] = covariance[5 * other + size] = 0.0
    covariance[6 * old], covariance[6 * size] = variance, prior.spread**2
    path.mean[old], path.low[old], path.high[old] = path.mean[size], path.low[size], path.high[size]
    path.mean[size], path.low[size], path.high[size] = prior.at, prior.low, prior.high
    return float(settled)


@step
def _pulse(path: Record, which: int, now: int, rise: Floats) -> float:
    last = len(rise) - 1
    since_offset = min(max(now - path.offsets[which], 0), last)
    return float(rise[min(now - path.onsets[which], last)] - rise[since_offset])


@step
def _observe(
    path: Record,
    now: int,
    log_f0: float,
    precision: float,
    decay: Floats,
    rise: Floats,
    knee: float,
    cap: float,
) -> None:
    """One step of recursive least squares under Huber's loss."""
    last = len(decay) - 1
    h1 = decay[min(now - path.impulses[0], last)]
    h2 = decay[min(now - path.impulses[1], last)]
    h3, h4 = _pulse(path, 0, now, rise), _pulse(path, 1, now, rise)
    known = path.settled_phrase * decay[min(now - path.impulses[2], last)]
    known += path.settled_accent * _pulse(path, 2, now, rise)
    m, c = path.mean, path.covariance
    error = log_f0 - known - (m[0] + h1 * m[1] + h2 * m[2] + h3 * m[3] + h4 * m[4])
    gain = (
        c[0] + h1 * c[1] + h2 * c[2] + h3 * c[3] + h4 * c[4],
        c[5] + h1 * c[6] + h2 * c[7] + h3 * c[8] + h4 * c[9],
        c[10] + h1 * c[11] + h2 * c[12] + h3 * c[13] + h4 * c[14],
        c[15] + h1 * c[16] + h2 * c[17] + h3 * c[18] + h4 * c[19],
        c[20] + h1 * c[21] + h2 * c[22] + h3 * c[23] + h4 * c[24],
    )
    variance = gain[0] + h1 * gain[1] + h2 * gain[2] + h3 * gain[3] + h4 * gain[4]
    left = abs(error) - precision * knee * variance
    if left <= knee:
        inverse = precision / (1.0 + precision * variance)
        path.cost += error * error * inverse
    else:
        cost = precision * knee * (abs(error) + left - knee)
        most = precision * knee * (2.0 * cap - knee)
        path.cost += min(cost, most)
        if cost > most:
            return
        inverse = precision * knee / abs(error)
    for i in range(5):
        scaled = gain[i] * inverse
        m[i] += scaled * error
        c[5 * i] -= scaled * gain[0]
        c[5 * i + 1] -= scaled * gain[1]
        c[5 * i + 2] -= scaled * gain[2]
        c[5 * i + 3] -= scaled * gain[3]
        c[5 * i + 4] -= scaled * gain[4]


@step
def _forget_dead_events(events: Records, used: int, paths: Records, live: Ints, count: int) -> int:
    """Pack the events that live paths descend from. A parent always precedes its children."""
    moved = np.zeros(used, np.int64)
    for i in range(count):
        moved[paths[live[i]].event] = 1
    for index in range(used - 1, 0, -1):
        if moved[index]:
            moved[events[index].parent] = 1
    moved[0], kept = 0, 1
    for index in range(1, used):
        if moved[index]:
            events[kept] = events[index]
            events[kept].parent = moved[events[kept].parent]
            moved[index] = kept
            kept += 1
    for i in range(count):
        paths[live[i]].event = moved[paths[live[i]].event]
    return kept


@step
def _offer(
    candidates: Records, holder: Ints, count: int, key: int, rank: float, choice: _Choice
) -> int:
    """Keep a candidate if it is the cheapest with its key. Returns the new count."""
    index = holder[key]
    if index < 0:
        if count == len(candidates):
            return count
        index = holder[key] = count
        count += 1
    elif candidates[index].rank <= rank:
        return count
    best = candidates[index]
    best.rank, best.key = rank, key
    best.path, best.move, best.slot, best.price = choice
    return count


@step
def _propose(
    paths: Records,
    live: Ints,
    grid: Records,
    now: int,
    slots: Records,
    phrase_gap: int,
    limit: float,
    veto: float,
    candidates: Records,
    holder: Ints,
) -> int:
    """Offer what each path can do now for less than `limit`. Returns how many are kept."""
    node, count = grid[now], 0
    soon = grid[now + 1].time if now + 1 < len(grid) else math.inf
    for index in live:
        path = paths[index]
        while path.next_slot < len(slots) and slots[path.next_slot].onset.high < node.time:
            path.cost += slots[path.next_slot].skip_cost
            path.next_slot += 1
        onset, offset, impulse = path.onsets[0], path.offsets[0], path.impulses[0]
        if now - impulse > phrase_gap + 1:
            path.cost += node.skip_cost
        cost, price, move = path.cost, 0.0, STAY
        if offset == _NOT_YET:
            slot, began = slots[path.slot], grid[onset]
            length, late = _surprise(slot.duration, node.time - began.time), 0.0
            price = length + _surprise(slot.offset, node.time)
            due = soon > min(slot.offset.high, began.time + slot.duration.high)
            if not due:
                # The rank counts what the offset will cost at the least.
                late += length if node.time - began.time > slot.duration.at else 0.0
                late += price - length if node.time > slot.offset.at else 0.0
                key = _key(now, 1, path.slot, onset, path.offsets[1], impulse)
                rank = cost + late + node.hold_cost
                count = _offer(candidates, holder, count, key, rank, (index, STAY, 0, 0.0))
            price += veto * max(1.0 - (node.evidence - began.evidence), 0.0)
            early = node.time < max(slot.offset.low, began.time + slot.duration.low)
            if not due and (early or cost + price > limit):
                continue
            move, offset = OFFSET, now
        for with_impulse in range(2):
            if with_impulse:
                price += node.site_cost
                if node.site < 0 or now - impulse < phrase_gap or cost + price > limit:
                    break
                move, impulse = move | IMPULSE, now
            key = _key(now, 0, path.next_slot, offset, onset, impulse)
            count = _offer(candidates, holder, count, key, cost + price, (index, move, 0, price))
            skipped = price
            for k in range(path.next_slot, len(slots) if node.may_start else 0):
                slot = slots[k]
                if slot.onset.low > node.time or cost + skipped > limit:
                    break
                entry = skipped + slot.cost + _surprise(slot.onset, node.time)
                if node.time <= slot.onset.high and cost + entry < limit:
                    key, choice = (
                        _key(now, 1, k, now, offset, impulse),
                        (index, move | ONSET, k, entry),
                    )
                    count = _offer(candidates, holder, count, key, cost + entry, choice)
                skipped += slot.skip_cost
    return count


@step
def _cut_off(candidates: Records, width: int, margin: float, counts: Ints) -> tuple[float, float]:
    """The lowest rank, and how far above it about `width` candidates reach."""
    lowest = math.inf
    for candidate in candidates:
        lowest = min(lowest, candidate.rank)
    for i in range(_RANK_BINS):
        counts[i] = 0
    for candidate in candidates:
        counts[int(min((candidate.rank - lowest) / margin, 1.0) * (_RANK_BINS - 1))] += 1
    bins, total = 1, counts[0]
    while bins < _RANK_BINS - 1 and total + counts[bins] <= width:
        total += counts[bins]
        bins += 1
    return lowest, margin * bins / (_RANK_BINS - 1)


@step
def _branch(
    path: Record, event: Record, candidate: Record, now: int, site: Record, slot: Record
) -> None:
    """Make the candidate's move on a copy of its path."""
    path.cost += candidate.price
    event.parent, event.step, event.move = path.event, now, candidate.move
    event.slot, event.amplitude = candidate.slot, path.mean[ACCENT]
    event.magnitude = path.mean[PHRASE]
    if candidate.move & OFFSET:
        path.offsets[0] = now
    if candidate.move & ONSET:
        path.settled_accent = _admit(path, ACCENT, slot.amplitude)
        path.onsets[2], path.offsets[2] = path.onsets[1], path.offsets[1]
        path.onsets[1], path.offsets[1] = path.onsets[0], path.offsets[0]
        path.onsets[0], path.offsets[0] = now, _NOT_YET
        path.slot, path.next_slot = candidate.slot, slot.then
    if candidate.move & IMPULSE:
        path.settled_phrase = _admit(path, PHRASE, site.magnitude)
        path.impulses[2], path.impulses[1] = path.impulses[1], path.impulses[0]
        path.impulses[0] = now


@kernel
def beam_search(
    grid: Records,
    sites: Records,
    slots: Records,
    decay: Floats,
    rise: Floats,
    knee: float,
    cap: float,
    phrase_gap: int,
    width: int,
    margin: float,
    paths: Records,
    events: Records,
    candidates: Records,
) -> int:
    """Grow `paths[0]` through the grid, and return the index of the cheapest path.

    `decay` and `rise` are the phrase and the step response at each grid step. The last three
    arguments are room to work in.
    """
    room = len(paths)
    live, spare = np.zeros(room, np.int64), np.zeros(room, np.int64)
    kept_until = np.zeros(room, np.int64)
    holder, counts = np.zeros(_KEY_COUNT, np.int64), np.zeros(_RANK_BINS, np.int64)
    for i in range(_KEY_COUNT):
        holder[i] = -1
    for i in range(room):
        spare[i] = room - 1 - i
    count, spares, used, best, reach = 1, room - 1, 1, 0, margin
    for now in range(len(grid)):
        node = grid[now]
        limit = paths[best].cost + reach + _BEAM_GROWTH
        offered = _propose(
            paths, live[:count], grid, now, slots, phrase_gap, limit, margin, candidates, holder
        )
        lowest, allowed = _cut_off(candidates[:offered], width, margin, counts)
        reach = min(allowed, reach + _BEAM_GROWTH)
        if used + room > len(events):
            used = _forget_dead_events(events, used, paths, live, count)
        grown = count
        for candidate in candidates[:offered]:
            holder[candidate.key] = -1
            index = int(candidate.path)
            if candidate.rank >= lowest + reach:
                continue
            if candidate.move != STAY:
                if spares == 0 or used == len(events):
                    continue
                spares -= 1
                index = live[grown] = spare[spares]
                paths[index] = paths[candidate.path]
                site, slot = sites[max(node.site, 0)], slots[candidate.slot]
                _branch(paths[index], events[used], candidate, now, site, slot)
                paths[index].event = used
                grown, used = grown + 1, used + 1
            kept_until[index] = now + 1
        count, least = 0, math.inf
        for index in live[:grown]:
            if kept_until[index] <= now:
                spare[spares] = index
                spares += 1
                continue
            live[count] = index
            count += 1
            path = paths[index]
            if path.offsets[0] == _NOT_YET:
                path.cost += node.hold_cost
            if node.precision > 0.0:
                _observe(path, now, node.log_f0, node.precision, decay, rise, knee, cap)
                _confine(path)
            if path.cost < least:
                best, least = index, path.cost
    return best
