//! A value of the file, with its line.

use super::block::Block;
use crate::Result;
use crate::formats::ReadOptions;
use crate::formats::entries::Entries;
use crate::formats::errors::at_line;
use crate::formats::number::{Number, parse_index};
use crate::formats::text::quote;

pub(in crate::formats) struct Node {
    pub line: usize,
    pub(super) value: Value,
}

pub(super) enum Value {
    /// A string's content, or any other scalar as it is written.
    Scalar(String),
    /// An array of scalars, or of such arrays.
    Block(Box<Block>),
    /// Any other array.
    List(Vec<Node>),
    Object(Vec<(String, Node)>),
}

/// Keys match in any letter case, with or without underscores.
pub(super) fn is_key(key: &str, known: &str) -> bool {
    fn letters(key: &str) -> impl Iterator<Item = u8> {
        key.bytes().filter(|&byte| byte != b'_').map(|byte| byte.to_ascii_lowercase())
    }
    letters(key).eq(letters(known))
}

impl Node {
    pub fn members(&self) -> &[(String, Self)] {
        match &self.value {
            Value::Object(members) => members,
            _ => &[],
        }
    }

    pub fn items(&self) -> &[Self] {
        match &self.value {
            Value::List(items) => items,
            _ => &[],
        }
    }

    /// A member that is not null. Dots in `path` lead into further objects.
    pub fn get(&self, path: &str) -> Option<&Self> {
        let found = path.split('.').try_fold(self, |node, known| {
            node.members().iter().find(|(key, _)| is_key(key, known)).map(|(_, node)| node)
        });
        found.filter(|node| !matches!(node.scalar(), Some("null" | "None")))
    }

    pub fn get_mut(&mut self, known: &str) -> Option<&mut Self> {
        let Value::Object(members) = &mut self.value else { return None };
        members.iter_mut().find(|(key, _)| is_key(key, known)).map(|(_, node)| node)
    }

    pub fn remove(&mut self, known: &str) -> Option<Self> {
        let Value::Object(members) = &mut self.value else { return None };
        let node = members.remove(members.iter().position(|(key, _)| is_key(key, known))?).1;
        (!matches!(node.scalar(), Some("null" | "None"))).then_some(node)
    }

    /// The items of an array of objects.
    pub fn into_items(self) -> Option<Vec<Self>> {
        match self.value {
            Value::List(items) => Some(items),
            _ => self.is_empty_list().then(Vec::new),
        }
    }

    pub fn is_empty_list(&self) -> bool {
        self.block().is_some_and(|block| block.len() == 0 && !block.is_nested)
    }

    /// Leaves an empty object.
    pub fn take(&mut self) -> Self {
        Self {
            line: self.line,
            value: std::mem::replace(&mut self.value, Value::Object(Vec::new())),
        }
    }

    pub fn scalar(&self) -> Option<&str> {
        match &self.value {
            Value::Scalar(text) => Some(text),
            _ => None,
        }
    }

    pub fn block(&self) -> Option<&Block> {
        match &self.value {
            Value::Block(block) => Some(block),
            _ => None,
        }
    }

    pub fn into_block(self) -> Result<Block> {
        match self.value {
            Value::Block(block) => Ok(*block),
            _ => Err(at_line(self.line, "a matrix is an array of rows, each an array of costs")),
        }
    }

    /// The size and the entries of a square matrix.
    pub fn into_matrix(self, options: &ReadOptions) -> Result<(usize, Entries)> {
        let line = self.line;
        self.into_block()?.into_matrix(line, options)
    }

    /// Whether it is an array or an object with nothing in it.
    pub fn is_empty(&self) -> bool {
        match &self.value {
            Value::Scalar(_) => false,
            Value::Block(block) => block.len() == 0,
            _ => self.items().is_empty() && self.members().is_empty(),
        }
    }

    /// The items of an array of scalars, each with its line.
    pub fn words(&self) -> Option<Vec<(usize, String)>> {
        Some(self.block().filter(|block| !block.is_nested)?.words().collect())
    }

    pub fn number(&self) -> Option<f64> {
        Some(Number::parse(self.scalar()?)?.to_f64())
    }

    /// One number, or all those of an array.
    pub fn numbers(&self, key: &str) -> Result<Vec<f64>> {
        let numbers = match &self.value {
            Value::Block(block) => block.numbers(),
            _ => self.number().map(|number| vec![number]),
        };
        numbers.ok_or_else(|| at_line(self.line, format!("{} must hold numbers", quote(key))))
    }

    /// Cities of a matrix of `size`, counted from 0.
    pub fn indices(&self, key: &str, size: usize) -> Result<Vec<usize>> {
        let index = |number: f64| {
            parse_index(&number.to_string()).filter(|&index| index < size).ok_or_else(|| {
                let (key, last) = (quote(key), size - 1);
                at_line(
                    self.line,
                    format!("{key} has {number}, but the matrix counts from 0 to {last}"),
                )
            })
        };
        self.numbers(key)?.into_iter().map(index).collect()
    }
}
