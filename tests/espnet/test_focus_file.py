import pytest
from hypothesis import given
from hypothesis import strategies as st

from fujisaki_plugin import FujisakiError


@pytest.fixture(scope="module")
def read(espnet, tmp_path_factory):
    from fujisaki_plugin.espnet.decoding import read_focus_file

    path = tmp_path_factory.mktemp("focus") / "focus.txt"

    def run(content):
        path.write_bytes(content)
        return read_focus_file(path, {"a": "I never said that"})

    return run


@pytest.mark.parametrize("encoding", ["utf-8", "utf-8-sig", "utf-16"])
def test_as_people_save_it(read, encoding):
    content = "a\tnever:1.5 \r\n\r\nother 屋根\r\na 4".encode(encoding)
    assert read(content) == {"a": {"never": 1.5, "4": None}, "other": {"屋根": None}}


@pytest.mark.parametrize(
    ("content", "message"),
    [(b"", "none of its ids"), (b"a,never", "none of its ids"), (b"a never: 2", "beside a colon")],
)
def test_what_would_be_misread_is_refused(read, content, message):
    with pytest.raises(FujisakiError, match=message):
        read(content)


@given(st.binary(max_size=40) | st.text("a2:.-+e*, \n\t٣²", max_size=30).map(str.encode))
def test_any_bytes_give_words_or_our_error(read, content):
    try:
        words = read(b"a " + content)
    except FujisakiError:
        return
    assert all(isinstance(strength, float | None) for strength in words["a"].values())
