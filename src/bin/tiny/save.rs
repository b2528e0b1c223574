//! Writes the files that the command is told to: whole or not at all, and through any link.

use std::fs::{self, File, Metadata};
use std::io::{self, ErrorKind, Seek, SeekFrom, Write};
use std::path::{Path, PathBuf};

use crate::exit::Exit;
use crate::load::shown;
use crate::streams::{self, is_standard_stream};

pub fn print(bytes: &[u8]) -> Result<(), Exit> {
    let mut output = streams::output();
    output
        .write_all(bytes)
        .and_then(|()| output.flush())
        .map_err(|error| Exit::BadFile.after_write_error(&error))
}

/// Refuses to write to a file that the program or the machine was read from.
pub fn refuse_to_overwrite(input: &Path, output: &Path) -> Result<(), Exit> {
    let Some(written) = fs::metadata(output).ok().filter(Metadata::is_file) else { return Ok(()) };
    let is_same = if is_standard_stream(input) {
        streams::is_input(&written)
    } else {
        fs::metadata(input).is_ok_and(|read| streams::is_same(&read, &written))
            || input
                .canonicalize()
                .ok()
                .is_some_and(|read| output.canonicalize().ok() == Some(read))
    };
    if is_same && !is_standard_stream(output) {
        let message = format!("the output would replace the input `{}`", shown(output));
        return Err(Exit::Usage.because(&message, Some("name another file for it")));
    }
    Ok(())
}

pub fn save(path: &Path, bytes: &[u8]) -> Result<(), Exit> {
    if is_standard_stream(path) || fs::metadata(path).is_ok_and(|file| streams::is_output(&file)) {
        return print(bytes);
    }
    write(path, bytes).map_err(|error| {
        Exit::BadFile.because(&format!("cannot write `{}`: {error}", shown(path)), None)
    })
}

fn write(path: &Path, bytes: &[u8]) -> io::Result<()> {
    let old = match fs::metadata(path) {
        Err(error) if error.kind() != ErrorKind::NotFound => return Err(error),
        found => found.ok(),
    };
    let can_be_replaced = old.as_ref().is_none_or(Metadata::is_file);
    let (true, Some(target)) = (can_be_replaced, follow(path)) else {
        return File::options().append(true).open(path)?.write_all(bytes);
    };
    // Created as any file is, since a temporary file's own permissions are for its owner alone.
    let directory = target.parent().unwrap_or(Path::new(""));
    let new = tempfile::Builder::new().make_in(directory, |path| File::create_new(path));
    let mut new = match (new, &old) {
        (Err(error), Some(_)) if error.kind() == ErrorKind::PermissionDenied => {
            return overwrite(&target, bytes);
        }
        (Ok(new), Some(old)) if !can_stand_in(&new.as_file().metadata()?, old) => {
            return overwrite(&target, bytes);
        }
        // The name of the temporary file would only confuse.
        (Err(error), _) if error.kind() == ErrorKind::NotFound => {
            return Err(io::Error::other("its folder does not exist"));
        }
        (new, _) => new.map_err(|error| io::Error::from(error.kind()))?,
    };
    new.write_all(bytes)?;
    old.map_or(Ok(()), |old| new.as_file().set_permissions(old.permissions()))?;
    new.as_file().sync_all()?;
    new.persist(target).map(drop).map_err(|failure| failure.error)
}

/// Where the links end, whether or not a file is there. `None` if one of them is an open stream.
fn follow(path: &Path) -> Option<PathBuf> {
    let mut path = path.to_owned();
    while let Ok(target) = fs::read_link(&path) {
        let directory = path.parent().unwrap_or(Path::new(""));
        if directory
            .canonicalize()
            .is_ok_and(|real| real.starts_with("/proc") && real.ends_with("fd"))
        {
            return None;
        }
        path = directory.join(target);
    }
    Some(path)
}

/// Whether a new file under the old one's name would lose no other name, and keep its owner.
#[cfg(unix)]
fn can_stand_in(new: &Metadata, old: &Metadata) -> bool {
    use std::os::unix::fs::MetadataExt;
    old.nlink() == 1 && (new.uid(), new.gid()) == (old.uid(), old.gid())
}

#[cfg(not(unix))]
fn can_stand_in(_: &Metadata, _: &Metadata) -> bool {
    true
}

/// Writes what lies past the old end first, so that a full disk leaves the old contents whole.
fn overwrite(path: &Path, bytes: &[u8]) -> io::Result<()> {
    let mut file = File::options().write(true).open(path)?;
    let end = file.seek(SeekFrom::End(0))?;
    let (head, tail) =
        bytes.split_at(usize::try_from(end).map_or(bytes.len(), |end| end.min(bytes.len())));
    file.write_all(tail).inspect_err(|_| drop(file.set_len(end)))?;
    file.rewind()?;
    file.write_all(head)?;
    file.set_len(bytes.len() as u64)?;
    file.sync_all()
}
