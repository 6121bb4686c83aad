import shutil
from pathlib import Path

import pytest
from playwright.sync_api import expect, sync_playwright

CHROMIUM = shutil.which("chromium") or shutil.which("chromium-browser")
FLAGS = [
    *["--disable-gpu", "--disable-quic", "--no-first-run", "--disable-sync"],
    *["--disable-background-networking", "--disable-component-update"],
]

pytestmark = pytest.mark.skipif(not CHROMIUM, reason="no chromium on PATH")


@pytest.fixture(scope="module")
def browser():
    expect.set_options(timeout=30_000)
    with sync_playwright() as playwright:
        yield playwright.chromium.launch(executable_path=CHROMIUM, args=FLAGS)


@pytest.fixture
def page(browser, server):
    """Fails a test whose page has a script error or asks another server for anything."""
    faults, home = [], str(server.base_url)
    with browser.new_context(base_url=home) as context:
        page = context.new_page()
        page.on("pageerror", faults.append)
        page.on("console", lambda message: "Content Security" in message.text and faults.append(message.text))
        page.on("request", lambda request: home in request.url or faults.append(request.url))
        page.goto("/")
        yield page
    assert faults == []


def paste(page, text):
    page.get_by_label("Paste an old text").fill(text)
    page.get_by_role("button", name="Normalize").click()


def download(page, name):
    with page.expect_download() as started:
        page.get_by_role("button", name=name, exact=True).click()
    return started.value.suggested_filename, Path(started.value.path()).read_text("utf-8")


def test_a_pick_reaches_the_download_and_the_exception_list(page, cli):
    text = "Sie kamen zu ſammen / bey der Thuͤr / vnd wider zur Thuͤr hinaus."
    paste(page, text)
    expect(page.locator(".original")).to_have_text(text)
    expect(page.locator(".modern .changed").first).to_have_text("zusammen")
    page.locator(".modern").get_by_text("Tür").first.click()
    expect(page.locator(".candidate").first).to_contain_text("th → t")
    page.get_by_label("Another form").fill("Pforte")
    page.keyboard.press("Enter")
    expect(page.locator(".modern .corrected")).to_have_text(["Pforte", "Pforte"])
    name, modern = download(page, "Download")
    assert (name, modern.count("Pforte")) == ("text.modern.txt", 2)
    name, exceptions = download(page, "Exception list")
    Path(name).write_text(exceptions, "utf-8")
    assert cli("normalize", "--exceptions", name, stdin=text) == modern


def test_a_pick_for_one_place_is_only_a_comment_in_the_list(page):
    paste(page, "bey vns vnd bey euch")
    page.locator(".original").get_by_text("bey").last.click()
    page.get_by_label("Apply to all 2 places").uncheck()
    page.get_by_role("button", name="as printed").click()
    assert download(page, "Download")[1] == "bei uns und bey euch"
    assert download(page, "Exception list")[1].endswith("# bey\tbey\n")


ODD = (
    "Der Hund ſah die zwrgel-Qwx / die zwrgel-Qwx vnd die zwrgel-Qwx. "
    "Da kam ein qwrtzlich Kind mit qwrtzlichen Augen."
)


def correct(page, old, form):
    page.locator("#agenda").get_by_text(f"{old} →").click()
    page.keyboard.press("e")
    page.get_by_label("Your own form").fill(form)
    page.keyboard.press("Enter")
    expect(page.locator("#lesson")).to_contain_text(f"{old} → {form}")


def test_doubts_are_answered_by_one_key_and_a_correction_teaches(page):
    paste(page, ODD)
    heading = page.locator("#question-heading")
    page.locator("#agenda").get_by_text("zwrgel-Qwx").click()
    expect(page.locator("#contexts li")).to_have_count(3)
    page.keyboard.press("s")
    expect(page.locator("#agenda li").last).to_contain_text("zwrgel-Qwx")
    page.locator("#agenda").get_by_text("zwrgel-Qwx").click()
    page.keyboard.press("Enter")
    expect(page.locator(".modern .accepted")).to_have_count(3)
    page.keyboard.press("u")
    expect(heading).to_contain_text("zwrgel-Qwx")
    expect(page.locator(".modern .accepted")).to_have_count(0)
    correct(page, "qwrtzlich", "herzlich")
    expect(page.locator("#lesson")).to_contain_text("1 like word is offered again")
    expect(page.locator("#question-note")).to_contain_text("like qwrtzlich → herzlich")
    page.keyboard.press("1")
    expect(page.locator(".modern .corrected")).to_have_text(["herzlich", "herzlichen"])


