"""Halfway in Natron's window, worked by a pointer and a keyboard, and read back from its parameters."""

import math
import os
import subprocess
import sys
import time
import unittest

import natron


class Window(unittest.TestCase):
    def setUp(self):
        self.folder = natron.scratch(self.id())
        self.start, self.end = natron.pictures(self.folder)
        self.open_window()
        self.window.run(f"node = morph(app, {str(self.start)!r}, {str(self.end)!r})\nshow(app, node)")

    def open_window(self):
        self.window = natron.Window(self.folder)
        self.addCleanup(self.window.stop)
        self.window.run("app = app1")

    def tearDown(self, tries=natron.TRIES):
        """Runs the whole test again if Natron aborts as it exits, which it sometimes does without Halfway too."""
        if self.window.natron.poll() is not None:
            return
        self.window.screenshot("last.png")
        status = self.window.close()
        if status != 0 and tries > 1 and natron.OWN_ABORT in (self.folder / "log.txt").read_text(errors="replace"):
            print(f"Natron aborted at its exit: {natron.OWN_ABORT}", file=sys.stderr)
            self.window.stop()
            self.setUp()
            getattr(self, self.id().rpartition(".")[2])()
            self.tearDown(tries - 1)
        else:
            self.assertEqual(status, 0)

    def set(self, name, value):
        self.window.run(f"node.getParam({name!r}).set({value!r})")

    def press(self, name):
        self.window.run(f"node.getParam({name!r}).trigger()")

    def see(self, view):
        """Waits for the view, and fits it into the viewer."""
        self.set("view", view)
        self.window.wait_for_renders()
        self.window.point(0, 0)
        self.window.xdotool("key", "f")
        self.window.wait_for_renders()

    def drawing(self, expression="drawing(node)"):
        self.window.wait_for_renders()
        return self.window.value(expression)

    def check_steps(self, acts, expression="drawing(node)"):
        """Does each, undoes all and redoes all."""
        states = [self.drawing(expression)]
        for name, act in acts:
            act()
            states.append(self.drawing(expression))
            self.assertNotEqual(states[-1], states[-2], f"{name} did nothing")
        self.window.point(0, 0)
        for (name, _), before in reversed(list(zip(acts, states, strict=False))):
            self.window.xdotool("key", "ctrl+z")
            self.assertEqual(self.drawing(expression), before, f"undoing {name}")
        for (name, _), after in zip(acts, states[1:], strict=True):
            self.window.xdotool("key", "ctrl+shift+z")
            self.assertEqual(self.drawing(expression), after, f"redoing {name}")

    def test_a_keyed_morph_is_corrected_undone_redone_saved_reopened_and_rendered(self):
        window, project = self.window, self.folder / "project.ntp"
        window.run(f"key_alpha(node, 5)\nwriter(app, node, {str(self.folder / 'out.###.png')!r})")
        self.see("Side by side")
        acts = [
            ("a click", lambda: window.click(-0.2, -0.05)),
            ("a drag", lambda: window.drag((-0.2, -0.05), (-0.17, -0.03))),
            ("a second click", lambda: window.click(0.25, 0.1)),
            ("a nudge", lambda: window.xdotool("key", "Up")),
        ]
        self.check_steps(acts)
        window.screenshot("corrected.png")
        self.see("Morph")
        corrected = self.drawing()
        self.assertEqual(window.close(), 0)

        self.open_window()
        self.window.run(f"app = app.loadProject({str(project)!r})\nnode = app.getNode('Morph')")
        self.assertEqual(self.drawing(), corrected)
        done = natron.renderer(self.folder, "-w", "Out", "1-5", project)
        self.assertEqual(done.returncode, 0, done.stdout)
        self.assertLess(natron.difference(self.folder / "out.005.png", self.end), 0.5)
        self.assertGreater(natron.difference(self.folder / "out.003.png", self.end), 2.0)

    def test_a_click_on_the_subject_is_one_undo_step(self):
        self.see("Subject's matte")
        self.set("tool", "Takes a part from the subject")
        self.check_steps([("a click", lambda: self.window.click(-0.1, -0.1))])
        self.window.screenshot("mended.png")
        self.assertIn("exclude", self.window.value("node.getParam('shapes').get()"))

    def test_problems_are_stepped_through_and_a_suggestion_gives_way_to_a_loose_pair(self):
        self.see("Side by side")
        self.press("suggestPoints")
        count = self.drawing()["shapes"].count("suggested")
        acts = [
            ("a click", lambda: self.window.click(0.25, 0.1)),
            ("a drag", lambda: self.window.drag((0.25, 0.1), (0.3, 0.12))),
        ]
        self.check_steps(acts)
        self.set("selectedFirmness", "Loose (picks the partner)")
        self.assertIn("firmness=loose", self.drawing()["shapes"])
        self.assertIn(self.drawing()["shapes"].count("suggested"), (count, count - 1))
        self.window.screenshot("yielded.png")
        self.see("Morph")
        self.window.xdotool("key", "n")
        self.assertEqual(self.drawing("node.getParam('view').get()"), 7)
        self.press("nextProblem")
        self.window.wait_for_renders()
        self.window.screenshot("problems.png")

    def test_a_flopped_tos_points_are_placed_where_they_show(self):
        self.set("subject", "Off")
        self.set("flopTo", True)
        self.see("Side by side")
        self.check_steps([("a click", lambda: self.window.click(0.1, 0.0))])
        self.window.screenshot("flopped.png")
        self.assertGreater(self.window.value("node.getParam('point1To').getValue(0)"), 256)

    def test_each_button_and_import_is_one_undo_step(self):
        (self.folder / "points.txt").write_text("100 120 110 125\n300 200 310 190\n")
        self.set("quality", "Draft")
        self.set("pointsFile", str(self.folder / "points.txt"))
        self.set("setupFile", str(natron.HERE.parent / "fixtures/0.1/setup.json"))
        self.press("addPair")
        self.window.run("for frame, x in [(1, 200), (4, 260), (9, 230)]: node.getParam('point1To').set(x, 250, frame)")
        self.see("Side by side")
        buttons = ["suggestPoints", "clearShapes", "addPair", "setKey", "addMesh", "deleteShape", "importPoints"]
        acts = [(name, lambda name=name: self.press(name)) for name in [*buttons, "deletePair", "importSetup"]]
        self.check_steps([*acts, ("Follow Footage", lambda: self.set("followFootage", True))])

    def test_the_blends_points_are_undone(self):
        code = "node = create(app, BLEND)\nnode.getParam('quality').set('Draft')\n"
        for clip, path in (("Source1", self.start), ("Source2", self.end)):
            code += f"connect(node, {clip!r}, app.createReader({str(path)!r}))\n"
        self.window.wait_for_renders()
        self.window.run(code + "show(app, node)")
        acts = [("a click", lambda: self.window.click(0.05, 0.05))]
        acts += [(name, lambda name=name: self.press(name)) for name in ("addPoint", "clearShapes")]
        self.check_steps(acts, "blend_points(node)")

    def test_a_node_is_deleted_and_a_project_closed_in_the_middle_of_a_solve(self):
        self.see("Morph")
        self.window.run("node.getParam('stiffness').set(2)\napp.selectNode(node, True)")
        self.window.xdotool("sleep", 0.5, "mousemove", *self.window.place(0, 0.9), "key", "BackSpace")
        self.assertTrue(self.drawing("app.getNode('Morph') is None"))
        self.window.xdotool("key", "ctrl+z")
        self.window.wait_for_renders()
        self.window.run(f"node.getParam('stiffness').set(3)\napp.saveProjectAs({str(self.folder / 'a.ntp')!r})")
        self.window.xdotool("sleep", 0.5, "key", "ctrl+q")
        self.assertEqual(self.window.natron.wait(natron.PATIENCE), 0)

    def test_no_click_is_lost_at_five_a_second_on_a_loaded_machine(self):
        self.set("tool", "Outlines a layer")
        self.set("selectedPath", "Scissors (along edges)")
        self.see("Side by side")
        spin = [sys.executable, "-c", "while True: pass"]
        load = [subprocess.Popen(spin) for _ in range(os.cpu_count())]
        try:
            begun = time.monotonic()
            for step in range(21):
                self.window.click(-0.3 + 0.2 * math.cos(step * 0.28), 0.25 * math.sin(step * 0.28))
                time.sleep(max(0.0, begun + 0.2 * (step + 1) - time.monotonic()))
            self.window.xdotool("key", "ctrl+z", "ctrl+z", "ctrl+z", "ctrl+shift+z", "ctrl+shift+z", "ctrl+shift+z")
        finally:
            for process in load:
                process.kill()
                process.wait()
        drawn = self.drawing()
        self.assertEqual(len(drawn["pairs"]), 21)
        self.assertIn("path=scissors", drawn["shapes"])
        self.assertTrue(drawn["shapes"].endswith("from=" + ",".join(map(str, range(1, 22)))), drawn["shapes"])

    def test_keys_change_the_tool_and_the_view_and_the_status_stays_true(self):
        self.see("Morph")
        self.window.point(0.1, 0.1)
        self.assertIn("Meaning: ", self.drawing("node.getParam('status').get()"))
        self.window.xdotool("key", "t", "v", "v", "shift+v")
        self.assertEqual(self.drawing("[node.getParam(name).get() for name in ('tool', 'view')]"), [1, 5])
        self.window.run("connect(node, 'SourceTo', None)")
        self.assertNotIn("Meaning: ", self.drawing("node.getParam('status').get()"))
