"""The page, in headless Chromium. Each state leaves a screenshot in its test's folder; see --basetemp."""

import json
import os
import re
import shutil
import zipfile
from pathlib import Path
from urllib.parse import parse_qs, urlsplit

import pytest
from checked_models import tie
from frames import EXAMPLES
from playwright.sync_api import Error, expect, sync_playwright
from served import PATIENCE_S, SHED, serving

import timbertruss as tt
from timbertruss.design.sizing import sizing_of

TOKEN = "a-secret-of-some-length"
SHED_QUERY = "?span_m=8&height_m=2.4&spacing_m=3&snow_ground_kN_m2=2&segments=2&width_mm=140"
MARKUP = "<img src=x onerror=alert(1)>&amp;"


@pytest.fixture(scope="module")
def browser():
    names = ("chromium", "chromium-browser", "google-chrome")
    on_the_path = next(filter(None, map(shutil.which, names)), None)
    expect.set_options(timeout=1000 * PATIENCE_S)
    with sync_playwright() as playwright:
        try:
            launched = playwright.chromium.launch(executable_path=on_the_path)
        except Error as error:
            if os.environ.get("TIMBERTRUSS_NEEDS_BROWSER"):
                raise
            advice = "install Chromium, or run: playwright install chromium"
            pytest.skip(f"no browser ({error.message.splitlines()[0]}); {advice}")
        yield launched
        launched.close()


@pytest.fixture(scope="module")
def url(browser):
    with serving("--token", TOKEN) as server:
        yield server.url


class Visit:
    """A user at the page. No script may fail or raise a dialog, and nothing may come from elsewhere."""

    def __init__(self, page, url, folder):
        self.page = page
        self.url = url
        self.folder = folder
        self.faults = []
        page.set_default_timeout(1000 * PATIENCE_S)
        page.on("pageerror", self.faults.append)
        page.on("dialog", lambda dialog: (self.faults.append(dialog), dialog.dismiss()))
        page.on("console", lambda line: "Content Security" in line.text and self.faults.append(line.text))
        ours = (url, f"blob:{url}", "data:")
        page.on("request", lambda asked: asked.url.startswith(ours) or self.faults.append(asked.url))

    def __call__(self, selector):
        return self.page.locator(selector)

    def enter(self, query=""):
        self.page.goto(self.url + query)
        self.page.get_by_label("token").fill(TOKEN)
        self.page.keyboard.press("Enter")

    def reaches(self, state):
        expect(self("#results")).to_have_attribute("data-state", state)

    def picture(self, name):
        self.page.screenshot(path=self.folder / f"{name}.png", full_page=not self("#joint").is_visible())

    def download(self, button):
        with self.page.expect_download() as started:
            self.page.get_by_role("button", name=button, exact=True).click()
        file = self.folder / started.value.suggested_filename
        started.value.save_as(file)
        return file

    def open(self, file):
        with self.page.expect_file_chooser() as chooser:
            self.page.get_by_role("button", name="Open a model file").click()
        chooser.value.set_files(file)

    def figure(self, selector):
        return float(re.search(r"\d+\.?\d*", self(selector).inner_text().replace("\u202f", ""))[0])

    def tab_to(self, selector):
        for _ in range(40):
            self.page.keyboard.press("Tab")
            if self(selector).first.evaluate("element => element === document.activeElement"):
                return
        pytest.fail(f"the keyboard does not reach {selector}")

    def fits(self):
        return self.page.evaluate("document.documentElement.scrollWidth <= innerWidth")


@pytest.fixture
def visit(browser, url, tmp_path):
    with browser.new_context(viewport={"width": 1360, "height": 900}) as context:
        found = Visit(context.new_page(), url, tmp_path)
        yield found
    assert found.faults == []


def require_shown(visit, model):
    sizing = sizing_of(model)
    assert visit.figure("#mass") == round(sizing.quantities.mass_kg)
    assert visit.figure("#cost") == round(sizing.quantities.cost)
    assert visit.figure("#utilisation") == round(tt.check(model).max_utilisation, 3)
    expect(visit(".member")).to_have_count(len(sizing.model.members))


