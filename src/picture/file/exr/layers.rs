//! Which of an EXR's channels are its picture.

use exr::meta::header::Header;

use crate::picture::file::Decoded;

/// The channels of one part that make a picture.
pub struct ExrLayer {
    pub part: usize,
    /// Empty for the channels without a prefix.
    pub name: String,
    /// The index of the channel for each of red, green, blue and alpha.
    pub channels: [Option<usize>; 4],
    pub is_luminance_chroma: bool,
}

/// Each layer of a part, with a rank: the lowest is the best.
fn layers(part: usize, header: &Header) -> Vec<((u8, bool), ExrLayer)> {
    let full_names: Vec<String> = header.channels.list.iter().map(|channel| channel.name.to_string()).collect();
    let names: Vec<(&str, &str)> = full_names.iter().map(|name| name.rsplit_once('.').unwrap_or(("", name))).collect();
    let mut prefixes: Vec<&str> = names.iter().map(|(layer, _)| *layer).collect();
    prefixes.dedup();
    let ranked = |layer: &str| {
        let find = |spellings: &[&str]| {
            let is_spelt = |own: &str| spellings.iter().any(|spelling| own.eq_ignore_ascii_case(spelling));
            names.iter().position(|(prefix, own)| *prefix == layer && is_spelt(own))
        };
        let [red, green, blue, alpha] =
            [["R", "red"], ["G", "green"], ["B", "blue"], ["A", "alpha"]].map(|spellings| find(&spellings));
        let mut members = (0..names.len()).filter(|index| names[*index].0 == layer);
        let only = members.next().filter(|_| members.next().is_none());
        // A layer of positions or normals has an X beside its Y.
        let luminance = find(&["Y"]).filter(|_| find(&["X"]).is_none());
        let (rank, channels) = match (luminance, only) {
            _ if red.and(green).and(blue).is_some() => (0, [red, green, blue, alpha]),
            (Some(_), _) => (1, [luminance, luminance, luminance, alpha]),
            (_, Some(_)) => (3, [only, only, only, None]),
            _ => red.or(green).or(blue).map(|_| (2, [red, green, blue, alpha]))?,
        };
        let label = format!("{layer} {}", header.own_attributes.layer_name.clone().unwrap_or_default()).to_lowercase();
        let is_main = label == " " || ["rgba", "beauty", "combined"].iter().any(|word| label.contains(word));
        let is_luminance_chroma = rank == 1 && find(&["RY"]).is_some();
        let rank = if rank == 1 && layer.is_empty() { 0 } else { rank };
        Some(((rank, !is_main), ExrLayer { part, name: layer.to_owned(), channels, is_luminance_chroma }))
    };
    prefixes.into_iter().filter_map(ranked).collect()
}

pub fn choose(headers: &[Header]) -> Decoded<ExrLayer> {
    let flat = headers.iter().enumerate().filter(|(_, header)| !header.deep);
    let ranked = flat.flat_map(|(part, header)| layers(part, header));
    let best = ranked.min_by_key(|(rank, layer)| (*rank, layer.part, !layer.name.is_empty()));
    best.map(|(_, layer)| layer).ok_or_else(|| {
        let names = headers.iter().flat_map(|header| &header.channels.list).map(|channel| channel.name.to_string());
        let names = names.take(12).collect::<Vec<String>>().join(", ");
        let is_deep = headers.iter().all(|header| header.deep);
        if is_deep {
            "it is deep: flatten it".into()
        } else {
            format!("none of its channels is colour: {names}").into()
        }
    })
}

/// The two channels of a layer that is named for motion, or of a file that has no others.
pub fn vectors(headers: &[Header]) -> Option<ExrLayer> {
    const AXES: [[&str; 2]; 4] = [["u", "v"], ["x", "y"], ["r", "g"], ["red", "green"]];
    let in_part = |wanted: &str, part: usize| {
        let header = Some(&headers[part]).filter(|header| !header.deep)?;
        let part_name = header.own_attributes.layer_name.clone().unwrap_or_default().to_string().to_lowercase();
        let names: Vec<String> = header.channels.list.iter().map(|own| own.name.to_string().to_lowercase()).collect();
        let is_only = wanted.is_empty() && headers.len() == 1 && names.len() == 2;
        let find = |axis: &str| {
            let mut split = names.iter().map(|name| name.rsplit_once('.').unwrap_or((&part_name, name)));
            split.position(|(layer, own)| {
                own == axis && (is_only || (!wanted.is_empty() && layer.split('.').any(|word| word == wanted)))
            })
        };
        let (across, up) = AXES.into_iter().find_map(|[across, up]| find(across).zip(find(up)))?;
        Some(ExrLayer {
            part,
            name: wanted.to_owned(),
            channels: [Some(across), Some(up), None, None],
            is_luminance_chroma: false,
        })
    };
    ["forward", "motion", ""].into_iter().find_map(|wanted| (0..headers.len()).find_map(|part| in_part(wanted, part)))
}
