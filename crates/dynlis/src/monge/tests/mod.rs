mod oracle;
mod product;
mod slice_graph;

/// The input and the output of each case of a Library Checker problem.
pub(crate) fn outside_cases(problem: &str) -> Vec<(String, String)> {
    let root = std::env::var("DYNLIS_OUTSIDE_DATA").expect("DYNLIS_OUTSIDE_DATA names a folder");
    let folder = std::path::Path::new(&root).join("library-checker").join(problem);
    let read = |path: &std::path::Path| std::fs::read_to_string(path).unwrap();
    let cases: Vec<_> = (folder.read_dir().unwrap().map(|entry| entry.unwrap().path()))
        .filter(|path| path.extension().is_some_and(|extension| extension == "in"))
        .map(|path| (read(&path), read(&path.with_extension("out"))))
        .collect();
    assert!(!cases.is_empty(), "no cases in {}", folder.display());
    cases
}

pub(crate) fn numbers(text: &str) -> Vec<usize> {
    text.split_whitespace().map(|word| word.parse().unwrap()).collect()
}
