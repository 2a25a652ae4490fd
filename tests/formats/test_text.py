import os
import threading

import pytest
from hypothesis import given
from hypothesis import strategies as st

from fujisaki_plugin.formats.limits import LARGEST_TEXT_BYTES
from fujisaki_plugin.formats.text import decode, numbered_lines, parse_number, read_text
from fujisaki_plugin.model.errors import FujisakiError, OptionError


def labelled(label):
    return f'xmin = 0\nxmax = 2\ntext = "{label}"\n'


@pytest.mark.parametrize(
    "encoding", ["utf-8", "utf-8-sig", "utf-16", "utf-16-le", "utf-16-be", "utf-32"]
)
@pytest.mark.parametrize("named", [None, "shift_jis", "latin-1", "gbk"])
def test_unicode_is_read_whatever_encoding_is_named(encoding, named):
    text = labelled("ɛ音 café 𠮷")
    assert decode(text.replace("\n", "\r\n").encode(encoding), named) == text


@pytest.mark.parametrize(
    "label",
    [
        "café",
        "ça",
        "à",
        "même fenêtre, œil, sœur, Noël, français, père",
        "Größe für Äpfel, STRAßE",
        "à l’été où créé le cœur « déjà »",
        "¿Qué año?",
        "não é você, ação",
        "però è così",
        "don’t “go”",
        "blåbærsyltetøy",
    ],
)
def test_western_labels_simply_read(label):
    assert decode(labelled(label).encode("cp1252")) == labelled(label)


def test_japanese_with_kana_simply_reads():
    assert decode(labelled("音声をきく").encode("cp932")) == labelled("音声をきく")


@pytest.mark.parametrize(
    ("label", "encoding"),
    [
        ("音声", "shift_jis"),
        ("鍛", "shift_jis"),
        ("语音", "gbk"),
        ("これは音声です", "euc_jp"),
        ("語音", "big5"),
        ("음성", "euc_kr"),
        ("речь и тон", "cp1251"),
        ("čas", "cp1250"),
        ("město", "cp1250"),
        ("tři", "cp1250"),
        ("się", "cp1250"),
        ("że", "cp1250"),
        ("coś", "cp1250"),
        ("与 予", "shift_jis"),
        ("canción", "mac_roman"),
        ("mały książę", "cp1250"),
        ("Größe", "mac_roman"),
        ("café", "cp850"),
    ],
)
def test_other_code_pages_are_asked_for_and_then_read(label, encoding):
    data = labelled(label).encode(encoding)
    with pytest.raises(FujisakiError, match=r"line 3 .*with encoding"):
        decode(data)
    assert decode(data, encoding) == labelled(label)


def test_named_gbk_wins_where_its_bytes_happen_to_be_utf8():
    assert decode(labelled("一").encode("gbk"), "gbk") == labelled("一")


def test_a_wrong_or_unknown_encoding_is_named():
    with pytest.raises(FujisakiError, match="line 3 is not valid ascii"):
        decode(labelled("é").encode("latin-1"), "ascii")
    for name in ("klingon", "base64"):
        with pytest.raises(OptionError, match=name):
            decode(b"a", name)


def test_files_that_cannot_be_text(tmp_path):
    (tmp_path / "book.csv").write_bytes(b"PK\x03\x04....")
    with (tmp_path / "huge.f0").open("wb") as file:
        file.truncate(LARGEST_TEXT_BYTES + 1)
    causes = {"gone": "no such file", "": "folder", "book.csv": "workbook", "huge.f0": "limit"}
    for name, cause in causes.items():
        with pytest.raises(FujisakiError, match=cause) as caught:
            read_text(tmp_path / name)
        assert caught.value.source == str(tmp_path / name)


def test_a_pipe_is_read_to_its_end(tmp_path):
    os.mkfifo(tmp_path / "pipe")
    threading.Thread(target=(tmp_path / "pipe").write_text, args=["0 1\n" * 50000]).start()
    assert read_text(tmp_path / "pipe") == "0 1\n" * 50000


def test_lines_keep_their_numbers_across_blocks():
    lines = [f"row {n}" if n % 7 else " " for n in range(1, 30000)]
    expected = [(n, line) for n, line in enumerate(lines, 1) if line != " "]
    assert list(numbered_lines("\n".join(lines))) == expected


@pytest.mark.parametrize("text", ["-0.31", "-0,31", "-.31", "−0.31", " -3.1e-1 ", "－０．３１"])
def test_numbers_as_people_type_them(text):
    assert parse_number(text) == -0.31


@pytest.mark.parametrize("text", ["", "nan", "inf", "1e999", "1_0", "0.3.1", "1,2,3", "²", "0.3?"])
def test_what_is_no_number(text):
    assert parse_number(text) is None


@given(st.floats(allow_nan=False, allow_infinity=False))
def test_every_digit_is_kept(value):
    assert parse_number(repr(value)) == value
