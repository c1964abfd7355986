//! Reads `rules.txt`.

use crate::types::Type;

/// The templates under one heading.
pub struct Group {
    pub kind: &'static str,
    items: &'static str,
    ranks: &'static str,
    pub weight: usize,
    pub templates: Vec<&'static str>,
}

impl Group {
    pub fn serves(&self, ty: &Type) -> bool {
        self.items.contains(ty.item.letter()) && self.ranks.contains(ty.rank_letter())
    }
}

pub fn read() -> Vec<Group> {
    let mut groups: Vec<Group> = Vec::new();
    for line in include_str!("rules.txt").lines().filter(|line| !line.starts_with('⍝')) {
        match line.split_whitespace().collect::<Vec<&str>>()[..] {
            [] => {}
            ["==", kind, items, ranks, weight] => {
                let weight = weight.parse().expect("a heading ends in a weight");
                groups.push(Group { kind, items, ranks, weight, templates: Vec::new() });
            }
            _ => groups.last_mut().expect("a heading comes first").templates.extend(line.split("   ")),
        }
    }
    groups
}
