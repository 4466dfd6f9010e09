//! Progress bars on standard error, for long work and only on a terminal.

use std::fs::File;
use std::io::{self, IsTerminal};
use std::sync::LazyLock;
use std::time::Duration;

use indicatif::{MultiProgress, ProgressBar, ProgressDrawTarget, ProgressFinish, ProgressStyle};

/// Work on fewer items, or a smaller file, is over before a bar could be read.
const MANY_ITEMS: usize = 300_000;
const MANY_BYTES: u64 = 1 << 20;

static BARS: LazyLock<MultiProgress> = LazyLock::new(MultiProgress::new);
static SHARES_SCREEN: LazyLock<bool> = LazyLock::new(|| io::stdout().is_terminal());

fn start(message: &'static str, template: &str, len: u64, is_long: bool) -> ProgressBar {
    if !is_long || !io::stderr().is_terminal() {
        return ProgressBar::hidden();
    }
    let style = ProgressStyle::with_template(template).expect("a valid template");
    let bar = BARS.add(ProgressBar::new(len)).with_style(style).with_message(message);
    bar.with_finish(ProgressFinish::AndClear)
}

/// A file that shows how much of it has been read.
pub fn reading(file: File, len: u64) -> Box<dyn io::Read + Send> {
    let bar =
        start("reading", "{msg} {wide_bar} {bytes}/{total_bytes} {eta}", len, len >= MANY_BYTES);
    Box::new(WatchedFile { file, bar })
}

struct WatchedFile {
    file: File,
    bar: ProgressBar,
}

impl io::Read for WatchedFile {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        let count = self.file.read(buffer)?;
        if count == 0 {
            self.bar.finish_and_clear()
        } else {
            self.bar.inc(count as u64)
        }
        Ok(count)
    }
}

/// A bar from 0 to `items`, which goes when it is dropped.
pub fn bar(message: &'static str, items: usize) -> ProgressBar {
    start(message, "{msg} {wide_bar} {percent}% {eta}", items as u64, items >= MANY_ITEMS)
}

/// A sign of life during work on `items` that does not report how far it is.
pub fn spinner(message: &'static str, items: usize) -> ProgressBar {
    let spinner = start(message, "{msg} {spinner} {elapsed}", 0, items >= MANY_ITEMS);
    if !spinner.is_hidden() {
        spinner.enable_steady_tick(Duration::from_millis(100));
    }
    spinner
}

/// Ends all bars if answers are about to appear on the same screen.
pub fn make_way() {
    if *SHARES_SCREEN {
        let _ = BARS.clear();
        BARS.set_draw_target(ProgressDrawTarget::hidden());
    }
}

/// Runs `print` with the bars out of its way.
pub fn aside(print: impl FnOnce()) {
    BARS.suspend(print);
}
