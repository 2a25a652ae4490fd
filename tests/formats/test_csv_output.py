import csv

import numpy as np
import pytest

from fujisaki_plugin.formats.csv_output import write_csv


def written(tmp_path, values):
    write_csv(tmp_path / "a.csv", ["value"], ({"value": value, "other": 1} for value in values))
    with (tmp_path / "a.csv").open(encoding="utf-8", newline="") as file:
        return [row["value"] for row in csv.DictReader(file)]


@pytest.mark.parametrize("text", ["=1+1", "+A1", "-2+3", "@SUM(A1)", " =1", "\t1", "＝1"])
def test_a_formula_stays_text(tmp_path, text):
    assert written(tmp_path, [text]) == [f"'{text}"]


def test_other_text_is_unchanged(tmp_path):
    texts = ["@", "-", "-0.25", "'=1+1", 'a,"b"\r\nc', "音;=1", ""]
    assert written(tmp_path, texts) == texts


def test_numbers_stay_numbers(tmp_path):
    values = [-0.09, np.float64(-1e-7), np.int64(-3), np.nan, None, np.True_]
    assert written(tmp_path, values) == ["-0.09", "-1e-07", "-3", "", "", "TRUE"]
