//! The names so far. Variables are kept by value, and definitions by their text, which every later line includes.

use crate::rustc::Rustc;
use crate::{Outcome, source};
use std::collections::BTreeMap;

/// They are kept as variables are.
const SETTINGS: [&str; 5] = ["⎕IO", "⎕CT", "⎕PP", "⎕DIV", "⎕RL"];

pub struct Session {
    pub boxed: bool,
    rustc: Rustc,
    /// The file of each variable.
    variables: BTreeMap<String, String>,
    definitions: Vec<String>,
}

impl Session {
    pub fn new() -> Outcome<Self> {
        Ok(Session { boxed: true, rustc: Rustc::new()?, variables: BTreeMap::new(), definitions: Vec::new() })
    }

    pub fn clear(&mut self) {
        self.variables.clear();
        self.definitions.clear();
    }

    pub fn listing(&self) -> String {
        let names: Vec<&str> = self.variables.keys().map(String::as_str).collect();
        [vec![names.join(" ")], self.definitions.clone()].concat().join("\n")
    }

    /// Stops at the first statement that fails, and gives whether none did.
    pub fn run(&mut self, text: &str) -> Outcome<bool> {
        for statement in source::statements(text) {
            if !self.run_statement(statement)? {
                return Ok(false);
            }
        }
        Ok(true)
    }

    pub fn show_rust(&self, expression: &str) -> Outcome<bool> {
        let text = self.after_definitions(expression);
        let inputs: String = self.variables_in(&text).iter().map(|name| format!(", r#{name} = 0")).collect();
        match self.rustc.compile(&format!("println!(\"{{}}\", apl_expansion!({text:?}{inputs})); 0.into()"))? {
            Ok(()) => self.rustc.run(),
            Err(message) => Ok(refuse(&message)),
        }
    }

    /// Only the compiler can tell an array from a function, so a statement that it refuses as one is tried as the other.
    fn run_statement(&mut self, statement: &str) -> Outcome<bool> {
        if source::is_definition(statement) {
            return self.define(statement);
        }
        let is_silent = source::is_silent(statement);
        let statement = if is_silent { statement.into() } else { format!("it←{statement}") };
        let is_function = |name: &String| self.definitions.iter().any(|text| source::target(text) == Some(name));
        let target = source::target(&statement);
        let mut assigned = source::assigned_names(&statement);
        assigned.retain(|name| !is_function(name) || target == Some(name));
        let upper = statement.to_uppercase();
        assigned
            .extend(SETTINGS.into_iter().filter(|setting| upper.contains(&format!("{setting}←"))).map(String::from));
        match self.rustc.compile(&self.program(&statement, &assigned, !is_silent))? {
            Ok(()) => {}
            Err(_) if is_silent && target.is_some() => return self.define(&statement),
            Err(_) if self.rustc.compile(&self.program(&statement, &[], false))?.is_ok() => {
                return Ok(refuse("that is a function or an operator; give it arguments, or a name with ←"));
            }
            Err(message) => return Ok(refuse(&message)),
        }
        if !self.rustc.run()? {
            return Ok(false);
        }
        for name in assigned {
            self.definitions.retain(|text| source::target(text) != Some(&name));
            self.variables.insert(name.clone(), file_of(&name));
        }
        Ok(true)
    }

    fn define(&mut self, statement: &str) -> Outcome<bool> {
        let replaced = source::target(statement).and_then(|name| self.variables.remove_entry(name));
        let succeeded = match self.rustc.compile(&self.program(statement, &[], false))? {
            Ok(()) => self.rustc.run()?,
            Err(message) => refuse(&message),
        };
        if succeeded {
            self.definitions.push(statement.into());
        } else {
            self.variables.extend(replaced);
        }
        Ok(succeeded)
    }

    fn after_definitions(&self, statement: &str) -> String {
        [&self.definitions[..], &[statement.into()]].concat().join("\n")
    }

    fn variables_in(&self, text: &str) -> Vec<&str> {
        let is_used = |name: &&str| source::names(text).any(|own| own == *name);
        self.variables.keys().map(String::as_str).filter(|name| !name.starts_with('⎕')).filter(is_used).collect()
    }

    /// The body of `main`: load the variables, run the definitions and the statement, and save what may have changed.
    fn program(&self, statement: &str, assigned: &[String], shows: bool) -> String {
        let code = self.after_definitions(statement);
        let mut loaded = self.variables_in(&code);
        loaded.extend(SETTINGS.into_iter().filter(|setting| self.variables.contains_key(*setting)));
        let mut text = String::new();
        let mut inputs = String::new();
        for (number, name) in loaded.iter().enumerate() {
            text += &format!("{name}←saved_{number}\n");
            inputs += &format!(", saved_{number} = load({:?})", self.variables[*name]);
        }
        loaded.retain(|name| source::target(statement) != Some(name));
        let saved: Vec<&str> = loaded.into_iter().chain(assigned.iter().map(String::as_str)).collect();
        let files: Vec<String> = saved.iter().map(|name| file_of(name)).collect();
        let values: String = saved.iter().map(|name| format!("({name})")).collect();
        text += &format!("{code}\n(⎕PP)({}){values}", if shows { "it" } else { "0" });
        format!("finish(apl!({text:?}{inputs}), &{files:?}, {:?})", shows.then_some(self.boxed))
    }
}

/// Some file systems ignore case, and APL does not.
fn file_of(name: &str) -> String {
    name.bytes().map(|byte| format!("{byte:02x}")).collect()
}

fn refuse(message: &str) -> bool {
    match message.strip_prefix("cannot find value ").and_then(|rest| rest.strip_suffix(" in this scope")) {
        Some(name) => eprintln!("VALUE ERROR: {name} is not defined"),
        None => eprintln!("{message}"),
    }
    false
}
