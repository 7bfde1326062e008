//! Which source files import which. A name that a parent passes on counts as an import of the file that defines it.

use std::collections::{BTreeMap, BTreeSet};
use std::path::Path;

use syn::{Item, UseTree};

use crate::common::process::ROOT;

type Module = Vec<String>;
/// Each with the name that it gets in the file.
type Paths = Vec<(String, Module)>;
type Imports = BTreeMap<Module, BTreeSet<Module>>;

/// Every path that a file names, as it is written.
fn named_paths(source: &str) -> Paths {
    fn leaves(tree: &UseTree, prefix: &[String], found: &mut Paths) {
        let with = |name: &dyn ToString| [prefix, &[name.to_string()]].concat();
        match tree {
            UseTree::Path(path) => leaves(&path.tree, &with(&path.ident), found),
            UseTree::Name(name) => found.push((name.ident.to_string(), with(&name.ident))),
            UseTree::Rename(name) => found.push((name.rename.to_string(), with(&name.ident))),
            UseTree::Glob(_) => found.push(("*".to_owned(), prefix.to_vec())),
            UseTree::Group(group) => group.items.iter().for_each(|tree| leaves(tree, prefix, found)),
        }
    }
    let mut found = Vec::new();
    for item in syn::parse_file(source).unwrap().items {
        if let Item::Use(item) = item {
            leaves(&item.tree, &[], &mut found);
        }
    }
    let code = source.lines().take_while(|line| *line != "mod tests {");
    let words = code
        .flat_map(|line| line.split("//").next().unwrap().split(|c: char| !c.is_alphanumeric() && !"_:".contains(c)));
    let inline =
        words.filter(|word| !word.ends_with(':') && (word.starts_with("super::") || word.starts_with("crate::")));
    found.extend(inline.map(|word| (String::new(), word.split("::").map(str::to_owned).collect())));
    found
}

struct Sources(BTreeMap<Module, (String, Paths)>);

impl Sources {
    fn add(&mut self, module: Module, source: String) {
        let paths = named_paths(&source);
        self.0.insert(module, (source, paths));
    }

    fn read(&mut self, folder: &Path, parent: &[String]) {
        for path in folder.read_dir().unwrap().map(|entry| entry.unwrap().path()) {
            let name = path.file_stem().unwrap().to_str().unwrap().to_owned();
            let module = if name == "mod" || name == "lib" { parent.to_vec() } else { [parent, &[name]].concat() };
            if path.is_dir() {
                self.read(&path, &module)
            } else {
                self.add(module, std::fs::read_to_string(path).unwrap())
            }
        }
    }

    /// The file that defines what `path` names in `module`. None for another crate's.
    fn definer(&self, module: &[String], path: &[String]) -> Option<Module> {
        let Some((first, rest)) = path.split_first() else { return Some(module.to_vec()) };
        let (child, paths) = ([module, &path[..1]].concat(), &self.0[module].1);
        let defines = |other: &Module| {
            ["enum", "struct", "static", "const", "fn"]
                .iter()
                .any(|kind| self.0[other].0.contains(&format!("{kind} {first}")))
        };
        match first.as_str() {
            "crate" => self.definer(&[], rest),
            "super" => self.definer(&module[..module.len() - 1], rest),
            "self" => self.definer(module, rest),
            _ if self.0.contains_key(&child) => self.definer(&child, rest),
            _ => match paths.iter().find(|(name, source)| name == first && source[0] != *first) {
                Some((_, source)) => self.imported(module, &[&source[..], rest].concat()),
                None => {
                    let globs = paths.iter().filter(|(name, _)| name == "*");
                    globs
                        .filter_map(|(_, source)| self.imported(module, source))
                        .find(defines)
                        .or(Some(module.to_vec()))
                }
            },
        }
    }

    fn imported(&self, module: &[String], path: &[String]) -> Option<Module> {
        let is_own = ["crate", "super", "self"].contains(&path[0].as_str())
            || self.0.contains_key(&[module, &path[..1]].concat());
        is_own.then(|| self.definer(module, path)).flatten()
    }

