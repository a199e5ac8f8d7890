"""Takes images/page.png: run `python docs/page_picture.py`, with Chromium on the PATH."""

import shutil
import subprocess
import sys
from pathlib import Path

from playwright.sync_api import expect, sync_playwright

if __name__ == "__main__":
    command = [sys.executable, "-m", "timbertruss", "serve", "--port", "0"]
    with subprocess.Popen(command, stdout=subprocess.PIPE, text=True) as server, sync_playwright() as tools:
        try:
            browser = tools.chromium.launch(executable_path=shutil.which("chromium"))
            page = browser.new_page(viewport={"width": 1360, "height": 835})
            page.goto(server.stdout.readline().split()[1])
            expect(page.locator("#beta-range")).to_contain_text("over the", timeout=120_000)
            page.screenshot(path=Path(__file__).parent / "images" / "page.png")
        finally:
            server.terminate()
