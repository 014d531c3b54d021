import logging
from dataclasses import replace
from xml.etree import ElementTree

import ezdxf
import numpy as np
import pytest
from drawn import ODD_JOINTS, ODD_LINKS, crank_rocker, example, oddly_named, similarity
from PIL import Image, ImageSequence

from linkwright.common.errors import InputError
from linkwright.dimensional.design import Design, Target
from linkwright.dimensional.limits import Limits
from linkwright.kinematics.constructors import five_bar, inverted_slider_crank, slider_crank
from linkwright.kinematics.linkage import Drive, Joint, Linkage
from linkwright.kinematics.simulation import simulate
from linkwright.render.pictures import linkage_svg, save_picture


def elements(svg, tag):
    return ElementTree.fromstring(svg).findall(f".//{{*}}{tag}")


def centres(svg):
    return np.array(
        [complex(float(c.get("cx")), -float(c.get("cy"))) for c in elements(svg, "circle")]
    )


@pytest.mark.parametrize(("scale", "shift"), [(1, (0, 0)), (1e-6, (0, 0)), (1e4, (3e9, -1e9))])
def test_a_drawing_and_its_scale_bar_are_to_scale_in_any_unit(scale, shift):
    linkage = crank_rocker().transformed(scale=scale, shift=shift)
    svg = linkage_svg(linkage)
    places = np.array([complex(*at) for at in linkage.positions.values()])
    factor, _, miss = similarity((places - places[0]) / scale, centres(svg))
    assert miss < 0.02
    assert np.angle(factor) == pytest.approx(0, abs=1e-4)
    key = elements(svg, "g")[-1]
    ends = [float(corner.split(",")[0]) for corner in key[0].get("points").split()]
    assert np.ptp(ends) == pytest.approx(float(key[1].text) * abs(factor) / scale, abs=0.02)


def test_the_scale_bar_names_the_unit_of_the_linkage():
    key = elements(linkage_svg(replace(crank_rocker(), unit="m")), "g")[-1]
    assert key[1].text.endswith(" m")


def test_a_pin_has_a_ring_for_each_of_its_pairs():
    lifter = example("lifter")
    assert len(centres(linkage_svg(lifter))) == lifter.chain.pairs + len(lifter.points)


def test_names_stay_text_in_svg_and_can_be_left_out():
    texts = {text.text for text in elements(linkage_svg(oddly_named()), "text")}
    assert texts >= {*ODD_JOINTS.values(), *ODD_LINKS.values()} - {"0"}
    assert len(elements(linkage_svg(oddly_named(), labels=False), "text")) == 1


def limited(**limits):
    """Draw a design, and return its dashed lines, its first circle and its texts."""
    linkage = crank_rocker()
    svg = linkage_svg(Design(linkage, "given", limits=Limits(**limits)))
    positions = np.array([complex(*at) for at in linkage.positions.values()])
    drawn = centres(svg)[-len(positions) :]
    factor = (drawn[1] - drawn[0]) / (positions[1] - positions[0])

    def unscaled(at):
        return complex(np.round(positions[0] + (at - drawn[0]) / factor, 1))

    def ends(line):
        pairs = (map(float, pair.split(",")) for pair in line.get("points").split())
        return [unscaled(complex(x, -y)) for x, y in pairs]

    dashed = [ends(line) for line in elements(svg, "polyline") if line.get("stroke-dasharray")]
    return dashed, unscaled(centres(svg)[0]), {text.text for text in elements(svg, "text")}


def test_a_design_is_drawn_with_its_envelope_and_its_required_pivot():
    sides, ring, texts = limited(envelope=(-2, -3, 6, 5), crank_pivot=(1, -1))
    assert len(sides) == 4 and set(np.ravel(sides)) == {-2 - 3j, 6 - 3j, 6 + 5j, -2 + 5j}
    assert ring == 1 - 1j and texts >= {"Envelope", "Motor"}


def test_limits_that_are_far_from_the_linkage_do_not_shrink_it():
    (floor,), _, texts = limited(envelope=(-1e6, -3, 1e6, 1e6), pivot_region=(90, 90, 99, 99))
    assert np.imag(floor).tolist() == [-3, -3] and np.abs(floor).max() < 20
    assert "Pivot region" not in texts


def test_a_target_curve_breaks_where_it_is_not_finite():
    curve = [(0, 0), (1, 1), (np.nan, np.nan), (2, 0), (3, 1), (4, 0)]
    svg = Design(crank_rocker(), "given", target=Target(curves={"locus": curve}))._repr_svg_()
    dashed = [line for line in elements(svg, "polyline") if line.get("stroke-dasharray")]
    assert [len(line.get("points").split()) for line in dashed] == [2, 3]


