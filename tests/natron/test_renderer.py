"""Halfway in NatronRenderer, as a farm runs it."""

import json
import subprocess
import unittest

import natron

FIXTURES = natron.HERE.parent / "fixtures"
PLUGIN_VERSIONS = {"0.1": 1, "0.2": 2, "0.3": 3}
STRIPES = {(255, 0, 255, 255), (0, 255, 0, 255)}
BLEND_OF_BOTH = """node = app.createNode(BLEND)
connect(node, 'Source1', app.createReader(start))
connect(node, 'Source2', app.createReader(end))
"""


def holds(whole, part):
    """Whether everything in a release's setup is still there."""
    if isinstance(part, dict):
        return all(name == "halfwaySetup" or (name in whole and holds(whole[name], own)) for name, own in part.items())
    if isinstance(part, list):
        return len(whole) == len(part) and all(map(holds, whole, part))
    return abs(whole - part) < 1e-6 if isinstance(part, float) else whole == part


class Renderer(unittest.TestCase):
    def setUp(self):
        self.folder = natron.scratch(self.id())
        self.start, self.end = natron.pictures(self.folder)

    def frame(self, number):
        return self.folder / f"out.{number:03}.png"

    def run_script(self, code, frames=None, **changes):
        """The code finds the pictures in `start` and `end`, and leaves what is to be rendered in `node`."""
        names = f"start, end = {str(self.start)!r}, {str(self.end)!r}\n"
        write = f"\nwriter(app, node, {str(self.folder / 'out.###.png')!r})\n" if frames else ""
        done = natron.script(self.folder, names + code + write, *(["-w", "Out", frames] if frames else []), **changes)
        # Natron catches a crash, and ends with the status of a failed render.
        self.assertNotRegex(done.stdout, "Traceback|Backtrace")
        return done

    def succeed(self, code, frames=None):
        done = self.run_script(code, frames)
        self.assertEqual(done.returncode, 0, done.stdout)
        return done.stdout

    def assert_lies_between(self, frame):
        apart = natron.difference(self.start, self.end)
        for end in (self.start, self.end):
            self.assertTrue(0.2 * apart < natron.difference(frame, end) < 1.2 * apart)

    def test_a_keyed_morph_runs_from_one_picture_to_the_other(self):
        self.succeed("node = morph(app, start, end)\nkey_alpha(node, 5)", "1-5")
        self.assertLess(natron.difference(self.frame(1), self.start), 0.5)
        self.assertLess(natron.difference(self.frame(5), self.end), 0.5)
        self.assert_lies_between(self.frame(3))

    def test_a_new_node_cuts_out_its_subject_and_keeps_the_set_still(self):
        self.succeed("node = morph(app, start, end)", "1-1")
        corners = [natron.pixels(path)[1][-2] for path in (self.start, self.end, self.frame(1))]
        self.assertTrue(all(min(a, b) - 1 <= own <= max(a, b) + 1 for a, b, own in zip(*corners, strict=True)))
        unasked = self.frame(1).read_bytes()
        for subject, is_same in (("On", True), ("Off", False)):
            self.succeed(f"node = morph(app, start, end)\nnode.getParam('subject').set({subject!r})", "1-1")
            self.assertEqual(self.frame(1).read_bytes() == unasked, is_same, subject)

    def pan_across_both(self):
        for picture, name in ((self.start, "a"), (self.end, "b")):
            pan = ["-loop", "1", "-i", picture, "-vf", "crop=496:496:2*n:8", "-frames:v", "5"]
            subprocess.run(["ffmpeg", "-v", "error", *pan, self.folder / f"{name}.%03d.png"], check=True)
        self.start, self.end = self.folder / "a.###.png", self.folder / "b.###.png"

    def test_a_subject_is_followed_through_moving_clips_alike_in_any_chunk(self):
        self.pan_across_both()
        code = "node = morph(app, start, end)\n"
        code += "node.getParam('view').set(\"Subject's matte\")\nnode.getParam('alpha').set(0)"
        self.succeed(code, "1-5")
        steps = [natron.difference(self.frame(number), self.frame(number + 1)) for number in range(1, 5)]
        self.assertTrue(0 < min(steps) and max(steps) < 2 * min(steps), steps)
        whole = self.frame(3).rename(self.folder / "whole.png")
        self.succeed(code, "3-3")
        self.assertEqual(natron.difference(self.frame(3), whole), 0)

    def test_the_blend(self):
        self.succeed(BLEND_OF_BOTH, "1-1")
        self.assert_lies_between(self.frame(1))

    def test_a_blend_follows_its_subjects_through_moving_clips_alike_in_any_chunk(self):
        self.pan_across_both()
        self.succeed(BLEND_OF_BOTH, "1-5")
        whole = self.frame(3).rename(self.folder / "whole.png")
        self.succeed(BLEND_OF_BOTH, "3-3")
        self.assertEqual(natron.difference(self.frame(3), whole), 0)
        self.succeed(BLEND_OF_BOTH + "node.getParam('subject').set('Off')", "3-3")
        self.assertGreater(natron.difference(self.frame(3), whole), 1)

    def test_the_projects_of_every_release(self):
        self.start, self.end = natron.pictures(self.folder, "160:120")
        for release in sorted(FIXTURES.iterdir()):
            with self.subTest(release.name):
                exported = self.folder / f"{release.name}.json"
                code = f"""node = morph(app, start, end, {PLUGIN_VERSIONS[release.name]})
restore(node, json.load(open({str(release / "project.json")!r})))
node.getParam("setupFile").setValue({str(exported)!r})
node.getParam("exportSetup").trigger()"""
                self.frame(3).unlink(missing_ok=True)
                self.succeed(code, "3-3")
                stored = json.loads((release / "project-as-setup.json").read_text())
                self.assertTrue(holds(json.loads(exported.read_text()), stored))
                self.assertFalse({pixel for row in natron.pixels(self.frame(3)) for pixel in row} <= STRIPES)

    def test_closing_a_project(self):
        code = "app.createNode(MORPH)\napp.createNode(BLEND)\napp.resetProject()\nnode = morph(app, start, end)"
        self.succeed(code, "1-1")

    def test_deleting_a_node(self):
        code = "morph(app, start, end).destroy()\napp.createNode(BLEND).destroy()\nnode = morph(app, start, end)"
        self.succeed(code, "1-1")

    def test_a_failed_render_leaves_no_frame_that_could_be_taken_for_footage(self):
        no_driver = {"VK_ICD_FILENAMES": "/nowhere.json", "VK_DRIVER_FILES": "/nowhere.json"}
        done = self.run_script("node = morph(app, start, end)", "1-8", **no_driver)
        self.assertIn("Vulkan", done.stdout)
        # Natron may end a failed render with 0.
        self.assertIn(done.returncode, (0, 1), done.stdout)
        for written in self.folder.glob("out.*.png"):
            self.assertLessEqual({pixel for row in natron.pixels(written) for pixel in row}, STRIPES)

    def test_an_input_whose_file_has_gone_is_named(self):
        said = self.run_script("import os\nnode = morph(app, start, end)\nos.remove(end)", "1-1")
        self.assertIn(said.returncode, (0, 1), said.stdout)
        self.assertIn("SourceTo is connected, but gives no image", said.stdout)

    def test_a_larger_to_is_fitted_onto_from(self):
        self.succeed("node = morph(app, start, end)", "1-1")
        alike, large = self.frame(1).rename(self.folder / "alike.png"), self.folder / "large.png"
        subprocess.run(["ffmpeg", "-v", "error", "-i", self.end, "-vf", "scale=2*iw:2*ih", large], check=True)
        self.succeed(f"node = morph(app, start, {str(large)!r})\nnode.getParam('fitTo').setValue(True)", "1-1")
        self.assertLess(natron.difference(self.frame(1), alike), 3.0)

    def test_side_by_side_has_every_pixel_of_both(self):
        self.succeed("node = morph(app, start, end)\nnode.getParam('view').set('Side by side')", "1-1")
        both = self.folder / "both.png"
        stack = ["-i", self.start, "-i", self.end, "-filter_complex", "hstack"]
        subprocess.run(["ffmpeg", "-v", "error", *stack, both], check=True)
        self.assertLess(natron.difference(self.frame(1), both), 0.5)
