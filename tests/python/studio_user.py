"""What a person does on the studio's page, for the tests that drive it in Chromium."""

import json
import shlex

import yaml
from playwright.sync_api import expect

from conftest import Program
from studio_server import wait_until


class User:
    def __init__(self, page, folder):
        self.page = page
        self.folder = folder
        self.agrees = True
        self.questions = []
        page.on("dialog", self.answer)

    def answer(self, dialog):
        self.questions.append(dialog.message)
        dialog.accept() if self.agrees else dialog.dismiss()

    def press(self, name):
        self.page.get_by_role("button", name=name, exact=True).click()

    def field(self, key):
        return self.page.locator(f'[name="{key}"]')

    def editor(self, kind):
        return self.page.get_by_label(f"YAML of the {kind}")

    def text(self, kind):
        return "\n".join(self.editor(kind).locator(".cm-line").all_text_contents())

    def settings(self, kind):
        self.settle()
        return yaml.safe_load(self.text(kind))

    def write(self, kind, text):
        self.editor(kind).press("Control+a")
        self.page.keyboard.insert_text(text)

    def start_from(self, kind, name):
        self.page.get_by_label(f"Start the {kind} from").select_option(label=name)

    def settle(self):
        self.page.wait_for_selector("#verdict")
        self.page.evaluate("new Promise(requestAnimationFrame)")
        expect(self.page.locator("#verdict")).to_have_attribute("aria-busy", "false")

    def figure(self, name):
        self.settle()
        return self.page.inner_text(f"#design-{name}")

    def run(self, state="done"):
        number = len(list(self.folder.glob("spikeloom-runs/[0-9]*"))) + 1
        self.press("Run")
        expect(self.page.locator("#job h1")).to_contain_text(f"{number}.")
        expect(self.page.locator("#state")).to_have_text(state)

    def repeat_command(self, place):
        program, *arguments = shlex.split(self.page.inner_text(f"{place} code"))
        finished = Program(self.folder).call(*arguments, "--json")
        assert (program, finished.returncode) == ("spikeloom", 0), finished.stderr
        return json.loads(finished.stdout)

    def drag_over(self, first, last):
        """From one core of an 8 x 8 mesh to another. A core is 47 of the drawing's 640 units."""
        canvas = self.page.locator("#mesh canvas")
        canvas.scroll_into_view_if_needed()
        box = canvas.bounding_box()
        for (x, y), act in ((first, self.page.mouse.down), (last, self.page.mouse.up)):
            unit = box["width"] / 640
            self.page.mouse.move(box["x"] + unit * (57 + 47 * x), box["y"] + unit * (61 + 47 * y))
            act()

    def picture(self, place):
        return self.page.locator(f"{place} canvas").first.evaluate("canvas => canvas.toDataURL()")

    def wait_for_change(self, place):
        old = self.picture(place)
        wait_until(lambda: self.picture(place) != old)
