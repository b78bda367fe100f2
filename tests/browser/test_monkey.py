from pathlib import Path

import pytest
from playwright.sync_api import expect

from driving import go, press, readout, wait_until_idle

MONKEY = (Path(__file__).parent / "monkey.js").read_text(encoding="utf-8")


@pytest.mark.parametrize("seed", [1, 2])
def test_a_thousand_random_interactions_leave_it_working(open_page, seed):
    page = open_page()
    used = page.evaluate(MONKEY, {"seed": seed, "count": 1000})
    assert len(used) > 50
    page.keyboard.press("Escape")
    page.evaluate("document.querySelectorAll('[data-do=cancel]').forEach(b => b.click())")
    go(page, "model=dynamic&dt=0.05")
    wait_until_idle(page)
    expect(page.locator("#notes")).to_contain_text("settles at N = 35")
    press(page, "Step")
    expect(readout(page, "t")).not_to_have_text("0.00")