def test_from_a_shape_to_a_target_beta_and_its_files(visit):
    page = visit.page
    visit.enter("?shape=parallel")
    expect(visit("#headline")).to_have_text("✓ PASSES Eurocode 5")
    expect(visit("#height_m")).to_have_attribute("placeholder", re.compile(r"auto: \d"))
    expect(visit("#loads")).to_contain_text("There is no wind")
    visit.picture("1-start")

    page.get_by_role("radio", name="triangular").check()
    page.get_by_text("Web, timber, roof and wind").click()
    typed = {"span_m": "8", "height_m": "2,4", "spacing_m": "8", "snow_ground_kN_m2": "2"}
    for key, text in (typed | {"segments": "2", "width_mm": "140"}).items():
        visit(f"#{key}").fill(text)
    page.get_by_label("Code", exact=True).select_option("SIA 265")
    expect(visit("#headline")).to_have_text(re.compile("✓ PASSES SIA 265"))
    visit.reaches("ready")
    model = SHED.replace(code="SIA265", truss=SHED.truss.replace(spacing_m=8, bearing_length_mm=None))
    require_shown(visit, model)

    expect(visit("#beta-range")).to_have_text(re.compile(r"\d\.\d to \d\.\d over"))
    assessed = tt.assess(model)
    expect(visit("#beta")).to_have_text(f"β = {assessed.beta:.2f}")
    expect(visit("#beta-interval")).to_have_text(
        "95 % interval {:.2f} to {:.2f}".format(*assessed.beta_interval)
    )
    visit.picture("2-beta")

    page.get_by_role("button", name="Joint B0,").click()
    expect(visit("#joint img")).to_have_js_property("complete", True)
    assert visit("#joint img").evaluate("image => image.naturalWidth") > 0
    at_the_heel = [check for check in tt.check(model).checks if check.node == "B0" and check.kind != "member"]
    expect(visit("#joint tbody tr")).to_have_count(len(at_the_heel))
    expect(visit("#joint tbody tr").first).to_contain_text(f"{at_the_heel[0].utilisation:.3f} ✓")
    visit.picture("3-joint")
    page.get_by_role("button", name="Close").click()

    assert tt.size(tt.load(visit.download("Inputs"))).members == tt.size(model).members
    code_cost = visit.figure("#cost")
    visit("#target_beta").fill("4")
    page.get_by_role("button", name="Design to this β").click()
    expect(visit("#target-progress")).to_be_visible()
    expect(visit("#get-shop")).to_be_disabled()
    visit.picture("4-searching")
    expect(visit("#target-outcome")).to_contain_text("✓ β = 4 is reached")
    expect(visit("#status")).to_contain_text("✓ β = 4 is reached")
    assert visit.figure("#beta") >= 4
    ratio = re.search(r"costs (\S+) times", visit("#target-outcome").inner_text())[1]
    assert visit.figure("#cost") / code_cost == pytest.approx(float(ratio), abs=0.007)
    expect(visit("#reasons")).to_contain_text("sideways")
    assert parse_qs(urlsplit(page.url).query)["target_beta"] == ["4"]

    designed = tt.load(visit.download("Sized model"))
    assert designed.members != tt.size(model).members
    assert visit.figure("#utilisation") == round(tt.check(designed).max_utilisation, 3)
    report = visit.download("Report").read_text(encoding="utf-8")
    assert "PASSES SIA 265" in report
    assert visit("#beta-interval").inner_text().removeprefix("95 % interval ") in report
    assert f"{visit.figure('#utilisation'):.3f}" in report
    assert {"drawings.pdf", "timbers.btlx"} < set(zipfile.ZipFile(visit.download("Shop files")).namelist())
    visit.picture("5-target")

    page.get_by_role("button", name="Back to the code's design").click()
    expect(page).not_to_have_url(re.compile("target_beta"))
    page.goto(page.url)
    visit.reaches("ready")
    require_shown(visit, model)


