import pytest
from hypothesis import given
from hypothesis import strategies as st

from fujisaki_plugin.formats.id_lists import read_pairs, read_texts
from fujisaki_plugin.model.errors import FujisakiError


@pytest.mark.parametrize(
    "text",
    [
        "a 1\tb\nc\td\n",
        "# takes\na 1,b,\n,,\nc d\n",
        'sep=;\n"a 1";"b";good\nc;d;\n',
        "Target ID , source_id\nb , a 1\nd,c\n",
        '"","source","target"\n"1","a 1","b"\n"2","c","d"\n',
    ],
)
def test_pairs_as_people_save_them(text, tmp_path):
    (tmp_path / "pairs").write_text(text)
    assert read_pairs(tmp_path / "pairs") == [("a 1", "b"), ("c", "d")]


@pytest.mark.parametrize(
    "text",
    [
        "a\t雨, 雪\tremark\n",
        "a 雨, 雪\n",
        "a,雨, 雪,\n",
        "a;雨, 雪\n",
        'text,speaker,id\n"雨, 雪",x,a\n',
        'id,text,remark\na,"雨, 雪",good\n',
    ],
)
def test_a_text_keeps_its_commas_and_no_other_column(text, tmp_path):
    (tmp_path / "text").write_text(text, "utf-8")
    assert read_texts(tmp_path / "text") == {"a": "雨, 雪"}


@given(st.text('ab,;" \t\n#\x0b'), st.sampled_from([read_pairs, read_texts]))
def test_any_text_gives_rows_or_names_its_line(tmp_path_factory, text, read):
    path = tmp_path_factory.getbasetemp() / "list"
    path.write_text(text)
    try:
        assert all(all(row) for row in dict(read(path)).items())
    except FujisakiError as error:
        assert error.problem.startswith("line ")
