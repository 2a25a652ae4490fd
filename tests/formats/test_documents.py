import numpy as np
import pytest

from fujisaki_plugin.formats.documents import read_document, write_document
from fujisaki_plugin.model.errors import FujisakiError


def test_a_document_reads_back_in_later_releases(tmp_path):
    body = {"sum": 0.1 + 0.2, "tree": np.arange(2), "voices": {"語": {"files": np.int64(3)}}}
    write_document(tmp_path / "a.json", "model", 1, body)
    wanted = {"format": "model", "version": 1, **body, "tree": [0, 1]}
    assert read_document(tmp_path / "a.json", "model", 2) == wanted


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ('{"format": "model", "version": 3}', 'version 3 of the format "model".*up to version 2'),
        ('{"format": "model", "version": true}', "whole number"),
        ('{"format": "model"}', "version is missing"),
        ("[1]", 'no "format"'),
        ('{"format": "mod', "cut off"),
        ("[" * 100_000, "nested too deeply"),
    ],
    ids=range(6),
)
def test_what_is_no_such_document(tmp_path, text, message):
    (tmp_path / "a.json").write_text(text)
    with pytest.raises(FujisakiError, match=f"a.json: .*{message}"):
        read_document(tmp_path / "a.json", "model", 2)
