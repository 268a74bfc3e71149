//! Turning a block into the stored form of a shard.

use crate::block::Block;
use crate::shard::{NO_ROW, Target, Transition};
use morphcut_corpus::Label;
use morphcut_runtime::store::pack;

/// What becomes of one of a block's features.
#[derive(Clone, Copy)]
pub(crate) enum RowOf {
    Row(u32),
    /// The first member of the block's group with this number.
    Group(u32),
    /// Below the cut-off, or a later member of a group, whose first member stands for all.
    Blank,
}

/// The stored form of a block with `arity` node templates.
pub(crate) fn encode(block: &Block, rows_of: &[RowOf], arity: usize, labels: &[String]) -> Vec<u8> {
    let mut shared: Vec<u64> = Vec::with_capacity(rows_of.len());
    for (number, (row_of, key)) in rows_of.iter().zip(block.features()).enumerate() {
        if let (RowOf::Row(row), crate::Order::Node) = (row_of, key.order()) {
            shared.push(u64::from(*row) << 32 | number as u64);
        }
    }
    shared.sort_unstable();
    let first_group = (arity + shared.len()) as u32;
    let own_row = |row_of: &RowOf| match row_of {
        RowOf::Group(group) => first_group + group,
        _ => NO_ROW,
    };
    let mut own_rows: Vec<u32> = rows_of.iter().map(own_row).collect();
    for (index, &entry) in shared.iter().enumerate() {
        own_rows[entry as u32 as usize] = (arity + index) as u32;
    }
    let mut occurrences = block.node_features.clone();
    for features in occurrences.chunks_mut(arity.max(1)) {
        for (blank, feature) in (0..).zip(features) {
            let row = own_rows[*feature as usize];
            *feature = if row == NO_ROW { blank } else { row };
        }
    }
    let mut narrow: Vec<u16> = Vec::new();
    if occurrences
        .iter()
        .max()
        .is_some_and(|&last| last <= u32::from(u16::MAX))
    {
        narrow.extend(occurrences.drain(..).map(|row| row as u16));
    }
    let model_row = |&number: &u32| match rows_of[number as usize] {
        RowOf::Row(row) => row,
        _ => NO_ROW,
    };
    let targets = targets(block, labels);
    let mut record = Vec::new();
    pack(&narrow, &mut record);
    pack(&occurrences, &mut record);
    pack(
        &shared
            .iter()
            .map(|entry| (entry >> 32) as u32)
            .collect::<Vec<_>>(),
        &mut record,
    );
    pack(&targets, &mut record);
    pack(&block.edges, &mut record);
    pack(&block.anchors, &mut record);
    pack(
        &block
            .class_features
            .iter()
            .map(model_row)
            .collect::<Vec<_>>(),
        &mut record,
    );
    pack(&Transition::count(&targets, &block.edges), &mut record);
    record
}

fn targets(block: &Block, labels: &[String]) -> Vec<Target> {
    let index = |name: &str| labels.iter().take_while(|label| *label != name).count() as u32;
    let indices: Vec<u32> = block.labels.iter().map(|name| index(name)).collect();
    let retained = index(Label::Retained.name());
    let target = |(node, &gold): (usize, &u16)| {
        Target::new(
            indices[usize::from(gold)],
            block.kept.get(node).copied(),
            retained,
        )
    };
    block.gold.iter().enumerate().map(target).collect()
}
