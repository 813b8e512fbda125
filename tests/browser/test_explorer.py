"""The explorer, driven as a reader would, against values computed here."""

import re

import numpy as np
import pytest

import hcm_lib as hcm

PLOTTED = """name => {
    const columns = Object.entries(Bokeh.documents[0].get_model_by_name(name).data)
    return Object.fromEntries(columns.map(([key, values]) => [key, [...values]]))
}"""
READOUT = "#explorer-card .bk-Div >> text=|γ| ="
MENUS, SLIDERS = "#explorer-card select", "#explorer-card .noUi-handle"


@pytest.fixture
def explorer(book, visit):
    def open_explorer(**options):
        page = visit(book / "notebooks" / "explorer.html", **options)
        page.locator(READOUT).wait_for()
        return page

    return open_explorer


def assert_shows(page, shape, fraction, sigma, solve, **method):
    curves = page.evaluate(PLOTTED, "curves")
    particles = hcm.Particles(6 + 0.5j, fraction, shape, hcm.Gaussian3D(curves["sigma"]))
    t, _, z = solve(particles, 2 + 0.01j, **method).eps.values.T
    expected = {"re_t": t.real, "im_t": t.imag, "re_z": z.real, "im_z": z.imag, "gamma": abs(z / t)}
    at, point = curves["sigma"].index(sigma), page.evaluate(PLOTTED, "point")
    for key, values in expected.items():
        np.testing.assert_allclose(curves[key], values, rtol=2e-7)  # single precision
        assert point[key] == [curves[key][at]]
    readout = page.locator(READOUT).inner_text()
    assert float(readout.split("=")[-1]) == pytest.approx(expected["gamma"][at], abs=5.1e-5)


def test_every_control_moves_the_plot_to_the_librarys_value(explorer):
    page = explorer()
    assert_shows(page, hcm.Spheroid(3), 0.3, 0.5, hcm.bruggeman, tilt="paper")
    before = page.locator("#explorer-card .bk-Figure").last.screenshot()

    alpha, fraction, sigma = page.locator(SLIDERS).all()
    alpha.scroll_into_view_if_needed()
    alpha.hover()
    page.mouse.down()
    page.mouse.move(0, alpha.bounding_box()["y"], steps=5)  # all the way to the left
    page.mouse.up()
    fraction.press("ArrowLeft")
    sigma.press("ArrowRight")
    page.locator(MENUS).first.select_option("Hemispheroid")
    assert_shows(page, hcm.Hemispheroid(0.05), 0.25, 0.55, hcm.bruggeman, tilt="paper")
    assert page.locator("#explorer-card .bk-Figure").last.screenshot() != before

    page.locator(MENUS).first.select_option("Doubly truncated")
    page.locator(MENUS).last.select_option("Maxwell Garnett")
    shape = hcm.DoublyTruncatedSpheroid(0.05, 0.1)
    assert_shows(page, shape, 0.25, 0.55, hcm.maxwell_garnett, local_field="paper")

    caution = page.locator("#explorer-card .bk-Div").get_by_text("only up to")
    assert caution.count() == 0
    fraction.press("End")
    caution.wait_for()


def test_the_page_names_its_method_and_holds_under_3_mb_of_data(explorer):
    page = explorer()
    text = page.locator("#explorer-card").inner_text()
    assert 'tilt="paper"' in text
    assert 'local_field="paper"' in text
    (data,) = [
        code for code in page.locator("#explorer-card script").all_text_contents() if '"name":"table"' in code
    ]
    assert len(data.encode()) < 3e6


def test_it_fits_a_phone_in_the_dark_theme(explorer):
    page = explorer(width=390, theme="dark")
    parts = page.locator(f"#explorer-card .bk-Figure, {MENUS}, {SLIDERS}").all()
    assert len(parts) == 8
    for box in (part.bounding_box() for part in parts):
        assert 0 <= box["x"] < box["x"] + box["width"] <= 390
    assert all(plot.bounding_box()["width"] > 280 for plot in page.locator("#explorer-card .bk-Figure").all())
    for part in (page.locator(READOUT), *page.locator(MENUS).all()):
        colour = part.evaluate("element => getComputedStyle(element).color")
        assert max(map(int, re.findall(r"\d+", colour))) < 80  # dark text, on the white card
    ground = page.locator("#explorer-card").evaluate("card => getComputedStyle(card).backgroundColor")
    assert ground == "rgb(255, 255, 255)"
