//! End-to-end tests: the command, the real kernel and a real browser. They install what they need
//! into Muffle's cache.

mod assign;
mod browser;
mod commands;
mod export;
mod grade;
mod hub;
mod kernel;
mod lessons;
mod logs;
mod reproduce;
mod setup;
mod support;
