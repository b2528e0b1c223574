//! Imports point one way: down the layers of `docs/architecture.md`, and never in a circle.

use std::collections::{BTreeMap, BTreeSet};
use std::fs;
use std::path::Path;

use syn::visit::{self, Visit};
use syn::{ItemMod, ItemUse, UseTree};

use crate::support::path;

/// A module that has a file, as its path from the crate's root.
type Module = Vec<String>;

/// Gathers the paths that one file names, from the crate's root.
struct Paths {
    module: Module,
    found: Vec<Vec<String>>,
}

impl Paths {
    fn add(&mut self, written: &[String]) {
        let mut path = self.module.clone();
        for segment in written {
            match segment.as_str() {
                "crate" => path.clear(),
                "super" => drop(path.pop()),
                "self" => {}
                _ => path.push(segment.clone()),
            }
        }
        self.found.push(path);
    }

    fn add_tree(&mut self, prefix: &[String], tree: &UseTree) {
        let longer = |name: &syn::Ident| [prefix, &[name.to_string()]].concat();
        match tree {
            UseTree::Path(step) => self.add_tree(&longer(&step.ident), &step.tree),
            UseTree::Name(name) => self.add(&longer(&name.ident)),
            UseTree::Rename(name) => self.add(&longer(&name.ident)),
            UseTree::Glob(_) => self.add(prefix),
            UseTree::Group(group) => {
                group.items.iter().for_each(|tree| self.add_tree(prefix, tree))
            }
        }
    }
}

impl Visit<'_> for Paths {
    fn visit_item_use(&mut self, item: &ItemUse) {
        self.add_tree(&[], &item.tree);
    }

    fn visit_item_mod(&mut self, item: &ItemMod) {
        self.module.push(item.ident.to_string());
        visit::visit_item_mod(self, item);
        self.module.pop();
    }

    fn visit_visibility(&mut self, _: &syn::Visibility) {}

    fn visit_path(&mut self, path: &syn::Path) {
        if path.segments.len() > 1 {
            self.add(&Vec::from_iter(path.segments.iter().map(|step| step.ident.to_string())));
        }
        visit::visit_path(self, path);
    }
}

fn read_modules(folder: &Path, parent: &[String], into: &mut BTreeMap<Module, Vec<Vec<String>>>) {
    for file in fs::read_dir(folder).unwrap().map(|entry| entry.unwrap().path()) {
        let name = file.file_stem().unwrap().to_str().unwrap();
        let mut module = parent.to_vec();
        module.extend((!["mod", "lib", "main"].contains(&name)).then(|| name.to_string()));
        if file.is_dir() {
            read_modules(&file, &module, into);
        } else {
            let mut paths = Paths { module: module.clone(), found: Vec::new() };
            paths.visit_file(&syn::parse_file(&fs::read_to_string(&file).unwrap()).unwrap());
            into.insert(module, paths.found);
        }
    }
}

/// Each module of a crate, with the others that it names.
fn imports(root: &str) -> BTreeMap<Module, BTreeSet<Module>> {
    let mut modules = BTreeMap::new();
    read_modules(&path(root), &[], &mut modules);
    let home = |path: &Vec<String>| {
        (0..=path.len()).map(|end| path[..end].to_vec()).rfind(|start| modules.contains_key(start))
    };
    let others = |(module, paths): (&Module, &Vec<_>)| {
        (module.clone(), paths.iter().filter_map(home).filter(|other| other != module).collect())
    };
    modules.iter().map(others).collect()
}

#[test]
fn no_modules_import_each_other() {
    for root in ["tiny-core/src", "tiny-macros/src", "src/bin/tiny"] {
        let mut left = imports(root);
        assert!(left.values().map(BTreeSet::len).sum::<usize>() > left.len(), "{root}");
        while let Some((lowest, _)) =
            left.iter().find(|(_, others)| others.iter().all(|other| !left.contains_key(other)))
        {
            left.remove(&lowest.clone());
        }
        assert!(left.is_empty(), "some of these import each other: {:?}", left.keys());
    }
}

#[test]
fn the_layers_import_only_downwards() {
    const LAYERS: [&str; 11] = [
        "machine",
        "limits",
        "collect",
        "numbers",
        "diagnostics",
        "ir",
        "flow",
        "stages",
        "pipeline",
        "asm",
        "turing",
    ];
    let height = |module: &Module| match module.first() {
        Some(layer) => LAYERS.iter().position(|known| known == layer).unwrap(),
        None => LAYERS.len(),
    };
    let stage = |module: &Module| module.get(1).filter(|_| module[0] == "stages").cloned();
    for (module, others) in imports("tiny-core/src") {
        for other in others {
            let crosses = stage(&module).zip(stage(&other)).is_some_and(|(from, to)| from != to);
            assert!(height(&other) <= height(&module) && !crosses, "{module:?} imports {other:?}");
        }
    }
}