def test_work_survives_a_reload_and_goes_through_a_file(page, cli):
    text = "Sie kamen zu ſammen. " + "Er iſt bey vns. " * 4 + ODD
    paste(page, text)
    correct(page, "zwrgel-Qwx", "Katze")
    for old, form, place in (("bey", "mit", 2), ("zu ſammen", "heim", 0)):
        page.locator(".original").get_by_text(old).nth(place).click()
        page.evaluate("document.getElementById('everywhere').checked = false")
        page.get_by_label("Another form").fill(form)
        page.keyboard.press("Enter")
    corrected = ["heim", "mit", "Katze", "Katze", "Katze"]
    expect(page.locator(".modern .corrected")).to_have_text(corrected)
    modern = download(page, "Download")[1]
    assert modern.startswith(
        "Sie kamen heim. Er ist bei uns. Er ist bei uns. Er ist mit uns. Er ist bei uns."
    )
    page.reload()
    expect(page.locator(".modern .corrected")).to_have_text(corrected)
    name, work = download(page, "Save corrections")
    Path(name).write_text(work, "utf-8")
    assert cli("normalize", "--corrections", name, stdin=text) == modern

    paste(page, "Ein ander Text")
    expect(page.locator("#shelved")).to_contain_text("5 places decided")
    page.locator("#work-file").set_input_files(name)
    expect(page.locator("#download-status")).to_contain_text("belongs to another text")
    page.get_by_role("button", name="Continue").click()
    expect(page.locator(".modern .corrected")).to_have_text(corrected)

    drop(page, "revised.txt", "Ein ander Text")
    expect(page.locator(".modern .corrected")).to_have_count(0)
    drop(page, "revised.txt", "\n" + text + " Vnd ſo fort.")
    expect(page.locator(".original").last).to_have_text("Vnd ſo fort.")
    drop(page, name, work)
    expect(page.locator(".modern .corrected")).to_have_text(corrected)


def test_names_and_foreign_words_are_shown_as_such(page):
    paste(page, "<TEI><text><p>Da ſprach <persName>Zwrgl</persName>: <foreign>qwx</foreign></p></text></TEI>")
    expect(page.locator(".modern .name")).to_have_text("Zwrgl")
    expect(page.locator(".modern .foreign")).to_have_text("qwx")
    expect(page.locator("#doubts")).to_be_hidden()


@pytest.mark.parametrize("width", [1200, 800])
def test_lines_stay_level(page, width):
    paste(page, "Vnndt ſeyndt offt auff Mitter-\nnacht\nkommen / " * 3 + "vnndt auff dem Thuͤrlein offt " * 30)
    expect(page.locator(".original .word")).to_have_count(168)
    page.set_viewport_size({"width": width, "height": 700})
    page.evaluate(
        "document.fonts.ready.then(() => new Promise((go) => requestAnimationFrame(() => setTimeout(go))))"
    )
    tops = "(words) => words.map((word) => Math.round(word.getClientRects()[0].top))"
    original, modern = (page.locator(f".{side} .word").evaluate_all(tops) for side in ("original", "modern"))
    assert original == pytest.approx(modern, abs=3)
    assert len(set(modern)) > 12


