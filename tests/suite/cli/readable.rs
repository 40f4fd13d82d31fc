//! The generated Verilog can be followed by the engineer who signs it off.

use std::collections::HashSet;

const DESIGNS: [&str; 12] = [
    "",
    "--format gif --keep last",
    "--format rrlzw",
    "--format recycle --lookup-cycles 2",
    "--format multilevel --bytes-per-cycle 4",
    "--lanes 2 --line-rate --image",
    "--link --image",
    "--core decoder",
    "--core decoder --format rrlzw --bytes-per-cycle 2",
    "--core decoder --format recycle",
    "--bus axi --core both --format gif --lanes 2 --bytes-per-cycle 2",
    "--bus axi --core decoder --image --engines 2 --bus-bits 128",
];

fn verilog_of(options: &str) -> String {
    lzwcore::model::Core::new(options).unwrap().verilog("core").unwrap()
}

/// Each module of each design, with the comment that opens it.
fn modules() -> &'static [String] {
    static ALL: std::sync::LazyLock<Vec<String>> = std::sync::LazyLock::new(|| {
        let of = |options| {
            let text = verilog_of(options);
            let modules =
                text.split_once("lint_off TIMESCALEMOD */").unwrap().1.split_inclusive("endmodule");
            modules.filter(|it| it.ends_with("endmodule")).map(String::from).collect::<Vec<_>>()
        };
        DESIGNS.into_iter().flat_map(of).collect()
    });
    &ALL
}

fn code_of(module: &str) -> String {
    module.lines().map(|line| line.split("//").next().unwrap().to_string() + "\n").collect()
}

fn words(text: &str) -> impl Iterator<Item = &str> {
    text.split(|it: char| !it.is_alphanumeric() && it != '_').filter(|word| !word.is_empty())
}

fn name_of(module: &str) -> &str {
    module.split("\nmodule ").nth(1).unwrap().split(' ').next().unwrap()
}

/// The registers that the statements up to the next `end` assign. No two of those statements may assign the same one.
fn assigned<'a>(
    lines: &mut impl Iterator<Item = &'a str>,
    twice: &mut Vec<&'a str>,
) -> (HashSet<&'a str>, &'a str) {
    let mut all = HashSet::new();
    while let Some(mut line) = lines.next() {
        let mut own = HashSet::new();
        if line.starts_with("end") {
            return (all, line);
        } else if line.starts_with("case (") {
            while lines.next().unwrap() != "endcase" {
                own.extend(assigned(lines, twice).0);
            }
        } else if line.starts_with("if (") {
            while line != "end" {
                while !line.ends_with("begin") {
                    line = lines.next().unwrap();
                }
                let branch;
                (branch, line) = assigned(lines, twice);
                own.extend(branch);
            }
        } else if let Some((register, _)) =
            line.split_once("_reg <=").filter(|(name, _)| !name.contains([' ', '(']))
        {
            own.insert(register);
        }
        twice.extend(own.intersection(&all));
        all.extend(own);
    }
    panic!("a block has no end");
}

fn overridden(module: &str) -> Vec<&str> {
    let mut twice = Vec::new();
    if let Some((_, body)) = module.split_once("always @(posedge clk) begin\n") {
        assigned(&mut body.lines().map(str::trim), &mut twice);
    }
    twice
}

#[test]
fn no_assignment_overrides_another() {
    for module in modules().iter().filter(|it| !name_of(it).contains("__ram_")) {
        assert_eq!(overridden(module), [""; 0], "{}", name_of(module));
    }
    let textbook =
        "always @(posedge clk) begin\na_reg <= 1;\nif (rst) begin\na_reg <= 0;\nend\nend\n";
    assert_eq!(overridden(textbook), ["a"]);
}

#[test]
fn each_state_is_entered_and_each_register_has_two_values() {
    for module in modules() {
        let code = code_of(module).split_whitespace().collect::<Vec<_>>().join(" ");
        for state in
            words(&code).filter(|word| word.starts_with("STATE_") && !word.ends_with("_BITS"))
        {
            let passes_on =
                |(at, _): (usize, &str)| !code[..at].ends_with("= ") || code[..at].ends_with("<= ");
            let uses = code
                .match_indices(state)
                .filter(|(at, _)| !code[at + state.len()..].starts_with([':', '_']));
            assert!(uses.filter(|it| passes_on(*it)).count() > 1, "{}: {state}", name_of(module));
        }
        for register in words(&code).filter(|word| word.ends_with("_reg")).collect::<HashSet<_>>() {
            let values: HashSet<&str> = code
                .split(&format!(" {register} <= "))
                .skip(1)
                .map(|it| it.split(';').next().unwrap())
                .collect();
            let is_number =
                |value: &&str| value.starts_with(char::is_numeric) && !value.contains(' ');
            assert!(
                values.len() > 1 || !values.iter().any(is_number),
                "{}: {register}",
                name_of(module)
            );
        }
    }
}

#[test]
fn no_comment_names_a_signal_that_is_not_there() {
    let mut missing = HashSet::new();
    for module in modules() {
        let code = code_of(module).to_lowercase();
        let comments: String =
            module.lines().filter_map(|line| Some(line.split_once("//")?.1)).collect();
        let quoted =
            comments.split('`').skip(1).step_by(2).filter(|it| !it.starts_with(['-', '.']));
        for name in
            quoted.map(|it| it.replace('.', "_").to_lowercase()).filter(|it| it != "recycle")
        {
            if !words(&code).any(|word| format!("_{word}_").contains(&format!("_{name}_"))) {
                missing.insert(format!("{}: {name}", name_of(module)));
            }
        }
    }
    assert_eq!(missing, HashSet::new());
}

#[test]
fn no_two_modules_differ_only_in_their_numbers() {
    for options in ["", "--core decoder", "--format recycle", "--link"] {
        let text = verilog_of(options);
        let bodies = text.split("\nmodule core__").skip(1).filter(|it| !it.starts_with("ram_"));
        let is_of_number = |letter: char| letter.is_ascii_hexdigit() || "[:] ".contains(letter);
        let shapes: Vec<String> = bodies
            .map(|body| &body[body.find(' ').unwrap()..body.find("endmodule").unwrap()])
            .map(|body| body.replace(is_of_number, ""))
            .collect();
        let distinct: HashSet<&String> = shapes.iter().collect();
        assert!(shapes.len() > 12 && distinct.len() == shapes.len(), "{options}");
    }
}

#[test]
fn the_verilog_names_its_constants_and_tells_only_of_its_own_hardware() {
    let (default, wide) = (verilog_of(""), verilog_of("--bytes-per-cycle 2"));
    for (options, word) in [
        ("--bytes-per-cycle 2 --lookup-cycles 2", "lookup register"),
        ("--format recycle", "evictor"),
        ("--format gif", "GIF"),
        ("--format multilevel", "multilevel"),
        ("--link", "record"),
        ("--lanes 2", "array"),
        ("--bus axi --core both", "u_decoder"),
    ] {
        assert!(verilog_of(options).contains(word), "{word}");
        assert!(!default.contains(word) && !wide.contains(word), "{word}");
    }
    assert!(default.contains("shares the word") && !wide.contains("shares the word"));
    assert!(default.contains(".control_code(CLEAR_CODE)") && wide.contains("<= CLEAR_CODE;"));
    assert!(verilog_of("--core decoder").contains("PHASE_CODES: begin"));
}
