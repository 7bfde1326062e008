use glam::DVec2;

use super::folder::Folder;
use super::layout::FaceLayout;
use super::{FacePart, carrying, face, scores};

fn scores_of(text: &str) -> Vec<(String, Option<f64>)> {
    scores::parse(text).unwrap().into_iter().map(|row| (row.name, row.score)).collect()
}

#[test]
fn scores_are_read_as_people_save_them() {
    let wanted = [("ada".to_owned(), Some(1.5)), ("bo".to_owned(), Some(-2.0))];
    for text in [
        "name,score\nada,1.5\nbo,-2",
        "sep=;\nName;Score (1-7)\nada;1,5\n;\nbo;−2\n",
        "A name and score for each\n\nscore\tnote\tname\n1.5\t\"two\nlines\"\tada\n-2e0\t\tbo\n",
        "# name, score\n\"ada\",\"1,5\",,\n# later\nname,score\n bo , -200%\n",
        "name   score\nada    1.5\nbo     -2\n",
    ] {
        assert_eq!(scores_of(text), wanted, "{text}");
    }
    assert_eq!(scores_of("name;score\na;1 037,5")[0].1, Some(1037.5));
    assert_eq!(scores_of("name;score\na;3,125\nb;N/A\n"), [("a".to_owned(), Some(3.125)), ("b".to_owned(), None)]);
}

#[test]
fn a_name_finds_its_files_however_it_is_spelled_unless_two_would_do() {
    let scratch = tempfile::tempdir().unwrap();
    for name in ["Zoe\u{308} A.JPG", "Zoe\u{308} A.jpg.txt", "take.2.png", "07.pts", "007.pts", "08.pts"] {
        std::fs::write(scratch.path().join(name), "").unwrap();
    }
    let folder = Folder::read(scratch.path()).unwrap();
    for name in ["zoë\u{a0}a", "C:\\faces\\Zoë A.png", "Zo\u{fffd} A"] {
        assert!(folder.find(name).is_some_and(|files| files.picture.is_some() && files.landmarks.is_some()), "{name}");
    }
    let found = ["take.2", "take", "8", "7", "007"].map(|name| folder.find(name).map(|files| files.name));
    assert_eq!(found, [Some("take.2"), None, Some("08"), None, Some("007")]);
}

#[test]
fn a_doubtful_score_is_refused_with_its_line() {
    for (text, cause) in [
        ("file,rating\nada,1", "`name` and `score`"),
        ("name,score\n\n\nada,high", "line 4: the score \"high\""),
        ("name,score\nada,inf", "line 2: the score \"inf\""),
        ("name,score\nada,1\nbo,1,5", "line 3 has 3 cells"),
        ("name;score\nada;987\nbo;1,234", "line 3: \"1,234\" is ambiguous"),
        ("name;score\nada;1.234\nbo;9,5", "line 2: \"1.234\" is ambiguous"),
    ] {
        let message = scores::parse(text).unwrap_err();
        assert!(message.contains(cause), "{message}");
    }
}

fn scattered(count: usize) -> Vec<DVec2> {
    let mut random = fastrand::Rng::with_seed(1);
    (0..count).map(|_| DVec2::new(random.f64(), random.f64()) * 300.0).collect()
}

#[test]
fn a_scheme_is_not_known_by_its_count_alone() {
    for count in [68, 189, 478, 1000] {
        let (layout, mut warnings) = (FaceLayout::recognize(&scattered(count)), Vec::new());
        assert!(layout.features.is_empty() && layout.measured.len() == count.min(200));
        assert!(layout.check(&FacePart::ALL, &mut warnings).is_ok() && warnings.len() == 1);
        assert!(layout.check(&[FacePart::Nose], &mut warnings).is_err());
    }
}

#[test]
fn each_scheme_has_every_landmark_in_one_feature_at_most() {
    for count in [68, 179, 189, 468, 478] {
        let mut all = super::layout::scheme(count).unwrap().concat();
        let listed = all.len();
        all.sort_unstable();
        all.dedup();
        assert!(all.len() == listed && all[listed - 1] < count, "{count}");
    }
}

#[test]
fn lost_matches_do_not_move_the_consensus() {
    let truth = scattered(30);
    let shifted = |shift: DVec2| truth.iter().map(|place| place + shift).collect::<Vec<DVec2>>();
    let votes = [DVec2::X, -DVec2::X, DVec2::Y, -DVec2::Y, DVec2::ZERO, DVec2::splat(200.0), DVec2::X * 90.0];
    let (agreed, disagreement) = carrying::consensus(&votes.map(shifted));
    assert!(face::center(&agreed).distance(face::center(&truth)) < 1.0 && disagreement < 0.02);
}
