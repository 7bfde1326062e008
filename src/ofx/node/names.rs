//! The parameters that only a host has. Projects store their ids, so those never change.

#[derive(Clone, Copy)]
pub struct Name<'a> {
    pub id: &'a str,
    pub label: &'a str,
    pub hint: &'a str,
}

/// The host owns it, so it may not be labelled, ranged or positioned.
pub const TRANSITION: &str = "Transition";

pub const TO_FILE: Name = Name {
    id: "toFile",
    label: "To File",
    hint: "The picture to morph into. Without one, the points warp the clip itself.",
};
pub const TO_USES_FRAME: Name = Name {
    id: "toUsesFrame",
    label: "To Is a Frame",
    hint: "Morph into another frame of this clip instead of the file.",
};
pub const TO_FRAME: Name = Name { id: "toFrame", label: "To Frame", hint: "The frame of this clip to morph into." };

pub const FIT_TO: Name = Name {
    id: "fitTo",
    label: "Fit To onto From",
    hint: "Scales a To of another size onto From's frame, with its points and mattes. Off, both stay where the host puts \
           them.",
};

pub const STATUS: Name = Name {
    id: "status",
    label: "Status",
    hint: "What the last render did. It catches up when you change a control or point at the viewer.",
};
pub const NODE_ID: Name = Name { id: "nodeId", label: "Node Id", hint: "" };

/// Natron's names for the label of a plug-in's own undo step, and for the switch that asks for its undo or redo.
pub const UNDO_LABEL: Name = Name { id: "NatronOfxParamUndoRedoText", label: "Undo Label", hint: "" };
pub const UNDO_STATE: Name = Name { id: "NatronOfxParamUndoRedoState", label: "Undo State", hint: "" };
/// Rises to find out whether the host takes values, and to be called back once it does.
pub const EDIT_COUNT: Name = Name { id: "editCount", label: "Edit Count", hint: "" };
/// The one control whose change sets other parameters.
pub const FOLLOW_FOOTAGE: &str = "followFootage";

pub const TOOL: Name = Name {
    id: "tool",
    label: "Viewer Tool",
    hint: "What a click in the viewer does. A pair is an orange square on From, linked to a blue ring on To. Arrow \
           keys nudge the selected end, and Delete removes its pair. To end a curve or an outline, click its first or \
           its last point. In the viewer, T steps through the tools and V through the views.",
};
/// On during a drag. It changes the host's hash of the node, so no draft is cached in a full render's place.
pub const DRAGGING: Name = Name { id: "dragging", label: "Dragging", hint: "" };
pub const EDITED_CURVE: Name = Name {
    id: "editedCurve",
    label: "Curve to Edit",
    hint: "The curve that Viewer Tool edits, when that is set to edit a rate curve. Click to add a point, and drag one \
           off the side of the graph to remove it.",
};

pub const SHAPE_LIST: Name = Name {
    id: "shapes",
    label: "Shape List",
    hint: "Which pairs make up each shape, a line each, such as: curve path=spline pairs=1,2,3. The viewer's tools \
           write it, and you may too.",
};
pub const MORE_PAIRS: Name = Name { id: "morePairs", label: "More Pairs", hint: "" };
pub const SET_KEY: Name = Name {
    id: "setKey",
    label: "Set Key",
    hint: "Keys the selected point or shape on this frame, or all of them if none is selected. From then on, a drag \
           sets a key.",
};
pub const REMOVE_KEY: Name = Name {
    id: "removeKey",
    label: "Remove Key",
    hint: "Removes this frame's keys from the selected point or shape, or from all of them if none is selected.",
};
pub const SUGGEST_POINTS: Name = Name {
    id: "suggestPoints",
    label: "Suggest Points",
    hint: "Adds about a dozen pairs on features that the automatic match has found, to keep, move or delete.",
};
pub const NEXT_PROBLEM: Name = Name {
    id: "nextProblem",
    label: "Next Problem",
    hint: "Steps through the few places where a point would help most, the worst first. So does N in the viewer.",
};
pub const ADD_PAIR: Name =
    Name { id: "addPair", label: "Add Pair", hint: "Adds a pair of points in the middle of the frame." };
pub const DELETE_PAIR: Name =
    Name { id: "deletePair", label: "Delete Pair", hint: "Deletes the selected pair, or else the last one." };
pub const DELETE_ALL: Name =
    Name { id: "clearShapes", label: "Delete All", hint: "Deletes every point, curve and region." };
pub const RAISE_SHAPE: Name =
    Name { id: "raiseShape", label: "Bring to Front", hint: "Puts the selected rate region over the others." };
pub const ADD_MESH: Name =
    Name { id: "addMesh", label: "Add Mesh", hint: "Lays a square mesh of Mesh Columns over the frame." };
pub const DELETE_SHAPE: Name =
    Name { id: "deleteShape", label: "Delete Shape", hint: "Deletes the selected shape, or else the last one." };