@pytest.mark.parametrize(
    "linkage",
    [
        replace(slider_crank(1, 3, angle=60), inputs=[Drive("S", "slider")]),
        inverted_slider_crank(3, 1, point=(1, 0.5)),
        five_bar(2, (1, 1), (2.5, 2.5), point=(2.5, 0.6)),
        Linkage("a", {"O": Joint("R", (1, 1), ("a", "b"))}, inputs=[Drive("O", "b")]),
        Linkage("a", {"S": Joint("P", (0, 0), ("b", "a"), 30)}, inputs=[Drive("S", "b")]),
    ],
    ids=["sliding input", "moving guide", "two inputs", "one pin", "fixed block"],
)
def test_every_kind_of_joint_and_input_is_drawn_with_finite_numbers(linkage, tmp_path):
    for suffix in (".svg", ".html", ".tex"):
        save_picture(linkage, tmp_path / f"x{suffix}", steps=12)
        text = (tmp_path / f"x{suffix}").read_text(encoding="utf-8")
        assert "nan" not in text.lower()
        assert all(name in text for name in linkage.positions)


def test_a_linkage_that_cannot_move_is_drawn_but_not_animated(tmp_path, caplog):
    both = replace(crank_rocker(), inputs=[Drive("O", "crank"), Drive("Q", "rocker")])
    with caplog.at_level(logging.WARNING):
        assert len(centres(linkage_svg(both))) == 5
    assert "Drawn without its motion" in caplog.text
    with pytest.raises(InputError):
        save_picture(both, tmp_path / "x.html")
    assert not list(tmp_path.iterdir())


def test_a_png_holds_ink_on_white(tmp_path):
    save_picture(oddly_named(), tmp_path / "x.PNG")
    grey = np.asarray(Image.open(tmp_path / "x.PNG").convert("L"))
    assert min(grey.shape) > 600
    assert 0.005 < np.mean(grey < 160) < 0.2
    assert grey[[0, -1]].min() == grey[:, [0, -1]].min() == 255


@pytest.mark.parametrize("suffix", [".pdf", ".tex"])
def test_names_stay_text_on_one_page_of_pdf(suffix, tmp_path, request, pdf_text):
    path = tmp_path / f"x{suffix}"
    save_picture(oddly_named(), path)
    text = pdf_text(request.getfixturevalue("pdflatex")(path) if suffix == ".tex" else path)
    assert text.count("\f") == 1
    assert "</script><b>" in text
    assert r"$\frac$" in text


def test_a_dxf_has_each_link_on_its_own_layer_at_true_size(tmp_path):
    jansen = example("jansen")
    save_picture(jansen, tmp_path / "x.dxf")
    document = ezdxf.readfile(tmp_path / "x.dxf")
    assert not document.audit().has_errors
    layers = document.modelspace().groupby("layer")
    assert set(layers) == {*jansen.links, "paths", "labels"}
    for link in jansen.links:
        pins = {tuple(e.dxf.center)[:2] for e in layers[link] if e.dxftype() == "CIRCLE"}
        assert pins == {joint.at for joint in jansen.joints.values() if link in joint.links}
    path = np.array(layers["paths"][0].get_points("xy"))
    assert path[:-1] == pytest.approx(simulate(jansen).positions["P"])


def test_a_dxf_rail_covers_the_travel_of_its_slider(tmp_path):
    save_picture(slider_crank(1, 3), tmp_path / "x.dxf")
    (rail,) = ezdxf.readfile(tmp_path / "x.dxf").modelspace().query("LINE[layer=='frame']")
    assert 1.5 < rail.dxf.start.x < 2 < 4 < rail.dxf.end.x < 4.5


def test_names_that_cad_forbids_or_confuses_get_distinct_layers(tmp_path):
    save_picture(oddly_named(), tmp_path / "x.dxf")
    document = ezdxf.readfile(tmp_path / "x.dxf")
    names = {layer.description: layer.dxf.name for layer in document.layers}
    assert [names[link] for link in ODD_LINKS.values()] == [
        "0 (2)",
        "a_b",
        "A_B (2)",
        "шатун $x$ 50%",
    ]
    assert "Ж%%%%%%d" in {text.dxf.text for text in document.modelspace().query("TEXT")}


@pytest.mark.parametrize(("span", "frames"), [(None, 5), ((0, 90), 8)])
def test_a_gif_loops_and_plays_an_open_motion_back(span, frames, tmp_path):
    save_picture(Design(crank_rocker(), "given", span=span), tmp_path / "x.gif", steps=5)
    with Image.open(tmp_path / "x.gif") as gif:
        assert gif.info["loop"] == 0
        shown = [frame.convert("RGB").tobytes() for frame in ImageSequence.Iterator(gif)]
    assert (len(shown), len(set(shown))) == (frames, 5)
    assert {frame[:3] for frame in shown} == {b"\xff\xff\xff"}


def test_a_bad_request_names_its_mend(tmp_path):
    with pytest.raises(InputError, match=r"\.svg, .png, .pdf, .tex, .dxf, .gif or .html"):
        save_picture(crank_rocker(), tmp_path / "x.bmp")
    with pytest.raises(InputError, match="give 2 to 1,000"):
        save_picture(crank_rocker(), tmp_path / "x.gif", steps=10**6)
    with pytest.raises(InputError, match="schematic"):
        save_picture(crank_rocker().chain, tmp_path / "x.svg")
