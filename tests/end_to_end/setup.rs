//! `muffle setup` and `muffle doctor`.

use crate::support::*;

#[test]
fn doctor_tries_a_real_kernel_without_any_network() {
    std::sync::LazyLock::force(&CACHE);
    // With an empty Cargo home and no package index, any download or dependency would fail.
    let offline = |arguments: &[&str]| {
        Ended::of(
            muffle(arguments)
                .env("CARGO_HOME", scratch("cargo-home"))
                .env("CARGO_NET_OFFLINE", "true")
                .env("PIP_NO_INDEX", "1"),
        )
        .success()
    };
    assert_eq!(offline(&["setup", "--book"]).stderr, "");
    assert!(offline(&["doctor"]).stdout.contains("first plot after"));
}

#[test]
fn a_failed_set_up_names_its_cause_and_is_not_taken_for_done() {
    let cache = scratch("empty-cache");
    let in_empty_cache = |arguments: &[&str]| {
        Ended::of(
            muffle(arguments)
                .env("MUFFLE_CACHE", &cache)
                .env("PIP_NO_INDEX", "1")
                .env_remove("PIP_FIND_LINKS"),
        )
    };
    let ready = |name: &str| {
        let report = in_empty_cache(&["doctor", "--json"]).refusal("cannot run").json();
        report["checks"].as_array().unwrap().iter().find(|check| text(&check["name"]).contains(name)).unwrap()
            ["ok"]
            == true
    };
    assert!(!ready("sources"));
    assert!(
        in_empty_cache(&["setup"]).refusal("cannot install JupyterLab").stderr.contains("about 10 minutes")
    );
    assert!(ready("sources") && !ready("JupyterLab"));
}

/// Hides the toolchain's own sources, and gives `rustup` no way to fetch them.
#[test]
#[cfg(target_os = "linux")]
fn debians_sources_stand_in_where_rustup_fails() {
    use std::os::unix::fs::PermissionsExt;
    let (folder, rustc) = (scratch("fallback"), which::which("rustc").unwrap());
    let scripts = [
        ("rustc", format!("if [ \"$1\" = --print=sysroot ]; then echo /nonexistent; else exec '{}' \"$@\"; fi", rustc.display())),
        ("rustup", "echo 'no route to the toolchains' >&2; exit 1".to_owned()),
        ("apt-get", "touch sources.deb".to_owned()),
        ("dpkg-deb", "for name in core alloc std; do mkdir -p \"$3/usr/src/rustc/library/$name/src\"; echo packaged > \"$3/usr/src/rustc/library/$name/src/lib.rs\"; done".to_owned()),
        ("python3", "exit 1".to_owned()),
        ("python", "exit 1".to_owned()),
    ];
    for (name, script) in scripts {
        std::fs::write(folder.join(name), format!("#!/bin/sh\n{script}\n")).unwrap();
        std::fs::set_permissions(folder.join(name), std::fs::Permissions::from_mode(0o755)).unwrap();
    }
    let path = format!("{}:{}", folder.display(), std::env::var("PATH").unwrap());
    Ended::of(
        muffle(&["setup"])
            .env("PATH", path)
            .env("MUFFLE_CACHE", folder.join("cache"))
            .env_remove("RUST_SRC_PATH"),
    )
    .refusal("no Python 3.10");
    let copy = std::fs::read_dir(folder.join("cache/std-sources")).unwrap().next().unwrap().unwrap().path();
    assert_eq!(std::fs::read_to_string(copy.join("core/src/lib.rs")).unwrap(), "packaged\n");
}
