//! Runs the `dynlis` binary as a user or a program would.

mod conditions;
mod containers;
mod formats;
mod jobs;
mod limits;
mod moves;
mod outside;
mod queries;
mod recipes;
mod replay;
mod run;
mod streams;
