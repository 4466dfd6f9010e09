//! Runs the `dynlis` binary as a user or a program would.

mod conditions;
mod containers;
mod formats;
mod jobs;
mod layers;
mod limits;
mod logs;
mod moves;
mod outside;
mod pictures;
mod queries;
mod reading;
mod recipes;
mod replay;
mod rules;
mod run;
mod streams;
