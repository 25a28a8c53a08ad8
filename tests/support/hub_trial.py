"""A week on a real JupyterHub on loopback, set up by the commands in docs/jupyterhub.md.

sudo .venv/bin/python tests/support/hub_trial.py FOLDER

It makes three Unix accounts and removes them, which is why it is no part of the suite. FOLDER must
be open to all users. It keeps the screenshots, and the installation for the next run.
"""

import contextlib
import json
import os
import re
import secrets
import shutil
import subprocess
import sys
import time
from pathlib import Path

from playwright.sync_api import expect

from browser_support import PATIENCE_SECONDS, chromium, free_port, stop
from grading_support import grades
from likelab.course.authoring.demo import answered
from likelab.grading.key import AnswerKey

ROOT = Path(__file__).resolve().parents[2]
LESSON = "01-likelihood"
TEACHER, *STUDENTS = USERS = [f"trial-{role}" for role in ("teacher", "student1", "student2")]
PASSWORD = secrets.token_hex(16)
expect.set_options(timeout=1000 * PATIENCE_SECONDS)


class Hub:
    def __init__(self, folder):
        self.folder, self.port = folder, free_port()
        self.course = self.home(TEACHER) / "course"
        text = (ROOT / "docs" / "jupyterhub.md").read_text(encoding="utf-8")
        text = re.sub(r"\b(teacher|student\d)\b", r"trial-\1", text)
        text = re.sub(r"/(opt|srv|home)/", rf"{folder}/\1/", text).replace("8000", str(self.port))
        self.install, self.settings, self.own, self.start = re.findall(r"(?s)```sh\n(.*?)```", text)

    def home(self, user):
        return self.folder / "home" / user

    def run(self, commands, user=None):
        prefix = (
            ["runuser", "-u", user, "--", "env", "-i", f"HOME={self.home(user)}"] if user else []
        )
        script = f"PATH={self.folder}/opt/likelab/bin:/usr/bin:/bin:/usr/sbin\n{commands}"
        subprocess.run([*prefix, "/bin/sh", "-ec", script], cwd=self.folder, check=True)

    @contextlib.contextmanager
    def running(self):
        with contextlib.ExitStack() as stack:
            (self.folder / "home").mkdir(parents=True, exist_ok=True)
            stack.callback(shutil.rmtree, self.folder / "srv", ignore_errors=True)
            for user in USERS:
                self.run(f"useradd --create-home --base-dir {self.folder}/home {user}")
                stack.callback(self.run, f"userdel --force --remove {user}")
                subprocess.run(["chpasswd"], input=f"{user}:{PASSWORD}".encode(), check=True)
            ignored = shutil.ignore_patterns(".*", "__pycache__")
            shutil.copytree(ROOT, self.home(TEACHER) / "likelab", ignore=ignored)
            self.run(f"export PIP_QUIET=2\n{self.install}{self.settings}")
            self.run(self.own.replace("--solutions", "--lessons 1 2 --solutions"), TEACHER)
            ports = (
                f" --JupyterHub.hub_port={free_port()} --Spawner.http_timeout={PATIENCE_SECONDS}"
                f" --ConfigurableHTTPProxy.api_url=http://127.0.0.1:{free_port()}"
            )
            log = stack.enter_context((self.folder / "hub.log").open("w"))
            start = ["/bin/sh", "-c", self.start.strip() + ports]
            hub = subprocess.Popen(start, stdout=log, stderr=log, env={"PATH": os.defpath})
            stack.callback(stop, hub)
            while "JupyterHub is now running" not in Path(log.name).read_text(encoding="utf-8"):
                assert hub.poll() is None, f"The hub stopped. See {log.name}."
                time.sleep(0.5)
            yield

    def log_in(self, browser, user):
        page = browser.new_page(viewport={"width": 1500, "height": 900})
        page.set_default_timeout(1000 * PATIENCE_SECONDS)
        page.goto(f"http://127.0.0.1:{self.port}/hub/login")
        page.locator("#username_input").fill(user)
        page.locator("#password_input").fill(PASSWORD)
        page.locator("#login_submit").click()
        page.locator(".jp-Launcher").wait_for()
        return page

    @contextlib.contextmanager
    def last_pictures(self, browser):
        try:
            yield
        finally:
            for user, context in zip(USERS, browser.contexts, strict=False):
                self.picture(context.pages[0], f"last-of-{user}")

    def picture(self, page, name):
        page.screenshot(path=self.folder / f"{name}.png")


def choose(page, item, offered):
    page.get_by_role("menuitem", name="Nbgrader", exact=True).click()
    labels = page.locator(".lm-Menu-item[data-type=command]:visible .lm-Menu-itemLabel")
    expect(labels).to_have_text(offered)
    labels.get_by_text(item, exact=True).click()


