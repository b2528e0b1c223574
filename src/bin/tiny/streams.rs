//! The standard streams, made to wait when they are not ready and to hide no error.

use std::fs::Metadata;
use std::io::{self, ErrorKind, Read, Write};
use std::path::Path;
use std::time::Duration;

/// Another process may have made a shared pipe or terminal non-blocking. This waits regardless.
pub struct Blocking<T>(T);

impl<T> Blocking<T> {
    fn retry<R>(&mut self, mut attempt: impl FnMut(&mut T) -> io::Result<R>) -> io::Result<R> {
        let mut pause = Duration::from_micros(50);
        loop {
            match attempt(&mut self.0) {
                Err(error) if error.kind() == ErrorKind::WouldBlock => std::thread::sleep(pause),
                settled => return settled,
            }
            pause = Duration::from_millis(10).min(2 * pause);
        }
    }
}

impl<T: Read> Read for Blocking<T> {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        self.retry(|stream| stream.read(buffer))
    }
}

impl<T: Write> Write for Blocking<T> {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        self.retry(|stream| stream.write(bytes))
    }

    fn flush(&mut self) -> io::Result<()> {
        self.retry(Write::flush)
    }
}

pub type Input = Blocking<Box<dyn Read>>;
pub type Output = Blocking<Box<dyn Write>>;

pub fn input() -> Input {
    Blocking(
        duplicate(io::stdin())
            .map_or_else(|| Box::new(io::stdin()) as _, |file| Box::new(file) as _),
    )
}

pub fn output() -> Output {
    Blocking(
        duplicate(io::stdout())
            .map_or_else(|| Box::new(io::stdout()) as _, |file| Box::new(file) as _),
    )
}

pub fn stderr() -> Output {
    Blocking(
        duplicate(io::stderr())
            .map_or_else(|| Box::new(io::stderr()) as _, |file| Box::new(file) as _),
    )
}

pub fn is_standard_stream(path: &Path) -> bool {
    path == Path::new("-")
}

/// Whether standard input is this file.
pub fn is_input(metadata: &Metadata) -> bool {
    duplicate(io::stdin())
        .and_then(|file| file.metadata().ok())
        .is_some_and(|own| is_same(&own, metadata))
}

/// Whether standard output is this file.
pub fn is_output(metadata: &Metadata) -> bool {
    duplicate(io::stdout())
        .and_then(|file| file.metadata().ok())
        .is_some_and(|own| is_same(&own, metadata))
}

/// Whether standard error goes where standard output does.
pub fn stderr_is_stdout() -> bool {
    duplicate(io::stderr()).and_then(|file| file.metadata().ok()).is_some_and(|own| is_output(&own))
}

/// A copy of a stream's descriptor. The standard library's own handles hide `EBADF`, as the end of
/// the input or as a write that succeeded.
#[cfg(unix)]
fn duplicate(stream: impl std::os::fd::AsFd) -> Option<std::fs::File> {
    stream.as_fd().try_clone_to_owned().ok().map(Into::into)
}

#[cfg(not(unix))]
fn duplicate<T>(_: T) -> Option<std::fs::File> {
    None
}

#[cfg(unix)]
pub fn is_same(a: &Metadata, b: &Metadata) -> bool {
    use std::os::unix::fs::MetadataExt;
    (a.dev(), a.ino()) == (b.dev(), b.ino())
}

#[cfg(not(unix))]
pub fn is_same(_: &Metadata, _: &Metadata) -> bool {
    false
}
