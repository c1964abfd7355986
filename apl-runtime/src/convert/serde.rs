//! The stored format, version 1. `docs/data.md` describes it.
//!
//! An array is a flat list of nodes in pre-order, so no depth of nesting makes a format recurse. Each array
//! in it is a shape and its items; a nested one's items are the nodes that follow it.

use crate::array::{Items as Stored, Store, count};
use crate::error::{ensure, error};
use crate::kernel::memory;
use crate::{Array, Result, ToArray};
use num_complex::Complex64;
use serde::{Deserialize, Deserializer, Serialize, Serializer, de, ser};

const VERSION: u32 = 1;

#[derive(Serialize, Deserialize)]
#[serde(rename = "Array", deny_unknown_fields)]
struct Document {
    #[serde(deserialize_with = "known_version")]
    version: u32,
    nodes: Vec<Node>,
}

#[derive(Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
struct Node {
    shape: Vec<u64>,
    items: Items,
}

/// The order of the variants is part of the format.
#[derive(Serialize, Deserialize)]
#[serde(rename_all = "snake_case")]
enum Items {
    Bool(Vec<bool>),
    Int(Vec<i64>),
    Float(Vec<Float>),
    Complex(Vec<(Float, Float)>),
    Text(String),
    /// As many nodes follow as it has items. With none, one follows: the fill item.
    Nested,
}

/// A string in a text format: JSON has no NaN or infinity, and its parsers may round the last digit wrongly.
struct Float(f64);

impl Serialize for Float {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        if serializer.is_human_readable() {
            serializer.collect_str(&format_args!("{:?}", self.0))
        } else {
            self.0.serialize(serializer)
        }
    }
}

impl<'de> Deserialize<'de> for Float {
    fn deserialize<D: Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
        if !deserializer.is_human_readable() {
            return f64::deserialize(deserializer).map(Float);
        }
        let text = String::deserialize(deserializer)?;
        text.parse().map(Float).map_err(|_| de::Error::invalid_value(de::Unexpected::Str(&text), &"a float"))
    }
}

fn known_version<'de, D: Deserializer<'de>>(deserializer: D) -> Result<u32, D::Error> {
    match u32::deserialize(deserializer)? {
        VERSION => Ok(VERSION),
        other => Err(de::Error::custom(format_args!(
            "the array has format version {other}, and this release reads {VERSION}"
        ))),
    }
}

fn flatten(root: &Array) -> Result<Vec<Node>> {
    let mut nodes = Vec::new();
    let mut pending = vec![root.clone()];
    while let Some(array) = pending.pop() {
        let items = match array.items() {
            Stored::Bits(bits) => Items::Bool(memory::collect(bits.iter())?),
            Stored::F64(floats) => Items::Float(memory::collect(floats.iter().copied().map(Float))?),
            Stored::Complex(numbers) => {
                Items::Complex(memory::collect(numbers.iter().map(|z| (Float(z.re), Float(z.im))))?)
            }
            Stored::Nested(items) => {
                array.admit_items(items.len())?;
                pending.extend(array.iter().rev());
                if array.is_empty() {
                    pending.push(array.fill()?);
                }
                Items::Nested
            }
            items if items.kind().is_char() => Items::Text(items.iter().filter_map(|item| item.as_char()).collect()),
            _ => Items::Int(array.cast()?.to_vec()),
        };
        memory::push(&mut nodes, Node { shape: array.shape().iter().map(|&length| length as u64).collect(), items })?;
    }
    Ok(nodes)
}

/// From the last node back, so that each nested array finds its items on the stack.
fn rebuild(nodes: Vec<Node>) -> Result<Array> {
    let mut built = Vec::<Array>::new();
    for Node { shape, items } in nodes.into_iter().rev() {
        let shape: Vec<usize> = shape.into_iter().map(|length| usize::try_from(length).unwrap_or(usize::MAX)).collect();
        let items = match items {
            Items::Bool(bits) => bits.into_array()?,
            Items::Int(integers) => Array::vector(Store::narrowest(integers)?),
            Items::Float(floats) => Array::vector(memory::collect(floats.into_iter().map(|float| float.0))?),
            Items::Complex(parts) => {
                Array::vector(memory::collect(parts.into_iter().map(|(re, im)| Complex64::new(re.0, im.0)))?)
            }
            Items::Text(text) => text.into_array()?,
            Items::Nested => {
                let len = count(&shape)?;
                let start = built
                    .len()
                    .checked_sub(len.max(1))
                    .ok_or_else(|| error!(Length, "a nested array of shape {shape:?} lacks items"))?;
                let items: Vec<Array> = built.drain(start..).rev().collect();
                if len == 0 { Array::repeated(&[0], &items[0])? } else { Array::vector(items) }
            }
        };
        built.push(Array::from_shape(&shape, items)?);
    }
    ensure!(built.len() == 1, Length, "the nodes make {} arrays, not one", built.len());
    Ok(built.remove(0))
}

impl Serialize for Array {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        Document { version: VERSION, nodes: flatten(self).map_err(ser::Error::custom)? }.serialize(serializer)
    }
}

impl<'de> Deserialize<'de> for Array {
    fn deserialize<D: Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
        rebuild(Document::deserialize(deserializer)?.nodes).map_err(de::Error::custom)
    }
}
