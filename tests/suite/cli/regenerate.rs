//! `generate` into a folder that it has written before.

use crate::tools::Folder;

fn snapshot(folder: &Folder) -> String {
    folder.run("sha256sum *").exits(0).stdout()
}

#[test]
fn files_that_are_as_they_were_written_are_replaced_even_with_other_line_ends() {
    let (folder, fresh) = (Folder::new(), Folder::new());
    let options = "--bus axi --image --testbench --external-rams";
    folder.run(&format!("lzwcore generate {options} -b 9 && sed -i 's/$/\\r/' *")).exits(0);
    for each in [&folder, &fresh] {
        let said = each.run(&format!("lzwcore generate {options} -b 10")).exits(0).stderr();
        assert_eq!(said, "No rate is guaranteed: --bus axi leaves the rate to the memory.\n");
    }
    assert_eq!(snapshot(&folder), snapshot(&fresh));
    folder.run("lzwcore generate --bus axi && test ! -e lzw_accelerator_rams.v").exits(0);
}

#[test]
fn any_other_edited_file_stops_all_writing_unless_forced() {
    let folder = Folder::new();
    let generate = "lzwcore generate --bus axi --image --testbench --ways 1";
    folder.run(&format!("{generate} -b 9")).exits(0);
    let names = folder.names();
    let edited: Vec<&String> = names.iter().filter(|name| !name.ends_with(".xdc")).collect();
    for (index, name) in edited.iter().enumerate() {
        let edit = if index % 2 == 0 { "1s/^/ /" } else { "$a mine" };
        folder.run(&format!("sed -i '{edit}' {name}")).exits(0);
    }
    folder.run("rm *.xdc").exits(0);
    let before = snapshot(&folder);
    let refusal = folder.run(&format!("{generate} -b 10")).fails(1, "--force").stderr();
    assert!(edited.len() > 15 && edited.iter().all(|name| refusal.contains(&format!("/{name} "))));
    assert_eq!(snapshot(&folder), before);
    folder.run(&format!("{generate} -b 10 --force && {generate} -b 9")).exits(0);
    assert_eq!(folder.names(), names);
}

#[test]
fn edited_rams_and_constraints_stay_while_they_fit() {
    let folder = Folder::new();
    let generate = |options: &str| folder.run(&format!("lzwcore generate --name a {options}"));
    generate("--external-rams").exits(0);
    folder.run("sed -i '$d; s/ram_style/my_macro/' a_rams.v; sed -i 's/10.0/6.5/; s/ stall...//' a_ooc.xdc").exits(0);
    let own = || (folder.text("a_rams.v"), folder.text("a_ooc.xdc"));
    let edits = own();
    for options in ["--external-rams --format tiff", "--external-rams --keep last --force"] {
        generate(options).fails(0, "a_rams.v has been edited, so it stays");
        assert_eq!(own(), edits);
    }
    assert!(folder.text("a.v").contains("--keep last --name"));

    let before = snapshot(&folder);
    for (options, cause) in [
        (
            "--external-rams -b 10",
            "a_rams.v has been edited, and no longer fits: it lacks the module a__ram_",
        ),
        ("", "the core defines the module a__ram_"),
        (
            "--external-rams --reset low",
            "a_ooc.xdc has been edited, and no longer fits: it names the port rst,",
        ),
        ("--external-rams --format gif", "it lacks the core's new port literal_bits"),
    ] {
        generate(options).fails(1, cause);
        assert_eq!(snapshot(&folder), before);
    }
    generate("--external-rams -b 10 --force").fails(0, "is now ./a_rams.v.old1");
    assert_eq!((folder.text("a_rams.v.old1"), folder.text("a_ooc.xdc")), edits);
    folder.run("verilator --lint-only -Wall a.v a_rams.v").exits(0);
}

#[test]
fn synth_does_not_replace_a_file_that_is_not_ours() {
    let folder = Folder::with("core.v", "module mine; endmodule");
    folder
        .run("lzwcore synth --target ice40 --no-route -o .")
        .fails(1, "core.v is not a file that lzwcore wrote");
    assert_eq!(folder.text("core.v"), "module mine; endmodule");
}
