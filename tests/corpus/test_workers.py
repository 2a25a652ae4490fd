import os
import signal

import pytest

from fujisaki_plugin.corpus import workers
from fujisaki_plugin.corpus.workers import Death, count_workers, map_unordered


def square_unless_thirteen(number):
    if number % 100 == 13:
        os.kill(os.getpid(), signal.SIGKILL)
    return number * number


def process_id(_):
    return os.getpid()


@pytest.fixture(params=[1, 2], ids=["forked", "spawned"])
def either_start(request, monkeypatch):
    monkeypatch.setattr(workers.threading, "active_count", lambda: request.param)


@pytest.mark.parametrize("count", [1, 3])
def test_a_death_costs_its_own_item_alone(either_start, count):
    results = list(map_unordered(square_unless_thirteen, range(114), count))
    expected = {n: Death(-signal.SIGKILL) if n % 100 == 13 else n * n for n in range(114)}
    assert len(results) == 114
    assert dict(results) == expected


def test_no_workers_means_this_process():
    assert list(map_unordered(process_id, [0], 0)) == [(0, os.getpid())]


def test_two_items_go_to_two_workers():
    assert len({pid for _, pid in map_unordered(process_id, [0, 1], 2)} - {os.getpid()}) == 2


def test_closing_early_ends_the_workers():
    results = map_unordered(process_id, range(100), 2)
    _, worker = next(results)
    results.close()
    with pytest.raises(ProcessLookupError):
        os.kill(worker, 0)


def test_there_are_never_more_workers_than_items():
    assert [count_workers(8, items) for items in (0, 1, 3, 20)] == [0, 1, 3, 8]


@pytest.mark.parametrize(
    ("files", "limited"),
    [
        ({"cpu.max": "50000 100000\n"}, True),
        ({"cpu.max": "max 100000\n"}, False),
        ({"cpu/cpu.cfs_quota_us": "100000\n", "cpu/cpu.cfs_period_us": "100000\n"}, True),
        ({"cpu/cpu.cfs_quota_us": "-1\n", "cpu/cpu.cfs_period_us": "100000\n"}, False),
    ],
)
def test_a_containers_quota_limits_the_workers(tmp_path, files, limited):
    unlimited = workers.usable_cores(tmp_path)
    (tmp_path / "cpu").mkdir()
    for name, text in files.items():
        (tmp_path / name).write_text(text)
    assert workers.usable_cores(tmp_path) == (1 if limited else unlimited)
