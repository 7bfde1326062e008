"""What the checks run inside Natron's own Python: building graphs, and reading them back."""

import json
import traceback
from pathlib import Path

from NatronEngine import BoolNodeCreationProperty

MORPH = "org.halfway.Morph"
BLEND = "org.halfway.Blend"


def connect(node, clip, source):
    labels = [node.getInputLabel(index) for index in range(node.getMaxInputCount())]
    node.disconnectInput(labels.index(clip))
    assert source is None or node.connectInput(labels.index(clip), source)


def create(app, effect, version=-1):
    """With its panel open, without which a node has no overlay."""
    return app.createNode(effect, version, None, {"CreateNodeArgsPropSettingsOpened": BoolNodeCreationProperty(True)})


def morph(app, start, end, version=-1):
    node = create(app, MORPH, version)
    connect(node, "SourceFrom", app.createReader(str(start)))
    connect(node, "SourceTo", app.createReader(str(end)))
    node.setScriptName("Morph")
    return node


def key_alpha(node, last):
    node.getParam("alpha").setValueAtTime(0.0, 1)
    node.getParam("alpha").setValueAtTime(1.0, last)


def writer(app, source, pattern):
    node = app.createWriter(str(pattern))
    node.setScriptName("Out")
    node.connectInput(0, source)
    node.getParam("formatType").set(0)
    return node


def show(app, node):
    viewer = app.getNode("Viewer1") or app.createNode("fr.inria.built-in.Viewer")
    assert viewer.connectInput(0 if viewer.getInput(0) is None else 1, node)


def viewer_rectangle():
    """Left, top, width and height on the screen. Xvfb has no window manager, so this also gives it the keyboard."""
    from PySide2.QtCore import QPoint, Qt
    from PySide2.QtWidgets import QApplication, QSplitter

    widgets = [own for own in QApplication.allWidgets() if own.isVisible()]
    viewer = next(own for own in widgets if own.metaObject().className().endswith("ViewerGL"))
    for splitter in widgets:
        if isinstance(splitter, QSplitter) and splitter.orientation() == Qt.Vertical and splitter.isAncestorOf(viewer):
            splitter.setSizes([700, 200])
    viewer.activateWindow()
    corner = viewer.mapToGlobal(QPoint(0, 0))
    return [corner.x(), corner.y(), viewer.width(), viewer.height()]


def restore(node, stored):
    """Gives a node the values of a fixture's project.json."""
    for name, (numbers, text, keys) in stored.items():
        param = node.getParam(name)
        assert param is not None, f"{name} is gone"
        kind = type(param).__name__
        if kind in ("StringParam", "FileParam", "OutputFileParam", "PathParam"):
            param.setValue(text)
        elif kind == "BooleanParam":
            param.setValue(bool(numbers[0]))
        elif kind == "ChoiceParam":
            param.setValue(int(numbers[0]))
        elif kind.startswith("Double"):
            for axis in range(param.getNumDimensions()):
                param.setValue(numbers[axis], axis)
                for frame, values in keys:
                    param.setValueAtTime(values[axis], frame, axis)


def curve(param):
    """The frames of its keys, and its values on the first twelve frames."""
    axes = range(param.getNumDimensions())
    keys = [param.getKeyTime(index, 0)[1] for index in range(param.getNumKeys(0))]
    return {"keys": keys, "values": [[param.getValueAtTime(frame, axis) for axis in axes] for frame in range(1, 13)]}


def pairs(node):
    used = [number for number in range(1, 257) if node.getParam(f"point{number}On").getValueAtTime(1)]
    return {number: [curve(node.getParam(f"point{number}{side}")) for side in ("From", "To")] for number in used}


def drawing(node):
    """All that the checks' actions change."""
    state = {name: node.getParam(name).getValueAtTime(1) for name in ("shapes", "morePairs", "followFootage")}
    numbers = {name: curve(node.getParam(name)) for name in ("alpha", "stiffness")}
    return {"pairs": pairs(node), **state, **numbers}


def blend_points(node):
    names = [f"point{number}Source{source}" for number in (1, 2, 3) for source in (1, 2)]
    return {name: curve(node.getParam(name)) for name in names}


def serve(folder, names):
    """Runs each request that appears in the folder on the window's thread, and answers with its `result`."""
    from PySide2.QtCore import QTimer

    request, reply = Path(folder, "request.py"), Path(folder, "reply.json")

    def answer():
        if not request.exists():
            return
        code = request.read_text()
        request.unlink()
        try:
            names["result"] = None
            exec(code, names)
            outcome = {"result": names["result"]}
        except Exception:
            outcome = {"error": traceback.format_exc()}
        reply.with_suffix(".part").write_text(json.dumps(outcome))
        reply.with_suffix(".part").rename(reply)

    timer = QTimer()
    timer.timeout.connect(answer)
    timer.start(20)
    return timer
