//! The grammar that editors use.

use std::collections::BTreeSet;

use serde_json::Value;
use tiny_vm::__private::command::vocabulary;

use crate::support::{path, read};

fn json(file: &str) -> Value {
    serde_json::from_str(&read(&format!("editors/vscode/{file}"))).unwrap()
}

#[test]
fn the_grammar_has_the_assemblers_words_and_no_others() {
    let grammar = json("tiny.tmLanguage.json");
    for (kind, words) in vocabulary() {
        let pattern = grammar["repository"][kind]["match"].as_str().unwrap();
        let (_, rest) = pattern.split_once(':').unwrap();
        let (choices, _) = rest.split_once(')').unwrap();
        assert_eq!(BTreeSet::from_iter(choices.split('|')), BTreeSet::from_iter(words), "{kind}");
    }
}

#[test]
fn every_rule_is_used_and_the_extension_finds_its_files() {
    let grammar = json("tiny.tmLanguage.json");
    let patterns = grammar["patterns"].as_array().unwrap().iter();
    let used = patterns.map(|pattern| &pattern["include"].as_str().unwrap()[1..]);
    let defined = grammar["repository"].as_object().unwrap().keys().map(String::as_str);
    assert_eq!(BTreeSet::from_iter(used), BTreeSet::from_iter(defined));

    let offered = &json("package.json")["contributes"];
    assert_eq!(offered["grammars"][0]["scopeName"], grammar["scopeName"]);
    for file in [&offered["grammars"][0]["path"], &offered["languages"][0]["configuration"]] {
        assert!(path("editors/vscode").join(file.as_str().unwrap()).is_file());
    }
}
