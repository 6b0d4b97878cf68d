"""The manual inside the console, and each page's link to it."""

import asyncio
import http.client
import sys
from contextlib import ExitStack, closing

import pytest
from playwright.sync_api import expect

from immersive.console import manual_site, pages
from immersive.console.access import Access
from immersive.console.acting import Actor
from immersive.console.manual_site import ManualSite
from immersive.console.rights import route_of
from tests.console.bench import Console, open_browser, ready
from tests.manual import DOCS, PAGES, anchors

PASSPHRASE = "four quiet forest trails"


@pytest.mark.parametrize("path", [*pages._PAGES, *pages._OTHER_HELP])
def test_every_page_has_help_that_leads_to_a_page_and_a_heading(path):
    topic = pages._OTHER_HELP.get(path) or pages._PAGES[path].help_topic
    name, _, anchor = topic.partition("#")
    assert DOCS / name in PAGES and (not anchor or anchor in anchors(DOCS / name)), topic


def test_help_needs_no_right_and_opens_at_a_locked_console():
    access = Access()
    access.set_account("Ann Lee", PASSPHRASE)
    access.set_lock(10)
    visitor = access.visitor(access.sign_in("Ann Lee", PASSPHRASE, "127.0.0.1"))
    access.lock(visitor)
    actor = Actor(access, None, visitor, route_of("/help/guide/safety.html"))
    assert actor.is_shut_out
    actor.require(actor.route.right)


def test_a_build_that_fails_says_why_and_is_tried_again(monkeypatch, caplog):
    monkeypatch.setattr(manual_site, "_PATIENCE", None)

    async def twice(site):
        for reason in ("No <space>.", "Still none."):
            monkeypatch.setattr(
                manual_site, "_BUILD", [sys.executable, "-c", f"raise SystemExit({reason!r})"]
            )
            answers.append(await site.file("index.html"))

    answers = []
    asyncio.run(twice(ManualSite()))
    assert [each.status_code for each in answers] == [503, 503]
    assert b"No &lt;space&gt;." in answers[0].body and b"Still none." in answers[1].body


def test_a_build_that_hangs_holds_nothing_up_and_is_ended(monkeypatch, caplog):
    monkeypatch.setattr(manual_site, "_BUILD", [sys.executable, "-c", "import time; time.sleep(600)"])
    monkeypatch.setattr(manual_site, "_LONGEST_BUILD", 0.5)
    monkeypatch.setattr(manual_site, "_PATIENCE", None)

    async def meanwhile():
        asking, turns = asyncio.create_task(ManualSite().file("index.html")), 0
        while not asking.done():
            await asyncio.sleep(0)
            turns += 1
        return asking.result().status_code, turns

    status, turns = asyncio.run(meanwhile())
    assert status == 503 and turns > 50


def test_a_slow_build_is_started_once_and_the_page_says_so_meanwhile(monkeypatch, tmp_path):
    (front := tmp_path / "index.html").touch()
    builds = []

    async def built_files():
        builds.append(asyncio.Event())
        await builds[0].wait()
        return {"index.html": front}

    async def ask_thrice(site):
        early = [await site.file("index.html") for _ in range(2)]
        builds[0].set()
        await asyncio.sleep(0)
        return *early, await site.file("index.html")

    monkeypatch.setattr(manual_site, "_built_files", built_files)
    monkeypatch.setattr(manual_site, "_PATIENCE", 0.01)
    first, second, third = asyncio.run(ask_thrice(ManualSite()))
    assert b"being prepared" in first.body and second.status_code == 202
    assert third.path == front and len(builds) == 1


def status_of(console, path, cookie=""):
    """The path goes as it is, where a browser would tidy it."""
    with closing(http.client.HTTPConnection("127.0.0.1", console.port)) as connection:
        connection.request("GET", path, headers={"Cookie": cookie})
        return connection.getresponse().status


def test_help_opens_in_another_tab_is_searched_and_leaves_the_stop_its_place(need, data_folder):
    need("chromium")
    with ExitStack() as stack:
        console = Console(stack, data_folder, "--no-station")
        page, faults = open_browser(stack, (768, 1024))
        page.goto(console.link)
        ready(page)
        link, stop = page.locator("nav").get_by_role("link", name="Help"), page.locator(".stop-place")
        for width in (768, 820, 1024, 1180, 1280):
            page.set_viewport_size({"width": width, "height": 1024})
            help_box, stop_box = link.bounding_box(), stop.bounding_box()
            assert stop_box["y"] < 16 and stop_box["x"] - help_box["x"] - help_box["width"] > 44, width
            assert min(help_box["width"], help_box["height"]) >= 44

        with page.context.expect_page() as opened:
            link.click()
        manual = opened.value
        manual.wait_for_url("**/help/guide/console.html*", timeout=120_000)
        manual.locator("h2:target").wait_for(timeout=120_000)
        expect(manual.locator("h2:target")).to_be_in_viewport(timeout=20_000)
        expect(manual.get_by_text("The red Stop is in the console's own tab")).to_be_in_viewport()
        address = manual.url
        manual.close()
        assert page.url == f"{console.address}/"

        # In the first tab, whose faults are watched. The browser logs what the security policy refuses.
        page.on("console", lambda message: message.type != "error" or faults.append(message.text))
        page.goto(address)
        page.locator(".wy-side-nav-search").get_by_role("textbox").fill("treadmill")
        page.keyboard.press("Enter")
        page.locator("#mkdocs-search-results").locator('a[href*="setup/treadmills.html"]').first.click()
        page.wait_for_url("**/help/setup/treadmills.html*")
        assert not faults

        (cookie,) = (f"{each['name']}={each['value']}" for each in page.context.cookies())
        assert status_of(console, "/help/index.html") == 303, "it needs a sign-in"
        assert (data_folder / "console" / "access.json").exists()
        for name in ("../../console/access.json", "..%2f..%2fconsole%2faccess.json", "guide", "a%00b"):
            assert status_of(console, f"/help/{name}", cookie) == 404
        assert status_of(console, f"/help/{data_folder}/console/access.json", cookie) == 404
        page.goto(f"{console.address}/help")
        assert page.url.endswith("/help/index.html")

        page.goto(f"{console.address}/nowhere")
        expect(link).to_have_attribute("href", "/help/guide/troubleshooting.html")
