//! What an import could not carry over, or had to decide.

use std::collections::HashSet;

const MOST_NAMES: usize = 8;

/// Each remark, with the things that it is about.
#[derive(Default)]
pub struct Remarks {
    remarks: Vec<(String, Vec<String>)>,
    seen: HashSet<(String, String)>,
}

impl Remarks {
    pub fn add(&mut self, remark: &str, name: &str) {
        let name: String = name.split_whitespace().collect::<Vec<&str>>().join(" ").chars().take(80).collect();
        if !self.seen.insert((remark.to_owned(), name.clone())) {
            return;
        }
        match self.remarks.iter_mut().find(|(own, _)| own == remark) {
            Some((_, names)) => names.push(name),
            None => self.remarks.push((remark.to_owned(), vec![name])),
        }
    }

    /// With a `prefix` before each of the others' names.
    pub fn extend(&mut self, others: Self, prefix: &str) {
        others
            .remarks
            .iter()
            .for_each(|(remark, names)| names.iter().for_each(|name| self.add(remark, &format!("{prefix}{name}"))));
    }

    /// A line for each remark.
    pub fn lines(&self) -> Vec<String> {
        self.remarks.iter().map(|(remark, names)| format!("{remark}: {}", listed(names))).collect()
    }
}

/// The first few, and how many more there are.
pub fn listed(names: &[String]) -> String {
    let shown = names[..names.len().min(MOST_NAMES)].join(", ");
    if names.len() > MOST_NAMES { format!("{shown} and {} more", names.len() - MOST_NAMES) } else { shown }
}
