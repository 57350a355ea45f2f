//! The members of a saved object, each in the form that it must have.

use crate::base::refuse;
use crate::formats::errors::{at_line, push};
use crate::formats::structured::node::Node;
use crate::formats::text::quote;
use crate::{Error, Result, memory};

/// An object whose members are taken out as they are read.
pub(super) struct Object(pub Node);

impl Object {
    pub fn lacks(&self, key: &str) -> Error {
        at_line(self.0.line, format!("the saved instance lacks a valid {}", quote(key)))
    }

    pub fn required(&mut self, key: &str) -> Result<Node> {
        self.0.remove(key).ok_or_else(|| self.lacks(key))
    }

    pub fn choice<T: Copy>(&mut self, key: &str, choices: &[(&str, T)]) -> Result<T> {
        let node = self.required(key)?;
        let found = choices.iter().find(|(name, _)| node.scalar() == Some(name));
        found.map(|&(_, choice)| choice).ok_or_else(|| self.lacks(key))
    }

    pub fn switch(&mut self, key: &str) -> Result<bool> {
        match self.0.get(key) {
            Some(_) => self.choice(key, &[("true", true), ("false", false)]),
            None => Ok(false),
        }
    }

    pub fn number(&mut self, key: &str) -> Result<Option<f64>> {
        self.0.remove(key).map(|node| node.number().ok_or_else(|| self.lacks(key))).transpose()
    }

    pub fn index(&mut self, key: &str) -> Result<Option<usize>> {
        self.number(key)?.map(|number| index(number).map_err(|_| self.lacks(key))).transpose()
    }

    pub fn ends(&mut self, key: &str) -> Result<Option<[Option<usize>; 2]>> {
        let end = |number: f64| number.is_finite().then(|| index(number)).transpose();
        let mut ends = None;
        self.numbers(key, |numbers| {
            let [first, last] = exactly(numbers)?;
            ends = Some([end(first)?, end(last)?]);
            Ok(())
        })?;
        Ok(ends)
    }

    pub fn objects(&mut self, key: &str) -> Result<Vec<Node>> {
        let objects = self.0.remove(key).map(Node::into_items);
        objects.map_or(Ok(Vec::new()), |objects| objects.ok_or_else(|| self.lacks(key)))
    }

    pub fn words(&mut self, key: &str) -> Result<Option<Vec<String>>> {
        const BYTES_PER_WORD: usize = 64;
        let Some(node) = self.0.remove(key) else { return Ok(None) };
        let block = node.block().filter(|block| !block.is_nested).ok_or_else(|| self.lacks(key))?;
        memory::check_room(BYTES_PER_WORD * block.len())?;
        Ok(Some(block.words().map(|(_, word)| word).collect()))
    }

    /// Hands over a flat list, if there is one.
    pub fn numbers(&mut self, key: &str, take: impl FnMut(&[f64]) -> Result<()>) -> Result<()> {
        self.spans(key, false, take)
    }

    /// Hands over each row of a list of lists.
    pub fn rows(&mut self, key: &str, take: impl FnMut(&[f64]) -> Result<()>) -> Result<()> {
        self.spans(key, true, take)
    }

    fn spans(
        &mut self,
        key: &str,
        is_nested: bool,
        mut take: impl FnMut(&[f64]) -> Result<()>,
    ) -> Result<()> {
        let Some(node) = self.0.remove(key).filter(|it| !is_nested || !it.is_empty_list()) else {
            return Ok(());
        };
        let block = node.block().filter(|block| block.is_nested == is_nested);
        let block = block.ok_or_else(|| self.lacks(key))?;
        memory::check_room(size_of::<f64>() * block.len())?;
        let numbers = node.numbers(key)?;
        match block.spans().try_for_each(|span| take(&numbers[span])) {
            Err(Error::InvalidArgument(why)) => {
                Err(at_line(node.line, format!("under {}, {why}", quote(key))))
            }
            outcome => outcome,
        }
    }

    pub fn rows_by_city(
        &mut self,
        key: &str,
        mut take: impl FnMut(usize, &[f64]) -> Result<()>,
    ) -> Result<()> {
        let mut cities = 0..;
        self.rows(key, |row| take(cities.next().unwrap_or_default(), row))
    }

    pub fn arcs_under(
        &mut self,
        key: &str,
        mut take: impl FnMut(usize, usize) -> Result<()>,
    ) -> Result<()> {
        self.rows(key, |row| {
            let [from, to] = exactly(row)?;
            take(index(from)?, index(to)?)
        })
    }

    pub fn lists(&mut self, key: &str) -> Result<Vec<Vec<f64>>> {
        let mut lists = Vec::new();
        self.rows(key, |row| push(&mut lists, memory::copy(row)?)).map(|()| lists)
    }

    /// A key that is left over may be a rule, which must not get lost.
    pub fn finish(self) -> Result<()> {
        match self.0.members().iter().find(|(_, node)| node.scalar() != Some("null")) {
            Some((key, node)) => {
                Err(at_line(node.line, format!("{} is unknown here, or given twice", quote(key))))
            }
            None => Ok(()),
        }
    }
}

pub(super) fn index(number: f64) -> Result<usize> {
    if number.fract() != 0.0 || !(0.0..=f64::from(u32::MAX)).contains(&number) {
        refuse!("{number} is no index");
    }
    Ok(number as usize)
}

pub(super) fn indices(numbers: &[f64]) -> Result<Vec<usize>> {
    let mut indices = memory::with_capacity(numbers.len())?;
    numbers.iter().try_for_each(|&number| index(number).map(|index| indices.push(index)))?;
    Ok(indices)
}

pub(super) fn exactly<const N: usize>(numbers: &[f64]) -> Result<[f64; N]> {
    let Ok(numbers) = numbers.try_into() else { refuse!("expected a list of {N} numbers") };
    Ok(numbers)
}
