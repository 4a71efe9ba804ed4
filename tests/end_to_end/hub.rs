//! One shared installation behind a real JupyterHub.
#![cfg(unix)]

use crate::support::*;
use serde_json::Value;
use std::path::PathBuf;
use std::process::Command;

const PACKAGES: [&str; 2] = ["jupyterhub==5.5.4", "jupyter_server==2.21.2"];
const PROXY: &str = "configurable-http-proxy@5.3.0";

/// The hub's own Python environment.
fn install_hub() -> PathBuf {
    let folder: PathBuf =
        CACHE.join("test-hub").join(format!("{}+{PROXY}", PACKAGES.join("+")).replace(['=', '@'], "-"));
    if !folder.join("ready").exists() {
        Ended::of(Command::new("python3").args(["-m", "venv", "--clear"]).arg(&folder)).success();
        Ended::of(Command::new(folder.join("bin/python")).args(["-m", "pip", "install"]).args(PACKAGES))
            .success();
        Ended::of(
            Command::new("npm").args(["install", "--no-audit", "--no-fund", PROXY, "--prefix"]).arg(&folder),
        )
        .success();
        std::fs::write(folder.join("ready"), "").unwrap();
    }
    folder
}

#[test]
fn two_users_share_the_tools_and_keep_their_own_kernel_folders() {
    // Outside the checkout, since no kernel starts inside a Cargo workspace.
    let (hub, temporary) = (install_hub(), tempfile::tempdir().unwrap());
    let folder: PathBuf = temporary.path().canonicalize().unwrap();
    run_installed("setup --share", &[&hub]).success();
    let inherited = std::env::var_os("PATH").unwrap();
    let path =
        [hub.join("bin"), hub.join("node_modules/.bin")].into_iter().chain(std::env::split_paths(&inherited));
    let mut driver = Command::new(hub.join("bin/python"));
    driver
        .arg(root().join("tests/end_to_end/hub/two_users.py"))
        .current_dir(&folder)
        .env("PATH", std::env::join_paths(path).unwrap());
    let printed: Value = Ended::of(&mut driver).success().json();
    for user in ["first", "second"] {
        assert!(
            text(&printed[user]).starts_with(&format!("2 {}", folder.join("homes").join(user).display())),
            "{printed}"
        );
    }
}
