"""A headless browser with no network, for the tests of the reports."""

import os
import shutil

import pytest
from selenium import webdriver
from selenium.common import TimeoutException
from selenium.webdriver import ActionChains
from selenium.webdriver.support.wait import WebDriverWait

WINDOW = 1300, 1100


def headless_browser():
    if not (shutil.which("chromedriver") or os.environ.get("CI")):
        pytest.skip("needs chromium and chromedriver on the path")
    options = webdriver.ChromeOptions()
    options.binary_location = shutil.which("chromium") or ""
    for flag in (
        "headless",
        "window-size={},{}".format(*WINDOW),
        "enable-unsafe-swiftshader",
        # The 3D views are drawn in software, which these two make almost twice as fast.
        "webgl-antialiasing-mode=none",
        "disable-gpu-compositing",
        "disable-background-networking",
        "disable-component-update",
        "disable-dev-shm-usage",
        # Headless, it claims to have no mouse, and Plotly then handles a drag in another way.
        "blink-settings=primaryHoverType=2,availableHoverTypes=2,"
        "primaryPointerType=4,availablePointerTypes=4",
        "host-resolver-rules=MAP * ~NOTFOUND",
    ):
        options.add_argument(f"--{flag}")
    if os.geteuid() == 0:
        options.add_argument("--no-sandbox")
    options.set_capability("goog:loggingPrefs", {"browser": "SEVERE"})
    with webdriver.Chrome(options, webdriver.ChromeService(shutil.which("chromedriver"))) as driver:
        yield driver


def visit_and_go_back(browser, address):
    """Open another page, and press Back."""
    browser.get(address)
    # A small page can finish loading before the browser has entered it in the history. Until then
    # the history cannot be read, and the driver reports that as a time-out.
    WebDriverWait(browser, 30, 0.05, ignored_exceptions=[TimeoutException]).until(
        lambda _: browser.execute_cdp_cmd("Page.getNavigationHistory", {})
    )
    browser.back()


def drag(browser, name, start, *moves, pause=0.0):
    """Press the mouse this far right of an element's centre, move it in steps, and let go."""
    element = browser.find_element("id", name)
    browser.execute_script("arguments[0].scrollIntoView({block: 'center'})", element)
    mouse = ActionChains(browser, duration=20).move_to_element_with_offset(element, start, 0)
    mouse.click_and_hold()
    for across in moves:
        mouse.move_by_offset(across, 3).pause(pause)
    mouse.release().perform()


def eye(browser, name):
    """Where the camera of a 3D view really is, which its `layout` need not say."""
    script = f"return Object.values({name}._fullLayout.scene._scene.getCamera().eye)"
    return browser.execute_script(script)
