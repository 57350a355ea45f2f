//! What each part is known to lose against its assignment, once its cycles are opened.
//!
//! Parts are joined into larger ones, so they form a forest. When the tree of a large part opens
//! the cycles of a small one again, it pays from that part's known loss, and only the excess counts
//! against its bound. Otherwise the tree would grow as the product of the small parts' trees.

use super::graph::NONE;
use crate::{Cost, Result, memory};

#[derive(Clone, Copy)]
struct Account {
    parent: u32,
    /// What the part loses beyond the parts within it, less what the tree has paid from that.
    credit: Cost,
}

pub(super) struct Losses {
    accounts: Vec<Account>,
    /// The credit that each changed account had before.
    trail: Vec<(u32, Cost)>,
    /// Of all parts together.
    pub total: Cost,
}

impl Losses {
    /// For so many parts that lose nothing.
    pub fn new(parts: usize) -> Result<Self> {
        let accounts = memory::filled(Account { parent: NONE, credit: 0 }, parts)?;
        Ok(Self { accounts, trail: Vec::new(), total: 0 })
    }

    /// Opens the account of a part that is made of others.
    pub fn open(&mut self) -> Result<u32> {
        memory::push(&mut self.accounts, Account { parent: NONE, credit: 0 })?;
        Ok(self.accounts.len() as u32 - 1)
    }

    pub fn set_parent(&mut self, account: u32, parent: u32) {
        self.accounts[account as usize].parent = parent;
    }

    pub fn add(&mut self, account: u32, loss: Cost) {
        self.accounts[account as usize].credit += loss;
        self.total += loss;
    }

    /// What an account and those above it can still pay.
    pub fn credit(&self, mut account: u32) -> Cost {
        let mut sum = 0;
        while let Some(Account { parent, credit }) = self.accounts.get(account as usize) {
            sum += credit;
            account = *parent;
        }
        sum
    }

    /// Pays for a loss as far as the credit goes.
    pub fn pay(&mut self, mut account: u32, mut loss: Cost) -> Result<()> {
        while let Some(Account { parent, credit }) = self.accounts.get_mut(account as usize) {
            let paid = loss.min(*credit);
            if paid > 0 {
                memory::push(&mut self.trail, (account, *credit))?;
            }
            *credit -= paid;
            loss -= paid;
            account = *parent;
        }
        Ok(())
    }

    /// A state to come back to.
    pub fn mark(&self) -> usize {
        self.trail.len()
    }

    pub fn refund(&mut self, mark: usize) {
        for (account, credit) in self.trail.drain(mark..).rev() {
            self.accounts[account as usize].credit = credit;
        }
    }
}
