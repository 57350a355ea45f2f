//! A relation among stops, as a square of bits.

use crate::base::bits::ones;
use crate::{City, Result, memory};

pub struct Relation {
    words: usize,
    bits: Vec<u64>,
}

/// Whether a row of bits holds the stop.
#[inline(always)]
pub fn has(row: &[u64], stop: City) -> bool {
    row[stop as usize / 64] >> (stop % 64) & 1 == 1
}

#[inline(always)]
pub fn flip(row: &mut [u64], stop: City) {
    row[stop as usize / 64] ^= 1 << (stop % 64);
}

impl Relation {
    pub fn empty(size: usize) -> Result<Self> {
        let words = size.div_ceil(64);
        Ok(Self { words, bits: memory::filled(0, size * words)? })
    }

    pub fn copy(&self) -> Result<Self> {
        Ok(Self { words: self.words, bits: memory::collect(self.bits.iter().copied())? })
    }

    fn size(&self) -> usize {
        self.bits.len() / self.words
    }

    pub fn count(&self) -> usize {
        self.bits.iter().map(|word| word.count_ones() as usize).sum()
    }

    #[inline(always)]
    pub fn row(&self, from: City) -> &[u64] {
        &self.bits[from as usize * self.words..][..self.words]
    }

    #[inline]
    pub fn of(&self, from: City) -> impl Iterator<Item = City> {
        ones(self.row(from)).map(|to| to as City)
    }

    #[inline(always)]
    pub fn holds(&self, from: City, to: City) -> bool {
        self.bits[from as usize * self.words + to as usize / 64] >> (to % 64) & 1 == 1
    }

    #[inline]
    pub fn set(&mut self, from: City, to: City, holds: bool) {
        let word = &mut self.bits[from as usize * self.words + to as usize / 64];
        *word = *word & !(1 << (to % 64)) | u64::from(holds) << (to % 64);
    }

    /// Adds the row of `other` to that of `stop`.
    pub fn inherit(&mut self, stop: City, other: City) {
        let (to, from) = (stop as usize * self.words, other as usize * self.words);
        (0..self.words).for_each(|word| self.bits[to + word] |= self.bits[from + word]);
    }

    pub fn transposed(&self) -> Result<Self> {
        let mut transposed = Self::empty(self.size())?;
        for from in 0..self.size() as City {
            self.of(from).for_each(|to| transposed.set(to, from, true));
        }
        Ok(transposed)
    }

    /// The stops that pass `is_kept`, each after those in its row. Where there is no such order,
    /// a cycle in which each stop is in the row of the next.
    pub fn sort(&self, is_kept: impl Fn(City) -> bool) -> Result<Vec<City>, Vec<City>> {
        let stops = || 0..self.size() as City;
        let (mut order, mut path) = (Vec::new(), Vec::new());
        let (mut unsorted, mut on_path) = (vec![0; self.words], vec![0; self.words]);
        stops().filter(|&stop| is_kept(stop)).for_each(|stop| flip(&mut unsorted, stop));
        for root in stops() {
            let mut next = Some(root).filter(|&root| has(&unsorted, root));
            loop {
                if let Some(stop) = next {
                    if has(&on_path, stop) {
                        let others = path.into_iter().rev().take_while(|&other| other != stop);
                        return Err(std::iter::once(stop).chain(others).collect());
                    }
                    flip(&mut on_path, stop);
                    path.push(stop);
                } else if let Some(stop) = path.pop() {
                    flip(&mut on_path, stop);
                    flip(&mut unsorted, stop);
                    order.push(stop);
                }
                let Some(&top) = path.last() else { break };
                let mut words = self.row(top).iter().zip(&unsorted).map(|(a, b)| a & b).zip(0..);
                let first = words.find(|&(word, _)| word != 0);
                next = first.map(|(word, at): (u64, City)| 64 * at + word.trailing_zeros());
            }
        }
        Ok(order)
    }
}
