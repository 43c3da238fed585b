"""The report's 3D view under a finger, the keyboard, the wheel and the button Back."""

import numpy as np
import pytest
from chromium import eye, visit_and_go_back
from selenium.webdriver import ActionChains, Keys
from selenium.webdriver.common.actions.wheel_input import ScrollOrigin
from selenium.webdriver.support.select import Select
from selenium.webdriver.support.wait import WebDriverWait


@pytest.fixture
def page(browser, small_campaign):
    browser.get((small_campaign / "results/report.html").as_uri())
    soon(browser, lambda: browser.find_element("id", "cluster").get_attribute("tabindex") == "0")
    return browser


def soon(browser, condition):
    WebDriverWait(browser, 30, 0.05).until(lambda _: condition())


def in_view(browser, name):
    element = browser.find_element("id", name)
    browser.execute_script("arguments[0].scrollIntoView({block: 'center'})", element)
    return element


def swipe(browser, name, right, down):
    """Move a finger from the centre of an element, and lift it."""
    box = browser.execute_script(
        "return arguments[0].getBoundingClientRect()", in_view(browser, name)
    )
    centre = np.array([box["x"] + box["width"] / 2, box["y"] + box["height"] / 2])
    places = [centre + share * np.array([right, down]) for share in np.linspace(0, 1, 5)]
    touches = [[{"x": x, "y": y}] for x, y in places] + [[]]
    for kind, points in zip(["Start", *["Move"] * 4, "End"], touches, strict=True):
        event = {"type": f"touch{kind}", "touchPoints": points}
        browser.execute_cdp_cmd("Input.dispatchTouchEvent", event)


def test_a_finger_turns_the_view_for_good_and_scrolls_past_the_curve(page):
    first, slider = eye(page, "cluster"), page.find_element("id", "slider")
    swipe(page, "cluster", 80, 0)
    soon(page, lambda: eye(page, "cluster") != pytest.approx(first, abs=0.4))
    swipe(page, "curve", 3, -100)
    assert slider.get_attribute("value") == "0"
    swipe(page, "curve", 60, 0)
    soon(page, lambda: slider.get_attribute("value") != "0")
    assert eye(page, "cluster") != pytest.approx(first, abs=0.4)


def test_the_keyboard_turns_the_view_the_wheel_zooms_or_scrolls_and_a_button_resets(page):
    first, view = eye(page, "cluster"), in_view(page, "cluster")
    view.send_keys(*[Keys.LEFT] * 3)
    soon(page, lambda: eye(page, "cluster") != pytest.approx(first, abs=0.2))
    over_view = ScrollOrigin.from_element(view)
    zoom = ActionChains(page).key_down(Keys.CONTROL).scroll_from_origin(over_view, 0, -100)
    zoom.key_up(Keys.CONTROL).perform()
    soon(page, lambda: np.linalg.norm(eye(page, "cluster")) < 0.9 * np.linalg.norm(first))
    height = page.execute_script("return scrollY")
    ActionChains(page).scroll_from_origin(over_view, 0, 100).perform()
    soon(page, lambda: page.execute_script("return scrollY") > height)
    page.find_element("xpath", "//button[.='Reset the view']").click()
    soon(page, lambda: eye(page, "cluster") == pytest.approx(first, abs=1e-3))


def test_after_back_the_menus_and_the_view_agree(page, small_campaign):
    Select(page.find_element("id", "baryons")).select_by_value("6")
    visit_and_go_back(page, (small_campaign / "results").as_uri())
    baryons, path = (Select(page.find_element("id", name)) for name in ("baryons", "path"))
    assert f" {baryons.first_selected_option.text}a to " in path.first_selected_option.text


def test_names_that_would_overprint_give_way_to_the_ends_and_the_highest_saddle(page):
    route = [[i, -abs(i - 21), f"10-s{1000 + i}"] for i in range(41)]
    names = page.execute_script("return namesWithRoom(arguments[0], 40)", route)
    assert all(names[i] == route[i][2] for i in (0, 21, 40))
    assert not names[19]


def test_the_page_gives_the_command_for_its_figures_as_pdf(page):
    assert (
        "skyrmegraph run --cores 2 results/publication" in page.find_element("tag name", "dl").text
    )