def press(formgrader, button, lesson=LESSON):
    with formgrader.owner.page.expect_response(lambda r: r.request.method == "POST") as sent:
        formgrader.locator("tr", has_text=lesson).locator(f"td.{button} a").click()
    assert sent.value.json()["success"], sent.value.json()
    formgrader.locator(".modal.in .modal-footer button").click()
    formgrader.locator(".modal-backdrop").wait_for(state="detached")


def notebook_headed(page, heading):
    panel = page.locator(".jp-NotebookPanel", has=page.locator("h1", has_text=heading))
    panel.wait_for()
    return panel


def follow(panel, link, heading):
    anchor = panel.locator(f"a[href*='{link}']").first
    while not anchor.is_visible():  # JupyterLab draws only the cells in view
        panel.locator(".jp-WindowedPanel-outer").evaluate("view => view.scrollBy(0, 500)")
        panel.page.wait_for_timeout(100)
    anchor.dispatch_event("click")
    return notebook_headed(panel.page, heading)


def study(hub, page, student, answers):
    choose(page, "Assignment List", ["Assignment List"])
    for lesson in (LESSON, "02-newton-raphson"):
        page.locator("#released_assignments_list .list_item", has_text=lesson).locator(
            "button"
        ).click()
        page.locator("#fetched_assignments_list").get_by_text(lesson).wait_for()
    path = hub.home(student) / LESSON / "exercises.ipynb"
    notebook = json.loads(path.read_text(encoding="utf-8"))
    assert [f'STUDENT_ID = "{student}"'] in [cell["source"] for cell in notebook["cells"]]
    path.write_text(json.dumps(answered(notebook, answers, student)), encoding="utf-8")
    hub.run(f"test ! -r {hub.course}/keys/{LESSON}/exercises.py", student)
    fetched = page.locator("#fetched_assignments_list")
    fetched.get_by_text(LESSON).click()
    hub.picture(page, "student-assignments")
    fetched.get_by_text("exercises", exact=True).first.click()
    panel = follow(notebook_headed(page, "Exercises 1"), "lesson.ipynb", "1. Likelihood")
    panel = follow(panel, "02-newton-raphson/lesson.ipynb", "2. Newton-Raphson")
    panel = follow(panel, "exercises.ipynb", "Exercises 2")
    panel.locator(".jp-Notebook-ExecutionIndicator[data-status=idle]").wait_for(state="attached")
    page.get_by_role("menuitem", name="Run", exact=True).click()
    page.locator(".lm-Menu-item[data-command='runmenu:run-all']").click()
    page.locator(".likelab-check").first.wait_for(state="attached")
    hub.picture(page, "student-exercises")
    page.get_by_role("tab", name="Assignments").click()
    fetched.locator(".list_item", has_text=LESSON).get_by_role("button", name="Submit").click()
    page.locator("#submitted_assignments_list").get_by_text(LESSON).wait_for()


def main(folder):
    hub = Hub(Path(folder).resolve())
    exercises = AnswerKey(ROOT / "solutions" / LESSON / "exercises.py").exercises
    with hub.running(), chromium() as browser, hub.last_pictures(browser):
        teacher = hub.log_in(browser, TEACHER)
        choose(teacher, "Formgrader", ["Assignment List", "Formgrader"])
        formgrader = teacher.frame_locator(".lm-Widget:visible > iframe")
        for lesson in (LESSON, "02-newton-raphson"):
            press(formgrader, "release", lesson)
        pages = [hub.log_in(browser, student) for student in STUDENTS]
        for page, student, done in zip(pages, STUDENTS, [exercises, exercises[:1]], strict=True):
            study(hub, page, student, {exercise.id: exercise.reference for exercise in done})

        press(formgrader, "collect")
        hub.run(f"cd {hub.course}; likelab grade {LESSON} --sandbox require", TEACHER)
        full, first = sum(e.declared.points for e in exercises), exercises[0].declared.points
        rows = grades(hub.course, LESSON).values()
        found = [(row["student"], float(row["score"]), row["status"]) for row in rows]
        assert found == [(STUDENTS[0], full, "graded"), (STUDENTS[1], first, "graded")], found
        press(formgrader, "release-feedback")
        formgrader.locator("tr", has_text=LESSON).locator("td.num-submissions a").click()
        formgrader.get_by_text(STUDENTS[1]).first.wait_for()

        page = pages[1]
        page.locator("#refresh_assignments_list").click()
        page.get_by_role("button", name="Fetch Feedback").click()
        page.get_by_text("view feedback").wait_for()
        [fetched] = hub.home(STUDENTS[1]).glob(f"{LESSON}/feedback/*/exercises.html")
        assert STUDENTS[1] in fetched.read_text(encoding="utf-8")
    print(f"The week went as the manual says. The screenshots are in {hub.folder}.")


if __name__ == "__main__":
    main(*sys.argv[1:])
