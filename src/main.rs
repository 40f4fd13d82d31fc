//! The `lzwcore` command.

fn main() -> std::process::ExitCode {
    lzwcore::cli::main()
}
