//! The `morphcut` program.

#[global_allocator]
static ALLOCATOR: morphcut::HugePages = morphcut::HugePages;

fn main() -> std::process::ExitCode {
    morphcut::command_line()
}
