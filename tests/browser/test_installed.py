import subprocess
import sys
from pathlib import Path

from playwright.sync_api import expect

from tests.browser.driver import SMALL, serving
from tests.browser.test_hosts import opens_a_session

ROOT = Path(__file__).parents[2]


def test_the_wheel_serves_the_dashboard_outside_the_checkout(new_tab, tmp_path):
    site = tmp_path / "site"
    subprocess.run(
        [sys.executable, "-m", "hatchling", "build", "-t", "wheel", "-d", tmp_path], cwd=ROOT, check=True
    )
    (wheel,) = tmp_path.glob("*.whl")
    install = ["install", "--quiet", "--no-index", "--no-deps", "--no-compile", "--target", site, wheel]
    subprocess.run([sys.executable, "-m", "pip", *install], check=True)
    assert {path.name for path in site.iterdir() if "dist-info" not in path.name} == {"bin", "hsbqr_core"}

    variables = {"PYTHONPATH": str(site), "PYTHONDONTWRITEBYTECODE": "", "PYTHONPYCACHEPREFIX": ""}
    with serving(tmp_path / "nothing cached", [site / "bin" / "hsbqr"], cwd=tmp_path, **variables) as address:
        tab = new_tab(address).open(f"drivers?{SMALL}&start=2005Q1&effort=quick&quantiles=9")
        expect(tab.answer).to_contain_text("a quarter ago")
        expect(tab.page.get_by_test_id("stSidebarNav")).to_have_count(0)
        assert not opens_a_session(address, "elsewhere.test"), "the installed copy has the list of hosts too"
        assert list(site.rglob("kernel.*.pyc")), "the installed copy did the work"
        assert not list(site.rglob("*.nbi")), "machine code belongs in the user's folder"