def test_errors_stand_beside_their_fields_and_no_old_result_beside_them(visit):
    page = visit.page
    page.goto(visit.url)
    page.get_by_label("token").fill("wrong")
    page.keyboard.press("Enter")
    expect(visit("#token")).to_have_accessible_description(re.compile("not the token"))
    visit.picture("1-token")
    visit.enter(SHED_QUERY)
    visit.reaches("ready")
    for key, text, cause in [
        ("span_m", "-3", "greater than"),
        ("span_m", "1,200", "must be a valid number"),
        ("snow_ground_kN_m2", "", "give a value"),
        ("height_m", "9", "“Height” must not exceed “Span”"),
    ]:
        right = visit(f"#{key}").input_value()
        visit(f"#{key}").fill(text)
        expect(visit(f"#{key}")).to_have_accessible_description(re.compile(cause))
        expect(visit(".field-error")).to_have_count(1)
        expect(visit("#design")).to_be_hidden()
        visit.picture("2-error")
        visit(f"#{key}").fill(right)
    visit.reaches("ready")

    visit("#target_beta").fill("9")
    page.keyboard.press("Enter")
    expect(visit("#target_beta")).to_have_accessible_description(re.compile("from 1 to 6"))
    visit.picture("3-wrong-target")
    visit("#target_beta").fill("5.9")
    with page.expect_response(re.compile("v1/jobs/size")) as started:
        page.keyboard.press("Enter")
    job = f"{visit.url}v1/jobs/{started.value.json()['id']}"
    with page.expect_response(lambda reply: (reply.url, reply.request.method) == (job, "DELETE")):
        page.get_by_role("button", name="Cancel").click()
    assert page.request.get(job, headers={"Authorization": f"Bearer {TOKEN}"}).json()["state"] == "cancelled"

    page.goto(f"{visit.url}?spann_m=3")
    expect(visit("#error")).to_contain_text("“spann_m”, which is no input")
    page.goto(f"{visit.url}#model=%7B%22code")
    expect(visit("#error")).to_contain_text("cut short")


def test_files_are_opened_and_shared_whole_and_their_names_stay_text(visit, tmp_path):
    page = visit.page
    visit.enter(SHED_QUERY)
    visit.reaches("ready")
    visit.open(EXAMPLES / "duopitch.toml")
    expect(visit("#span_m")).to_have_value("16")
    visit("#spacing_m").fill("5")
    expect(page).to_have_url(re.compile("spacing_m%22%3A5"))
    page.go_back()
    expect(visit("#spacing_m")).not_to_have_value("5")
    page.go_forward()
    page.reload()
    expect(visit("#headline")).to_contain_text("SIA 265")
    model = tt.load(EXAMPLES / "duopitch.toml")
    require_shown(visit, model.replace(truss=model.truss.replace(spacing_m=5)))
    visit.picture("1-truss-file")

    (tmp_path / "slip.toml").write_text("[truss]\nspan_m = 16,5")
    visit.open(tmp_path / "slip.toml")
    expect(visit("#file-error")).to_have_text(
        re.compile("slip.toml was not opened as a model.*decimals with a point")
    )
    expect(visit("#design")).to_be_visible()

    text = json.dumps(tie("EC5", 900, title=MARKUP).to_dict())
    for name in ("A", "m", "design"):
        text = text.replace(f'"{name}"', json.dumps(name + MARKUP))
    file = Path(tmp_path, "&lt;b&gt;.json")
    file.write_text(text)
    visit.open(file)
    expect(visit("#headline")).to_have_text("✗ FAILS Eurocode 5")
    expect(visit("#file-name")).to_have_text(file.name)
    expect(visit("#governing")).to_contain_text(MARKUP)
    expect(visit(".joint.fails").first).to_contain_text("✗")
    expect(visit(".member .stripes")).to_have_count(1)
    visit.picture("2-fails")
    page.get_by_role("button", name=f"Joint A{MARKUP}").click()
    expect(visit("#joint tbody tr").first).to_contain_text(f"m{MARKUP} at A{MARKUP}")
    assert visit("#joint img").evaluate("image => image.decode().then(() => image.naturalWidth)") > 0
    visit.picture("3-joint")
    expect(visit("img[onerror]")).to_have_count(0)


def test_by_keyboard_on_a_narrow_screen(visit):
    keyboard = visit.page.keyboard
    visit.page.set_viewport_size({"width": 320, "height": 640})
    visit.enter(SHED_QUERY)
    visit.reaches("ready")
    light = visit.figure("#mass")
    visit.tab_to("[name=shape]:checked")
    keyboard.press("ArrowRight")
    visit.tab_to("#span_m")
    keyboard.press("ArrowUp")
    expect(visit("#span_m")).to_have_value("9")
    visit.reaches("ready")
    assert "shape=parallel&span_m=9" in visit.page.url
    assert visit.figure("#mass") > light
    expect(visit("#status")).to_be_in_viewport()
    visit.tab_to(".joint")
    keyboard.press("Enter")
    expect(visit("#joint img")).to_be_visible()
    visit.picture("1-joint")
    keyboard.press("Escape")
    expect(visit(".joint").first).to_be_focused()
    visit.tab_to("#get-model")
    with visit.page.expect_download():
        keyboard.press("Enter")
    visit.tab_to("#members summary")
    keyboard.press("Enter")
    expect(visit("#members tbody tr")).to_have_count(visit(".member").count())
    assert visit.fits()
    visit.picture("2-narrow")
