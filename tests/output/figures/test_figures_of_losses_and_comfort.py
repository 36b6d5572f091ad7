"""The figures of a lost member and of footfall."""

import numpy as np
import pytest
from builders import ROOT, command
from drawn import drawn, labels, numbers, words
from matplotlib.colors import to_hex

import intrados
from intrados.output import figures
from intrados.output.figures.page import RED
from intrados.output.geometry import beams_in_plates
from intrados.verification.suite.files import solved

LOSS = ROOT / "tests/cases/cables/hanger-loss.toml"
MOMENT = 5443.965  # of the tie under hanger2 when that is lost, by OpenSees


@pytest.fixture(scope="module")
def broken():
    return intrados.run(intrados.load(LOSS))


def test_each_loss_has_a_bar_and_the_governing_one_is_marked(broken):
    figure = figures.losses(broken, of="tie_moment")
    bars, names = figure.axes[0].patches, [one.get_text() for one in figure.axes[0].get_xticklabels()]
    assert names == [f"hanger{i}" for i in range(1, 8)]
    assert bars[1].get_height() == pytest.approx(MOMENT, rel=1e-3)
    assert [to_hex(bar.get_facecolor()) == RED for bar in bars] == [name == "hanger2" for name in names]
    assert list(labels(figure)) == ["hanger2: 5444 kN·m"]


def test_a_value_on_the_lost_member_has_no_bar(broken):
    figure = figures.losses(broken, of="neighbour")
    assert np.isnan([bar.get_height() for bar in figure.axes[0].patches]).nonzero()[0].tolist() == [2]
    assert "There is no bar" in words(figure)


def test_any_lost_member_can_be_drawn(broken):
    """The arch is symmetric, so the sixth hanger mirrors the second."""
    figure = figures.forces(broken, lost="hanger6", members="tie")
    assert '"hanger6" lost' in words(figure)
    assert numbers(figure)[-1] == pytest.approx(MOMENT, rel=2e-3)


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        (["forces", "--lost", "tie"], '--lost: there is no "tie" to draw; use "hanger1"'),
        (["forces", "--lost", "hanger1", "--load", "dead"], "give only one of"),
        (["losses", "--of", "moment"], '--of: there is no "moment" to draw; use "tie_moment"'),
        (["comfort"], 'needs an analysis of type "footfall"'),
    ],
)
def test_a_wrong_choice_is_refused(tmp_path, arguments, message):
    done = command("plot", LOSS, *arguments, "-o", tmp_path / "out.svg")
    assert (done.exit_code, message in " ".join(done.stderr.split())) == (2, True), done.stderr


def test_comfort_has_each_mode_at_its_frequency():
    """The closed form for this span gives 2.154 m/s² at 1.799 Hz."""
    figure = figures.comfort(solved("footbridge", density=1))
    assert drawn(figure, "a mode")[0] == pytest.approx([1.799, 2.154], rel=1e-3)
    assert [patch.get_y() for patch in figure.axes[0].patches] == [0, 0.5, 1, 2.5]
    assert [axes.get_title("left") for axes in figure.axes] == ["Vertical", "Lateral"]


def test_a_loss_that_is_not_survived_outranks_the_bars():
    """With three hinges in a row, the tie hangs on the second hanger alone."""
    tree = intrados.load(LOSS).to_dict() | {"outputs": {}}
    tree["members"]["tie"]["hinges"] = [0.125, 0.25, 0.375]
    figure = figures.losses(intrados.run(intrados.load(tree)))
    (column,) = (one for one in figure.axes[0].patches if one.get_label() == "_collapse")
    assert column.get_x() + column.get_width() / 2 == pytest.approx(1)
    assert "governs" not in words(figure)


def test_the_beams_in_a_slab_keep_their_names_when_a_member_is_lost():
    tree = intrados.load(ROOT / "examples/composite-tied-arch.toml").to_dict() | {"outputs": {}}
    tree["bridge"]["deck"]["slab"]["divisions"] = [20, 2]
    tree["analyses"] = {"broken": {"type": "loss", "load": "dead", "members": ["hanger1_3"]}}
    found = intrados.run(intrados.load(tree))["broken"]
    model = found.job.model
    assert beams_in_plates(found["hanger1_3"].structure) == set(model.members_in(["ties", "floor_beams"]))
