//! CRFsuite's table of strings, CQDB: records, 256 hash tables, and an array from numbers to records.

use super::{number, push_numbers};

const NAME: &[u8; 4] = b"CQDB";
const BYTE_ORDER: usize = 0x6244_5371;
const TABLES: usize = 256;
const HEADER_BYTES: usize = 24 + 8 * TABLES;
/// A byte that is not UTF-8 stands in a name as this private character plus its value.
const STRAY_BYTES: u32 = 0x10_ff00;

/// Appends a name that may not be UTF-8, in such a way that different ones stay different.
pub fn push_name(bytes: &[u8], out: &mut String) {
    for chunk in bytes.utf8_chunks() {
        out.push_str(chunk.valid());
        let strays = chunk.invalid().iter();
        out.extend(strays.filter_map(|&byte| char::from_u32(STRAY_BYTES + u32::from(byte))));
    }
}

/// The bytes that [`push_name`] made a name of, with the NUL that ends them in a record.
fn key(name: &str) -> Vec<u8> {
    let mut key = Vec::with_capacity(name.len() + 1);
    for letter in name.chars() {
        match u32::from(letter).checked_sub(STRAY_BYTES) {
            Some(byte @ 0x80..) => key.push(byte as u8),
            _ => key.extend(letter.encode_utf8(&mut [0; 4]).bytes()),
        }
    }
    key.push(0);
    key
}

/// The `count` strings of the table that `bytes` start with, by their numbers.
pub(super) fn read(bytes: &[u8], count: usize) -> Option<Vec<String>> {
    let table = bytes.get(..number(bytes, 4)?)?;
    let is_sound =
        table.starts_with(NAME) && number(table, 12)? == BYTE_ORDER && number(table, 16)? == count;
    let array = is_sound.then_some(number(table, 20)?)?;
    // Records that overlap could make a small file hold any amount of text.
    let mut room = table.len();
    let names = (0..count).map(|index| {
        let record = number(table, array.checked_add(4 * index)?)?;
        let length = number(table, record.checked_add(4)?)?;
        room = room.checked_sub(length)?.checked_sub(8)?;
        let key = table.get(record + 8..)?.get(..length)?.strip_suffix(&[0])?;
        let mut name = String::new();
        push_name(key, &mut name);
        (number(table, record)? == index).then_some(name)
    });
    names.collect()
}

/// The table of some strings, which are numbered in order.
pub(super) fn write<'a>(names: impl Iterator<Item = &'a str>) -> Vec<u8> {
    let mut body = Vec::new();
    let mut records = Vec::new();
    let mut tables = vec![Vec::new(); TABLES];
    for (index, key) in names.map(key).enumerate() {
        let hash = lookup3(&key) as usize;
        records.push(HEADER_BYTES + body.len());
        tables[hash % TABLES].push([hash, HEADER_BYTES + body.len()]);
        push_numbers([index, key.len()], &mut body);
        body.extend(key);
    }
    let mut directory = Vec::new();
    for entries in tables {
        // Half of the slots stay empty, and an entry takes the first free one from its own.
        let size = 2 * entries.len();
        let mut slots = vec![[0, 0]; size];
        for entry in entries {
            let mut slot = (entry[0] >> 8) % size;
            while slots[slot][1] != 0 {
                slot = (slot + 1) % size;
            }
            slots[slot] = entry;
        }
        directory.extend([
            if size == 0 {
                0
            } else {
                HEADER_BYTES + body.len()
            },
            size,
        ]);
        push_numbers(slots.into_iter().flatten(), &mut body);
    }
    let count = records.len();
    let array = if count == 0 {
        0
    } else {
        HEADER_BYTES + body.len()
    };
    push_numbers(records, &mut body);
    let mut table = NAME.to_vec();
    push_numbers(
        [HEADER_BYTES + body.len(), 0, BYTE_ORDER, count, array],
        &mut table,
    );
    push_numbers(directory, &mut table);
    table.extend(body);
    table
}

/// Bob Jenkins's `hashlittle` of 2006, with the seed 0, for a key that is not empty.
fn lookup3(key: &[u8]) -> u32 {
    let mut state = [0xdead_beef_u32.wrapping_add(key.len() as u32); 3];
    let blocks = key.len().div_ceil(12);
    for (index, block) in key.chunks(12).enumerate() {
        for (place, &byte) in block.iter().enumerate() {
            state[place / 4] = state[place / 4].wrapping_add(u32::from(byte) << (8 * (place % 4)));
        }
        if index + 1 == blocks {
            break;
        }
        for (step, rotation) in [4, 6, 8, 16, 19, 4].into_iter().enumerate() {
            let [one, next, last] = [step % 3, (step + 1) % 3, (step + 2) % 3];
            state[one] = state[one].wrapping_sub(state[last]) ^ state[last].rotate_left(rotation);
            state[last] = state[last].wrapping_add(state[next]);
        }
    }
    for (step, rotation) in [14, 11, 25, 16, 4, 14, 24].into_iter().enumerate() {
        let [one, other] = [(step + 2) % 3, (step + 1) % 3];
        state[one] = (state[one] ^ state[other]).wrapping_sub(state[other].rotate_left(rotation));
    }
    state[2]
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_hash_has_its_published_value() {
        assert_eq!(lookup3(b"Four score and seven years ago"), 0x1777_0551);
    }

    #[test]
    fn names_come_back_from_a_table_whatever_their_bytes() {
        let keys: [&[u8]; 4] = [b"", b"\xff", b"\xfe", "كلمة".as_bytes()];
        let names = keys.map(|key| {
            let mut name = String::new();
            push_name(key, &mut name);
            name
        });
        assert_eq!(key(&names[1]), b"\xff\0");
        assert_eq!(
            read(&write(names.iter().map(String::as_str)), 4).unwrap(),
            names
        );
    }
}