pub const EXAMPLES: Name = Name {
    id: "examples",
    label: "Example Faces",
    hint: "To reshape a face: a folder of portraits, each with a landmark file of the same name.",
};
pub const SCORES: Name = Name {
    id: "scores",
    label: "Scores File",
    hint: "A CSV file that gives each example a number, in the columns name and score.",
};
pub const OWN_LANDMARKS: Name = Name {
    id: "ownLandmarks",
    label: "Own Landmarks",
    hint: "This picture's landmarks, in the examples' order. Left blank, they are found by matching the examples.",
};
pub const RESHAPE_METHOD: Name =
    Name { id: "reshapeMethod", label: "Reshape By", hint: "How the shape with a higher score is found." };
pub const RESHAPE: Name = Name {
    id: "reshape",
    label: "Reshape Face",
    hint: "Replaces the points with pairs that move this frame's face toward higher scores. Morph is their amount.",
};

pub const USE_CURRENT_FROM: Name =
    Name { id: "useCurrentFrom", label: "From: Use Current Frame", hint: "Holds From at the frame that you are on." };
pub const USE_CURRENT_TO: Name =
    Name { id: "useCurrentTo", label: "To: Use Current Frame", hint: "Holds To at the frame that you are on." };
pub const TRACK_FORWARD: Name = Name {
    id: "trackForward",
    label: "Track Ahead",
    hint: "Keyframes the points from this frame on. Keyframes that you set or moved hold.",
};
pub const TRACK_BACKWARD: Name = Name {
    id: "trackBackward",
    label: "Track Back",
    hint: "Keyframes the points from this frame back. Keyframes that you set or moved hold.",
};
pub const TRACK_LENGTH: Name = Name {
    id: "trackFrames",
    label: "Track Length",
    hint: "How many frames each press of a Track button goes, at most.",
};
pub const TRACK_SELECTED: Name =
    Name { id: "trackSelected", label: "Only Selected", hint: "Tracks the selected point or shape alone." };
pub const TRACKED_MARKS: Name = Name { id: "trackedKeys", label: "Tracked Keys", hint: "" };

pub const SETUP_FILE: Name = Name {
    id: "setupFile",
    label: "Setup File",
    hint: "A .json file with all controls, guides and regions, which the command renders too.",
};
pub const IMPORT_SETUP: Name = Name {
    id: "importSetup",
    label: "Import Setup",
    hint: "Replaces all controls and shapes with those in Setup File.",
};
pub const EXPORT_SETUP: Name = Name {
    id: "exportSetup",
    label: "Export Setup",
    hint: "Writes all controls and shapes to Setup File, with their keyframes.",
};
pub const POINTS_FILE: Name = Name {
    id: "pointsFile",
    label: "Points File",
    hint: "A text file with one pair a line: from_x from_y to_x to_y, in pixels from each picture's top left.",
};
pub const IMPORT_POINTS: Name =
    Name { id: "importPoints", label: "Import Points", hint: "Replaces the points with those in Points File." };
pub const EXPORT_POINTS: Name =
    Name { id: "exportPoints", label: "Export Points", hint: "Writes this frame's points to Points File." };
pub const LANDMARKS_FROM: Name = Name {
    id: "landmarksFrom",
    label: "From Landmarks",
    hint: "From's landmarks: a .pts or .tem file, or x and y on each line.",
};
pub const LANDMARKS_TO: Name =
    Name { id: "landmarksTo", label: "To Landmarks", hint: "To's landmarks, in the same order." };
pub const IMPORT_LANDMARKS: Name = Name {
    id: "importLandmarks",
    label: "Import Landmarks",
    hint: "Replaces the points with the landmarks in From Landmarks and To Landmarks.",
};
pub const WORK_FILES: [Name; 2] = [
    Name {
        id: "workFileFrom",
        label: "From's Shapes",
        hint: "A .nk file, or After Effects keyframe data, that was made on From. A SplineWarp has both sides.",
    },
    Name {
        id: "workFileTo",
        label: "To's Shapes",
        hint: "The same for To, to be paired with From's. It may be blank.",
    },
];
pub const WORK_TEXTS: [Name; 2] = [
    Name {
        id: "workTextFrom",
        label: "Paste From's",
        hint: "In place of a file, paste copied Roto, SplineWarp or Tracker nodes here, or keyframe data.",
    },
    Name { id: "workTextTo", label: "Paste To's", hint: "The same for To. It may be blank." },
];
pub const CLOSED_SHAPES: Name = Name {
    id: "closedShapes",
    label: "Closed Shapes",
    hint: "What a Roto's closed shapes become. Automatic pairs them as curves if both pictures have some, and else \
           keeps them out of the match.",
};
pub const IMPORT_SHAPES: Name = Name {
    id: "importShapes",
    label: "Import Shapes",
    hint: "Adds the shapes and tracks, with their animation, and names what it cannot take over.",
};
pub const SAVED_MATCH: Name = Name {
    id: "fieldMode",
    label: "Saved Match",
    hint: "Save the match once, then load it, so that machines with different GPUs render the same warp.",
};
pub const MATCH_FILE: Name = Name {
    id: "fieldFile",
    label: "Match File",
    hint: "A .hwf file. For moving footage, put #### in its name for the frame's number.",
};

/// `selected` and `path` make `selectedPath`.
pub(super) fn joined(prefix: &str, word: &str) -> String {
    format!("{prefix}{}{}", word[..1].to_uppercase(), &word[1..])
}
