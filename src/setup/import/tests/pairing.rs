//! One picture's work beside the other's.

use super::nuke::TRIANGLE;
use super::*;

fn both(from: &str, to: &str, closed: Option<ShapeKind>) -> Imported {
    import(GuidePair { from: source(from), to: source(to) }, Options { closed, ..OPTIONS }).unwrap()
}

#[test]
fn tracks_pair_by_name_and_the_rest_by_order() {
    let from = tracker(&[("a", "1 0"), ("Nose", "2 0"), ("b", "3 0")]);
    let imported = both(&from, &tracker(&[("nose", "20 0"), ("c", "10 0")]), None);
    assert_eq!(imported.places(Side::From, 1.0), [[0.5, 299.5], [1.5, 299.5]]);
    assert_eq!(imported.places(Side::To, 1.0), [[9.5, 299.5], [19.5, 299.5]]);
    assert_eq!(
        imported.notes,
        ["paired by order, since their names differ: a with c", "left out, with no partner in TO: b"]
    );
}

#[test]
fn like_outlines_go_together_point_by_point_and_unlike_ones_by_length() {
    let small = roto(&circle("Head", 20.0, 4, ""));
    let even = both(&small, &roto(&circle("Head", 140.0, 4, "")), None);
    let middle = Vec2::new(200.0, 150.0);
    let mut places = even.line(Side::From, 1.0).into_iter().zip(even.line(Side::To, 1.0));
    assert!(places.all(|(from, to)| ((from - middle) * 7.0).distance(to - middle) < 0.05));
    assert_eq!((even.shapes[0].style.to_words().as_str(), even.notes.len()), ("curve path=spline closed=on", 0));

    let uneven = both(&small, &roto(&circle("Head", 140.0, 7, "")), None);
    assert_eq!(uneven.shapes[0].style.to_words(), "curve path=spline closed=on paired=off");
    assert!(uneven.line(Side::To, 1.0).iter().all(|place| (place.distance(middle) - 140.0).abs() < 0.5));
    uneven.assert_noted("paired by length");
}

#[test]
fn an_outline_that_was_drawn_from_another_corner_or_backward_is_turned() {
    let [a, b, c] = TRIANGLE;
    for (flags, corners) in [("8192", [b, c, a]), ("8192", [a, c, b]), ("8192", [c, b, a]), ("8224", [c, b, a])] {
        let [from, to] = [TRIANGLE, corners].map(|corners| roto(&polygon("Ear", &corners, "")).replace("8192", flags));
        let imported = both(&from, &to, None);
        assert_eq!(imported.places(Side::From, 1.0), imported.places(Side::To, 1.0));
        imported.assert_noted("turned in TO");
    }
}

#[test]
fn closed_shapes_can_be_regions_on_each_picture_while_tracks_pair() {
    let text = roto(&polygon("Ear", &TRIANGLE, "")) + &tracker(&[("nose", "1 2")]);
    alone(&text).unwrap().assert_noted("placed: Tracker1.nose");
    let shapes = both(&text, &text, Some(ShapeKind::Matte)).shapes;
    let found: Vec<_> =
        shapes.iter().map(|shape| (shape.style.kind, shape.places.from.len(), shape.places.to.len())).collect();
    assert_eq!(found, [(ShapeKind::Matte, 3, 0), (ShapeKind::Matte, 0, 3), (ShapeKind::Point, 1, 1)]);
}

#[test]
fn open_and_closed_shapes_can_be_barriers() {
    let closed = polygon("Ear", &TRIANGLE, "");
    let text = roto(&(closed.replace("8192", "8224") + &closed));
    let options = Options { closed: Some(ShapeKind::Barrier), ..OPTIONS };
    let shapes = import(GuidePair { from: source(&text), to: None }, options).unwrap().shapes;
    let found: Vec<_> = shapes.iter().map(|shape| (shape.style.to_words(), shape.places.to.len())).collect();
    assert_eq!(found, [("barrier".to_owned(), 0), ("barrier closed=on".to_owned(), 0)]);
}

#[test]
fn many_outlines_are_fitted_more_loosely_to_keep_to_the_limit() {
    let text = roto(&circle("Dot", 140.0, 4, "").repeat(140));
    let imported =
        import(GuidePair { from: source(&text), to: None }, Options { closed: Some(ShapeKind::Curve), ..OPTIONS });
    imported.unwrap().assert_noted("lines may stray by");
}
