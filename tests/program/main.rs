//! The program as users call it.

mod aligning;
mod arabic_schemes;
mod attributes;
mod bad_input;
mod budgets_real;
mod comparing;
mod crfsuite_models;
mod discovering;
mod factors;
mod files;
mod filtering;
#[cfg(unix)]
mod help;
mod kinds;
mod labelling;
mod library;
mod long_runs;
#[cfg(unix)]
mod manual;
mod markup;
mod meaning;
mod misaligned;
#[cfg(feature = "neural")]
mod neural;
mod other_tools;
mod phrases;
mod phrases_real;
mod protecting;
mod raw_links;
mod raw_text;
mod real_data;
mod reordering;
mod reordering_blocks;
mod reordering_real;
#[cfg(unix)]
mod resuming;
mod running;
mod safeguards;
mod sandbox;
mod segment_formats;
mod stored_models;
mod surviving;
mod tagging;
#[cfg(feature = "neural")]
mod transformer;
mod values;
mod whole_words;
