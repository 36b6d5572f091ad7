"""The report in headless Chromium."""

import os
import shutil

import builders as b
import numpy as np
import pytest
import slab_models
from playwright.sync_api import sync_playwright
from report_models import ODD, P, odd_beam

import intrados

QUIET = ["--disable-background-networking", "--disable-component-update", "--disable-sync"]
QUIET += ["--disable-quic", "--no-first-run"]
WATCH_CAMERA = "void plot.on('plotly_relayout', to => window.eye = to['scene.camera']?.eye || window.eye)"
NO_WEBGL = "HTMLCanvasElement.prototype.getContext = () => null"


def chromium():
    names = filter(None, [os.environ.get("CHROMIUM"), "chromium", "chromium-browser", "google-chrome"])
    if found := next(filter(None, map(shutil.which, names)), None):
        return found
    give_up = pytest.fail if os.environ.get("CI_NEEDS_CHROMIUM") else pytest.skip
    return give_up("there is no Chromium to test the report in: put it on PATH, or set CHROMIUM")


@pytest.fixture(scope="module")
def visit(tmp_path_factory):
    """Opens the report. Every page must end with no error, and no request but for the file itself."""
    executable, errors, requests, opened_files = chromium(), [], [], set()
    address = intrados.report(b.run(odd_beam()), tmp_path_factory.mktemp("report") / "out.html").as_uri()
    with sync_playwright() as playwright:
        browser = playwright.chromium.launch(executable_path=executable, args=QUIET)

        def opened(first="", address=address):
            opened_files.add(address)
            page = browser.new_page(offline=True, viewport={"width": 900, "height": 700})
            page.on("console", lambda message: message.type == "error" and errors.append(message.text))
            page.on("pageerror", lambda error: errors.append(str(error)))
            page.on("request", lambda request: requests.append(request.url))
            page.add_init_script(first)
            page.goto(address)
            return page, lambda: (
                errors,
                {url for url in requests if not url.startswith("data:")} - opened_files,
            )

        yield opened
        browser.close()


def drawn(page):
    """X, Z and colour of the deformed line, as plotly has them."""
    x, z, colour = page.evaluate("(t => [t.x, t.z, t.line.color])(document.getElementById('plot').data[1])")
    found = np.array([x, z, colour], dtype=float)
    return found[:, ~np.isnan(found[0])]


def drag(page, x, y):
    page.mouse.move(x, y)
    page.mouse.down()
    page.mouse.move(x + 40, y, steps=2)
    page.mouse.up()


def eye_after(page, act, reached):
    """Repeats `act` until the camera is as wanted, since what plotly reports of it lags behind."""
    for _ in range(100):
        act()
        page.wait_for_timeout(50)
        if (eye := page.evaluate("window.eye && [eye.x, eye.y, eye.z]")) and reached(eye):
            return eye
    return pytest.fail("the view does not move")


def test_the_view_switches_turns_and_prints_offline(visit):
    page, amiss = visit()
    assert (page.title(), page.inner_text("h1"), page.locator("#odd").count()) == (ODD, ODD, 0)
    assert page.evaluate("[...document.images].every(image => image.naturalWidth > 0)")
    assert page.locator("#plot canvas").first.is_visible()

    page.locator("#plot").scroll_into_view_if_needed()
    box = page.locator("#plot").bounding_box()
    middle = box["x"] + box["width"] / 2, box["y"] + box["height"] / 2
    for step in range(100):
        page.mouse.move(middle[0] + 60 + step % 2, middle[1])
        page.wait_for_timeout(50)
        if page.locator(".hovertext").count():
            break
    assert ODD in page.locator(".hovertext").text_content()

    page.select_option("#state", label=f"{ODD}: {ODD}")
    _, z, _ = drawn(page)
    assert z.min() == pytest.approx(-float(page.input_value("#scale")) * P * b.L**3 / (48 * b.EI), rel=1e-5)
    page.select_option("#value", "My")
    x, _, moment = drawn(page)
    b.assert_close(moment, P / 2 * np.minimum(x, b.L - x), 1e-5)
    assert page.inner_text("#high") == "75 kN·m"

    page.select_option("#state", index=3)
    assert page.inner_text("#shown").startswith("stability: mode 2")
    x, _, size = drawn(page)
    b.assert_close(size, np.abs(np.sin(2 * np.pi * x / b.L)), 5e-3)

    before = page.inner_html("#flat")
    page.evaluate(WATCH_CAMERA)
    turned = eye_after(page, lambda: drag(page, *middle), lambda eye: abs(eye[0]) > 0.1)
    assert page.inner_html("#flat") != before
    eye_after(
        page,
        lambda: page.mouse.wheel(0, -100),
        lambda eye: np.linalg.norm(eye) < 0.95 * np.linalg.norm(turned),
    )
    page.select_option("#state", index=2)
    kept, last = page.evaluate("[plot.layout.scene.camera.eye, eye]")
    assert kept == pytest.approx(last)

    page.emulate_media(media="print")
    assert not page.locator("#plot").is_visible()
    assert page.locator("#flat").is_visible()
    assert page.locator("#flat path").first.bounding_box()["width"] > 400
    assert amiss() == ([], set())


def test_without_webgl_the_view_is_still_drawn(visit):
    page, amiss = visit(NO_WEBGL)
    before = page.inner_html("#flat")
    page.select_option("#state", index=2)
    assert page.locator("#flat").is_visible()
    assert page.inner_html("#flat") != before
    assert amiss() == ([], set())


@pytest.mark.parametrize(("needed", "outcome"), [("", pytest.skip.Exception), ("1", pytest.fail.Exception)])
def test_with_no_chromium_the_test_says_so(monkeypatch, needed, outcome):
    monkeypatch.setenv("PATH", "")
    monkeypatch.setenv("CI_NEEDS_CHROMIUM", needed)
    monkeypatch.delenv("CHROMIUM", raising=False)
    with pytest.raises(outcome, match="no Chromium"):
        chromium()


def test_the_view_has_shells_coloured_by_their_own_forces(visit, tmp_path):
    result = slab_models.solved(slab_models.with_a_cantilever())
    page, amiss = visit(address=intrados.report(result, tmp_path / "slab.html").as_uri())
    read = "(t => [t.x, t.z, t.intensity, t.i.length])(plot.data.find(one => one.type == 'mesh3d'))"
    page.select_option("#value", "Mxx")
    x, z, moment, triangles = page.evaluate(read)
    assert triangles == 2 * 128 + 4
    assert min(z) == pytest.approx(-float(page.input_value("#scale")) * slab_models.SAG, rel=3e-3)
    assert (max(moment), x[np.argmax(moment)]) == pytest.approx((slab_models.MOMENT, 4), rel=3e-3)
    assert page.inner_text("#high").endswith("kN·m/m")
    fills = "new Set([...flat.querySelectorAll('.shells')].map(one => one.getAttribute('fill'))).size"
    assert page.evaluate(fills) > 5

    page.select_option("#value", "My")
    assert (set(page.evaluate(read)[2]), page.evaluate(fills)) == ({0}, 1)
    assert drawn(page)[2].min() == pytest.approx(-14, rel=1e-5)
    assert amiss() == ([], set())
