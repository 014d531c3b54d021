import re
from urllib.parse import unquote
from xml.etree import ElementTree

import numpy as np
import pytest
from drawn import on_screen, similarity
from machines import MACHINES, machine

from linkwright.common.errors import InputError
from linkwright.kinematics import simulate
from linkwright.render import assembly_drawing, save_parts
from linkwright.render.cad.parts_list import assembly_steps
from linkwright.render.cad.pieces import pieces_of


@pytest.fixture
def show(page, tmp_path):
    def open_page(name, **options):
        save_parts(machine(name), tmp_path, step=False, **options)
        page.goto((tmp_path / "assembly.html").as_uri())
        return page

    return open_page


def test_the_page_shows_every_layer_keeps_names_as_text_and_links_to_its_files(show, tmp_path):
    page, assembly = show("odd names", title="<i>A</i>"), machine("odd names")
    assert page.locator("h1").inner_text() == "<i>A</i>"
    assert page.locator("b, i").count() == 0
    assert page.locator(".layer svg").count() == len({part.layer for part in assembly.parts})
    names = page.locator("#parts td:nth-child(3)").all_inner_texts()
    assert {part.name for part in assembly.parts} | {"pin </script><b>"} <= set(names)
    links = page.locator("a").evaluate_all("all => all.map(a => a.getAttribute('href'))")
    files = {path for path in tmp_path.rglob("*.*") if path.suffix != ".html"}
    assert {tmp_path / unquote(link) for link in links} == files
    page.set_viewport_size({"width": 380, "height": 700})
    assert page.evaluate("document.documentElement.scrollWidth") <= 380


def test_the_values_beside_the_picture_have_room_at_every_width(show):
    page = show("crank-rocker")
    for width in range(340, 1300, 40):
        page.set_viewport_size({"width": width, "height": 700})
        assert page.locator("dd").first.bounding_box()["width"] > 100, width


def test_the_pins_on_the_page_move_as_the_solver_says(show):
    page, assembly = show("crank-rocker"), machine("crank-rocker")
    page.get_by_role("slider").fill("80")
    motion = simulate(assembly.linkage, inputs=[assembly.inputs[0][0] + 120])
    pins = sorted(assembly.pins, key=lambda pin: pin.layers[1])
    faces = page.locator(".player polygon[fill='#6a717a']")
    drawn = [on_screen(face, "xpath=.").mean() for face in faces.all()]
    wanted = [complex(*motion.positions[pin.joint][0]) for pin in pins]
    factor, _, miss = similarity(wanted, drawn)
    assert miss < 1 and abs(np.angle(factor)) < 0.01


@pytest.mark.parametrize("name", MACHINES)
def test_the_steps_use_each_plate_pin_and_spacer_once(name):
    assembly = machine(name)
    pieces, layers = pieces_of(assembly), range(assembly.parts[-1].layer + 1)
    text = " ".join(step for layer in layers for step in assembly_steps(assembly, pieces, layer))

    def marks(start, end):
        return sorted(re.findall(r"P\d+", " ".join(re.findall(f"{start}(.*?){end}", text))))

    pins = sorted(f"P{number + 1}" for number in range(len(assembly.pins)))
    assert re.findall(r"Take plate (\d+)", text) == [str(n + 1) for n in range(len(assembly.parts))]
    assert marks("Push ", " through") == marks("Secure ", r"\.") == pins
    webs = [part.link for part in assembly.parts if part.link != assembly.linkage.frame]
    assert text.count("It is one link with") == len(webs) - len(set(webs))
    assert len(marks("Put a spacer", r"\.")) == len(assembly.spacers)


@pytest.mark.parametrize("view", ["stacked", "apart", "layers"])
def test_each_view_names_every_plate(view):
    assembly = machine("drag-link")
    texts = set(ElementTree.fromstring(assembly_drawing(assembly, view).svg()).itertext())
    assert {f"{number} {part.name}" for number, part in enumerate(assembly.parts, 1)} <= texts


def test_an_assembly_draws_itself_in_a_notebook():
    assert machine("jansen")._repr_svg_() == assembly_drawing(machine("jansen")).svg()


def test_a_linkage_is_no_assembly():
    with pytest.raises(InputError, match="A Linkage has no parts"):
        assembly_drawing(machine("jansen").linkage)