def test_the_keyboard_is_enough(page):
    page.get_by_label("Paste an old text").focus()
    page.keyboard.type("Er gieng bey mir")
    page.keyboard.press("Control+Enter")
    expect(page.locator(".modern")).to_have_text("Er ging bei mir")
    for _ in range(10):
        page.keyboard.press("Tab")
        if page.locator(".word:focus").count():
            break
    for key in ("ArrowRight", "Enter", "Shift+Tab", "Escape", "Enter", "ArrowDown"):
        page.keyboard.press(key)
    picked = page.locator(".candidate:focus .form").inner_text()
    page.keyboard.press("Enter")
    expect(page.locator(".word.corrected:focus")).to_have_text(picked)
    assert picked != "bei"


def test_markup_stays_text(page):
    text = '<html><img src=x onerror="document.title=1"><script>document.title=1</script> bey'
    paste(page, text)
    expect(page.locator(".original")).to_have_text(text)
    page.get_by_role("searchbox").fill("blieb")
    page.keyboard.press("Enter")
    expect(page.locator("#lines li")).to_contain_text("<b>blieb</b>")
    assert (page.locator("main :is(img, script, b)").count(), page.title()) == (0, "canon-fst")


def test_the_superscript_e_stands_over_its_letter(page):
    """Where no font has it, it is a box with a width of its own."""
    paste(page, "Die Thuͤr vnd die Thur")
    expect(page.locator(".original .word")).to_have_count(5)
    page.evaluate("document.fonts.ready")
    marked, plain = (page.locator(".original .word").nth(at).bounding_box()["width"] for at in (1, 4))
    # The u under the mark comes from our font, and may be narrower than the system's.
    assert 0.85 * plain < marked < plain + 2


def drop(page, name, content):
    script = (
        "([name, text]) => { const d = new DataTransfer(); d.items.add(new File([text], name)); return d }"
    )
    page.dispatch_event("textarea", "drop", {"dataTransfer": page.evaluate_handle(script, [name, content])})


def test_a_dropped_file_is_shown_in_parts_and_comes_back_in_its_format(page):
    drop(page, "<b>.xml", "<TEI><text>")
    expect(page.locator("#status")).to_contain_text("<b>.xml:1: malformed XML")
    drop(page, "book.xml", "<TEI><text>" + "<p>Ein Theil.</p>" * 600 + "<p>Die Freyheit</p></text></TEI>")
    page.get_by_role("button", name="Next", exact=True).click()
    expect(page.locator(".modern").last).to_have_text("Die Freiheit")
    page.get_by_label("Format").select_option("tei-choice")
    name, content = download(page, "Download")
    assert (name, content.count("<choice>")) == ("book.modern.xml", 601)


def test_search_with_a_chart_fits_a_phone(page):
    page.set_viewport_size({"width": 340, "height": 700})
    page.get_by_role("button", name="Example").click()
    page.get_by_role("searchbox").fill("Teil")
    page.keyboard.press("Enter")
    expect(page.locator("#lines mark")).to_have_text(["Theyl", "Theil", "Theil", "Theil", "Teil"])
    expect(page.locator("#chart .key")).to_have_text(["theil 3", "theyl 1", "teil 1"])
    expect(page.locator("#chart rect")).to_have_count(4)
    expect(page.locator(".modern").first).to_be_visible()
    assert page.evaluate("document.documentElement.scrollWidth") <= 340


def test_the_api_can_be_tried_from_its_documentation(page):
    page.get_by_role("link", name="API").click()
    for route, expected in (("POST /api/normalize", "Ich ging bei der Tür"), ("GET /api/search", "Theyl")):
        section = page.locator("details", has_text=route)
        section.locator("summary").click()
        section.get_by_role("button", name="Send").click()
        expect(section.locator("pre")).to_contain_text(expected)


def test_search_offers_the_nearest_words_and_takes_filters(page):
    page.get_by_role("searchbox").fill("Teik")
    page.keyboard.press("Enter")
    page.get_by_role("button", name="Teil (5)").click()
    expect(page.locator("#lines mark")).to_have_count(5)
    page.locator("#since").fill("1700")
    page.get_by_label("In files").fill("*brief*")
    page.keyboard.press("Enter")
    expect(page.locator("#lines mark")).to_have_text(["Theil", "Theil"])