    /// Leaves out those between a parent and its own children.
    fn imports(&self) -> Imports {
        let is_child = |child: &Module, parent: &Module| child.split_last().is_some_and(|(_, own)| own == parent);
        let of_file = |(module, (_, paths)): (&Module, &(String, Paths))| {
            let others = paths.iter().filter_map(|(_, path)| self.imported(module, path));
            let others = others.filter(|other| other != module && !is_child(other, module) && !is_child(module, other));
            (module.clone(), others.collect())
        };
        self.0.iter().map(of_file).collect()
    }
}

fn imports() -> Imports {
    let mut sources = Sources(BTreeMap::new());
    sources.read(&Path::new(ROOT).join("src"), &[]);
    sources.imports()
}

/// The files that import themselves through others.
fn in_circles(imports: &Imports) -> Vec<String> {
    let is_in_circle = |start: &&Module| {
        let (mut reached, mut next) = (BTreeSet::new(), vec![*start]);
        while let Some(module) = next.pop() {
            next.extend(imports[module].iter().filter(|other| reached.insert(*other)));
        }
        reached.contains(start)
    };
    imports.keys().filter(is_in_circle).map(|module| module.join("/")).collect()
}

#[test]
fn no_two_files_import_each_other_directly_or_through_others() {
    assert_eq!(in_circles(&imports()), [""; 0]);
}

#[test]
fn a_circle_is_found_behind_a_parents_names_and_in_a_path_without_use() {
    let mut sources = Sources(BTreeMap::new());
    let files = [
        ("", "pub use a::A; pub use c::*;"),
        ("a", "use super::{b, d};"),
        ("b", "fn f() { crate::C }"),
        ("c", "use super::A; pub struct C;"),
        ("d", "use super::*;"),
    ];
    files
        .into_iter()
        .for_each(|(name, code)| sources.add(name.split_terminator('/').map(str::to_owned).collect(), code.to_owned()));
    assert_eq!(in_circles(&sources.imports()), ["a", "b", "c"]);
}

#[test]
fn each_folder_imports_only_those_below_it() {
    let (library, plugin) = (
        "gpu < picture < settings < guide < setup < solve < network < meaning < prepare < subject < ink \
         < render < morph < reshape < ofx capi cli",
        "binding < host < node < fetch < describe render edit overlay",
    );
    for (depth, order) in [library, plugin].into_iter().enumerate() {
        let tier = |module: &Module| {
            let folder = module.get(depth).filter(|_| depth == 0 || module[0] == "ofx")?;
            Some((order.split(" < ").position(|tier| tier.split(' ').any(|name| name == folder))?, folder.clone()))
        };
        let mut checked = 0;
        for (module, others) in imports().iter().filter(|(module, _)| !module.contains(&"tests".to_owned())) {
            for (own, other) in others.iter().filter_map(|other| tier(module).zip(tier(other))) {
                assert!(other.0 < own.0 || other == own, "{} imports {}", module.join("/"), other.1);
                checked += 1;
            }
        }
        assert!(checked > 100, "{order}");
    }
}

#[test]
fn no_two_types_have_one_name() {
    let mut sources = Sources(BTreeMap::new());
    sources.read(&Path::new(ROOT).join("src"), &[]);
    let mut places: BTreeMap<&str, BTreeSet<&Module>> = BTreeMap::new();
    for (module, (source, _)) in &sources.0 {
        for line in source.lines().filter(|line| !(line.starts_with(' ') && line.contains("type "))) {
            let mut words =
                line.split(|c: char| !c.is_alphanumeric() && !"_$/".contains(c)).filter(|word| !word.is_empty());
            let kind = words.find(|word| !["pub", "crate", "super"].contains(word));
            if let Some(("struct" | "enum" | "trait" | "type", name)) =
                kind.zip(words.next().filter(|name| !name.starts_with('$')))
            {
                places.entry(name).or_default().insert(module);
            }
        }
    }
    assert!(places.len() > 500);
    // These two only fill in a parameter of their namesake.
    places.retain(|name, modules| modules.len() > 1 && !["Result", "Control"].contains(name));
    assert!(places.is_empty(), "{places:?}");
}
