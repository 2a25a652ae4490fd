"""Pictures in the user's own figure, and in a real notebook."""

import shutil
from pathlib import Path

import nbclient
import nbformat
from matplotlib.figure import Figure

import fujisaki_plugin as fp


def test_a_picture_without_a_path_writes_nothing(fit):
    before = sorted(Path().iterdir())
    figure = fp.draw(fit)
    assert [axes.get_ylabel() for axes in figure.axes] == ["F0 (Hz)", "", "Ap", "Aa"]
    assert sorted(Path().iterdir()) == before


def test_a_picture_takes_the_place_of_the_users_axes_and_no_other(fit):
    figure = Figure(figsize=(8, 8), layout="constrained")
    above, below = figure.subplots(2)
    assert fp.draw(fit, "mine.png", ax=below) is figure
    assert (len(above.child_axes), len(below.child_axes)) == (0, 4)
    assert all(below.bbox.padded(1).contains(*axes.bbox.max) for axes in below.child_axes)
    assert Path("mine.png").read_bytes().startswith(b"\x89PNG")


def test_a_picture_goes_into_a_part_of_a_figure(fit):
    figure = Figure(figsize=(12, 4))
    left, right = figure.subfigures(1, 2)
    assert fp.draw(fit.commands, figure=right, labels="a.TextGrid") is figure
    assert (len(left.axes), len(right.axes[0].child_axes)) == (0, 4)


def test_a_notebook_shows_pictures_players_and_progress():
    shutil.copyfile("a.wav", "b.wav")
    cells = [
        "import fujisaki_plugin as fp; fit = fp.extract('a.wav', labels=True); fit",
        "fp.focus(fit, 'music')",
        "fp.extract(fit.track)",
        "fp.draw(fit)",
        "assert len(fp.extract_all('.', jobs=2)) == 2",
    ]
    notebook = nbformat.v4.new_notebook(cells=list(map(nbformat.v4.new_code_cell, cells)))
    nbclient.NotebookClient(notebook, timeout=300).execute()
    fit, focused, track, figure, progress = (
        next(output.data for output in cell.outputs if "data" in output) for cell in notebook.cells
    )
    for shown, heard in ((fit, True), (focused, True), (track, False)):
        assert "<img" in shown["text/html"]
        assert ("<audio" in shown["text/html"]) is heard
    assert "image/png" in figure
    assert '<progress value="2" max="2">' in progress["text/html"]
