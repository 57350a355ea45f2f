//! The nodes that wait: the lowest bound first, or the latest first while memory is short.

use std::collections::BTreeMap;

use crate::Cost;

/// A part of the search space.
pub(crate) trait OpenNode {
    fn bound(&self) -> Cost;

    fn bytes(&self) -> usize;
}

pub(crate) struct OpenNodes<Node> {
    /// By bound, and then the latest first.
    queue: BTreeMap<(Cost, u64), Node>,
    stack: Vec<Node>,
    pushed: u64,
    pub bytes: usize,
}

impl<Node> Default for OpenNodes<Node> {
    fn default() -> Self {
        Self { queue: BTreeMap::new(), stack: Vec::new(), pushed: 0, bytes: 0 }
    }
}

impl<Node: OpenNode> OpenNodes<Node> {
    /// A node that is `urgent` is taken before all earlier ones, so their number stays small.
    pub fn push(&mut self, node: Node, urgent: bool) {
        self.bytes += node.bytes();
        self.pushed += 1;
        if urgent {
            self.stack.push(node);
        } else {
            self.queue.insert((node.bound(), !self.pushed), node);
        }
    }

    pub fn pop(&mut self) -> Option<Node> {
        let node = self.stack.pop().or_else(|| Some(self.queue.pop_first()?.1))?;
        self.bytes -= node.bytes();
        Some(node)
    }

    pub fn len(&self) -> usize {
        self.queue.len() + self.stack.len()
    }

    /// Takes over the nodes that are not urgent.
    pub fn take_queue_of(&mut self, other: &mut Self) {
        while let Some((_, node)) = other.queue.pop_last() {
            other.bytes -= node.bytes();
            self.push(node, false);
        }
    }

    /// Drops those that are not urgent and have a bound above `target`.
    pub fn drop_above(&mut self, target: Cost) {
        let dropped = self.queue.split_off(&(target + 1, 0));
        self.bytes -= dropped.values().map(Node::bytes).sum::<usize>();
    }

    /// `Cost::MAX` if there is none.
    pub fn lowest_bound(&self) -> Cost {
        let first = self.queue.values().next();
        self.stack.iter().chain(first).map(Node::bound).min().unwrap_or(Cost::MAX)
    }
}
