//! What holds for the files of every command: however they are saved, damaged or written.

mod failed_writes;
mod forged_models;
mod fuzzed_text;
mod jobs;
mod limits;
#[cfg(unix)]
mod markup;
pub mod mutation;
mod packed;
mod published;
mod published_faults;
mod published_tables;
mod saved_text;
