//! The wheel, and the cocotb example.

use super::{ROOT, cases};
use crate::tools::Folder;
use serde_json::json;

#[test]
#[ignore = "scripts/test --all runs it"]
fn the_wheel_agrees_with_the_command_and_runs_the_cocotb_example() {
    let folder = Folder::new();
    folder.run(&format!("wheels=$PWD; cd {ROOT:?} && maturin build --profile dev --compatibility linux --auditwheel skip --out \"$wheels\"")).exits(0);
    folder.run("pip install --quiet --no-index --target site lzwcore-*-abi3-*.whl && test -f site/lzwcore/py.typed -a -f site/lzwcore/_native.pyi").exits(0);
    let python = "PYTHONPATH=$PWD/site PYTHONDONTWRITEBYTECODE=1 python3";

    folder.run(&format!("{python} {ROOT:?}/tests/suite/released/program.py")).exits(0);

    let described = cases(&folder).into_iter().enumerate().map(|(index, case)| {
        json!({ "options": case.options, "input": case.input, "output": format!("out-{index}"), "figures": format!("figures-{index}") })
    });
    folder.write("cases.json", json!(described.collect::<Vec<_>>()).to_string());
    folder
        .run(&format!(
            "{python} -m pytest -q -p no:cacheprovider {ROOT:?}/tests/bindings/test_package.py"
        ))
        .exits(0);

    folder
        .run(&format!("cp {ROOT:?}/examples/cocotb/test_encoder.py . && {python} test_encoder.py"))
        .exits(0);
    let good = folder.text("sim_build/lzw_encoder.v");
    let original = "assign word_spills = total > BEAT_BITS;";
    assert!(good.contains(original));
    folder.write("bad.v", good.replace(original, "assign word_spills = total > 6'd31;"));
    let report = folder.run(&format!("{python} test_encoder.py bad.v")).exits(1).stdout();
    assert!(report.contains("AssertionError: cycle "), "{report}");
}
