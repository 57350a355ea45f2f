//! The library's imports have no circles: neither among its folders nor among its files.

use std::collections::{BTreeMap, BTreeSet};
use std::path::Path;

/// Each folder may use only those before it.
const LAYERS: [&str; 16] = [
    "base", "model", "problem", "run", "tour", "lp", "bounds", "search", "proof", "study", "plain",
    "groups", "routes", "solve", "formats", "capi",
];

type Module = Vec<String>;

struct Import {
    path: Module,
    /// An export only passes a name on.
    is_export: bool,
}

/// The `use` lines of each module, but for those of its tests.
struct Library(BTreeMap<Module, Vec<Import>>);

impl Library {
    fn read() -> Self {
        let mut texts = BTreeMap::new();
        read_folder(&Path::new(env!("CARGO_MANIFEST_DIR")).join("src"), &[], &mut texts);
        let imports = |(module, text): (&Module, &String)| (module.clone(), imports(module, text));
        Self(texts.iter().map(imports).collect())
    }

    /// The module that defines what a path names.
    fn home(&self, path: &[String]) -> Module {
        let known = (0..=path.len()).rfind(|&end| self.0.contains_key(&path[..end])).unwrap();
        let (module, name) = (&path[..known], path.get(known));
        let passes_on = |import: &&Import| import.path.last() == name && import.path != path;
        let source = self.0[module].iter().find(passes_on);
        source.map_or_else(|| module.to_vec(), |import| self.home(&import.path))
    }

    /// What each module uses. A folder's `mod.rs` is the parent of its files, and may share its
    /// types with them.
    fn uses(&self) -> BTreeMap<&Module, BTreeSet<Module>> {
        let used = |module: &Module, imports: &[Import]| {
            let homes = imports.iter().filter(|it| !it.is_export).map(|it| self.home(&it.path));
            homes.filter(|home| !module.starts_with(home)).collect()
        };
        self.0.iter().map(|(module, imports)| (module, used(module, imports))).collect()
    }
}

fn read_folder(folder: &Path, module: &[String], texts: &mut BTreeMap<Module, String>) {
    for path in std::fs::read_dir(folder).unwrap().map(|entry| entry.unwrap().path()) {
        let name = path.file_stem().unwrap().to_str().unwrap().to_owned();
        let is_own = matches!(&*name, "mod" | "lib");
        let inner =
            if is_own { module.to_vec() } else { [module, std::slice::from_ref(&name)].concat() };
        if matches!(&*name, "bin" | "tests" | "testing") {
            continue;
        } else if path.is_dir() {
            read_folder(&path, &inner, texts);
        } else if path.extension().is_some_and(|extension| extension == "rs") {
            texts.insert(inner, std::fs::read_to_string(&path).unwrap());
        }
    }
}

fn imports(module: &Module, text: &str) -> Vec<Import> {
    let mut imports = Vec::new();
    for start in ["\nuse ", "\npub use ", "\npub(crate) use ", "\npub(super) use "] {
        for rest in text.split(start).skip(1) {
            let statement = rest.split(';').next().unwrap();
            let (stem, names) = statement.split_once('{').unwrap_or(("", statement));
            for name in names.split([',', '}']).filter_map(|name| name.split_whitespace().next()) {
                let mut path = module.clone();
                for step in format!("{stem}{name}").split("::") {
                    match step {
                        "crate" => path.clear(),
                        "super" => _ = path.pop(),
                        "self" => {}
                        _ => path.push(step.to_owned()),
                    }
                }
                imports.push(Import { path, is_export: start != "\nuse " });
            }
        }
    }
    imports
}

#[test]
fn a_folder_uses_only_those_below_it() {
    let library = Library::read();
    let layer = |module: &Module| {
        let folder = module.first()?;
        Some(LAYERS.iter().position(|layer| layer == folder).expect(folder))
    };
    let mut faults = Vec::new();
    for (module, used) in library.uses().into_iter().filter(|(module, _)| !module.is_empty()) {
        let above = used.into_iter().filter(|used| layer(used) > layer(module));
        faults.extend(above.map(|used| format!("{} uses {}", module.join("/"), used.join("/"))));
    }
    assert!(faults.is_empty(), "{faults:#?}");
}

#[test]
fn no_files_use_each_other_in_a_circle() {
    let library = Library::read();
    let uses = library.uses();
    assert!(uses.values().map(BTreeSet::len).sum::<usize>() > uses.len());
    let leads_to = |start: &Module, goal: &Module| {
        let (mut reached, mut frontier) = (BTreeSet::new(), vec![start]);
        while let Some(module) = frontier.pop() {
            frontier.extend(uses[module].iter().filter(|&next| reached.insert(next)));
        }
        reached.contains(goal)
    };
    let mut faults = Vec::new();
    for (&module, used) in &uses {
        let circling = used.iter().filter(|used| leads_to(used, module));
        faults.extend(circling.map(|used| format!("{} uses {}", module.join("/"), used.join("/"))));
    }
    assert!(faults.is_empty(), "these imports lie on circles: {faults:#?}");
}
