import pytest
from schematic_reader import Picture

from linkwright.enumerate.chains import chains
from linkwright.render.reports import atlas_contents
from linkwright.render.reports.atlas import save_atlas


@pytest.fixture(scope="module")
def atlas(tmp_path_factory):
    path = tmp_path_factory.mktemp("atlas") / "atlas.html"
    summary = save_atlas(path, 1, 3)
    assert summary.chains == 60
    return path


def test_the_page_shows_the_sets_the_checks_and_every_chain_offline(atlas, page):
    requests = []
    page.on("request", lambda request: requests.append(request.url))
    page.goto(atlas.as_uri())
    ids = page.locator("figure code").all_inner_texts()
    assert sorted(ids) == sorted(chain.id for chain in chains(1, 3))
    assert page.locator("figure svg:visible").count() == 60
    assert page.locator("#sets tbody tr").count() == 9
    assert "[2-1]" in page.locator("#sets tr", has_text="no chain exists").inner_text()
    assert page.locator("#checks .good").count() == page.locator("#checks tr").count() == 4
    assert requests == [atlas.as_uri()]


def test_the_reader_can_filter_and_save_a_drawing(atlas, page):
    page.goto(atlas.as_uri())
    shown = page.locator("figure:visible")
    page.select_option("[name=v]", "0")
    assert shown.count() == 16
    page.select_option("[name=la]", "[6,0,2]")
    assert page.inner_text("#shown") == "2 of 60 shown"
    assert page.locator("h3:visible").count() == page.locator("h4:visible").count() == 1
    page.select_option("[name=mja]", "[4-0]")
    assert page.is_visible("#nothing")
    page.click("text=Show all")
    assert shown.count() == 60
    wanted = page.locator("figure code").nth(30).inner_text()
    page.fill("[name=text]", wanted.lower())
    assert shown.count() == 1
    with page.expect_download() as download:
        shown.locator("button").click()
    assert Picture(download.value.path().read_text("utf-8")).chain().id == wanted


def test_the_page_fits_a_phone(atlas, page):
    page.set_viewport_size({"width": 380, "height": 700})
    page.goto(atlas.as_uri())
    assert page.evaluate("document.documentElement.scrollWidth") <= 380


def test_the_pdf_holds_the_sets_the_checks_and_every_chain(run, pdf_text):
    assert run("report", "-K", 3, "-V", "2-4", "-o", "atlas.pdf").returncode == 0
    text = pdf_text("atlas.pdf")
    assert {chain.id in text for chain in chains(1, 3, multiplicity=(2, 4))} == {True}
    assert (text.count("not selected"), text.count("no chain exists")) == (2, 1)
    assert text.count("holds") == 4


def test_a_limited_atlas_says_so_and_claims_no_set_to_be_empty(run, tmp_path):
    assert run("report", "-K", 4, "--limit", 3).returncode == 0
    text = (tmp_path / "atlas.html").read_text("utf-8")
    assert text.count("<figure") == 3
    assert "Only the first 3" in text
    assert "no chain exists" not in text


def test_the_table_of_a_sample_leaves_out_the_many_sets_without_a_drawing(tmp_path, pdf_text):
    for name in ("a.html", "a.pdf"):
        save_atlas(tmp_path / name, 0, 5, sample=1, assur=True)
    for text in ((tmp_path / "a.html").read_text("utf-8"), pdf_text(tmp_path / "a.pdf")):
        assert "The other 52 joint sets" in text
        assert "none here" not in text
        assert "with the groups of each" in text


def test_fractionated_chains_beyond_the_theorems_bounds_are_shown(tmp_path):
    summary = save_atlas(tmp_path / "a.html", 3, 2, fractionated=True)
    assert summary.chains == 16
    assert {check.passed for check in summary.checks} == {True}


def test_a_failed_check_is_shown_and_fails_the_command(run, tmp_path, monkeypatch):
    twice = [*chains(1, 1), *chains(1, 1)]
    monkeypatch.setattr(atlas_contents, "_first", lambda *_: (twice, True))
    assert run("report", "-K", 1).returncode == 1
    assert "FAILS" in (tmp_path / "atlas.html").read_text("utf-8")


@pytest.mark.parametrize(
    ("arguments", "status", "words"),
    [
        ("-K 9", 2, "up to 10,000 drawings"),
        ("-K 3 --limit 0", 2, "from 1 to 10,000"),
        ("-K 9 -o missing/atlas.html", 2, "Create its folder"),
        ("-K 3 -o atlas.docx", 2, ".html or .pdf"),
        ("-K 3 --mja 2-1", 1, "No chain"),
    ],
)
def test_a_refusal_leaves_the_old_atlas_alone(run, tmp_path, arguments, status, words):
    (tmp_path / "atlas.html").write_text("old", "utf-8")
    result = run("report", *arguments.split())
    assert result.returncode == status
    assert words in result.stderr
    assert [path.read_text("utf-8") for path in tmp_path.iterdir()] == ["old"]
