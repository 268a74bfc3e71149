//! A JSON value as a list of fields, each named by its path.

use serde::de::{DeserializeSeed, Deserializer, MapAccess, SeqAccess, Visitor};

/// Appends the fields of a value, in the order in which they are written.
pub(super) struct Flattener<'a> {
    pub path: &'a str,
    pub fields: &'a mut Vec<(String, String)>,
}

impl Flattener<'_> {
    fn push<E>(self, text: impl ToString) -> Result<(), E> {
        self.fields.push((self.path.to_owned(), text.to_string()));
        Ok(())
    }

    fn below(&self, name: &str) -> String {
        // Paths are repeated for each field, so a long one could multiply the line's size.
        let path = &self.path[self
            .path
            .ceil_char_boundary(self.path.len().saturating_sub(100))..];
        [path, if path.is_empty() { "" } else { "." }, name].concat()
    }
}

impl<'de> DeserializeSeed<'de> for Flattener<'_> {
    type Value = ();

    fn deserialize<D: Deserializer<'de>>(self, parser: D) -> Result<(), D::Error> {
        parser.deserialize_any(self)
    }
}

impl<'de> Visitor<'de> for Flattener<'_> {
    type Value = ();

    fn expecting(&self, out: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        out.write_str("any value")
    }

    fn visit_unit<E>(self) -> Result<(), E> {
        self.push("")
    }

    fn visit_bool<E>(self, value: bool) -> Result<(), E> {
        self.push(u8::from(value))
    }

    fn visit_i64<E>(self, value: i64) -> Result<(), E> {
        self.push(value)
    }

    fn visit_u64<E>(self, value: u64) -> Result<(), E> {
        self.push(value)
    }

    fn visit_f64<E>(self, value: f64) -> Result<(), E> {
        self.push(value)
    }

    fn visit_str<E>(self, value: &str) -> Result<(), E> {
        self.push(value)
    }

    fn visit_seq<A: SeqAccess<'de>>(self, mut items: A) -> Result<(), A::Error> {
        for number in 1u64.. {
            let path = &self.below(&number.to_string());
            if items
                .next_element_seed(Flattener {
                    path,
                    fields: self.fields,
                })?
                .is_none()
            {
                break;
            }
        }
        Ok(())
    }

    fn visit_map<A: MapAccess<'de>>(self, mut entries: A) -> Result<(), A::Error> {
        while let Some(name) = entries.next_key::<String>()? {
            entries.next_value_seed(Flattener {
                path: &self.below(&name),
                fields: self.fields,
            })?;
        }
        Ok(())
    }
}
