//! `tiny sign` and `tiny public-key`, and the signature that `tiny check` checks.

use std::path::Path;

use ed25519_dalek::{Signature, Signer};
use tiny_vm::__private::command::message_to_sign;
use tiny_vm::asm::Assembler;
use tiny_vm::{Image, ImageError, SignatureError, SignedImage};

use crate::args::Sign;
use crate::exit::Exit;
use crate::load::{read, refuse_signed};
use crate::save::{print, refuse_to_overwrite, save};
use crate::{contract, key};

pub fn sign(args: &Sign) -> Result<(), Exit> {
    let output = args.output.as_deref().unwrap_or(Path::new("-"));
    refuse_to_overwrite(&args.file, output)?;
    refuse_to_overwrite(&args.key, output)?;
    if args.file == args.key {
        return Err(Exit::Usage.because("the image and the key cannot come from one place", None));
    }
    let key = key::private(&args.key)?;
    let (name, bytes) = read(&args.file)?;
    let refuse = |cause: &str, help| {
        Exit::BadFile.because(&format!("cannot sign `{name}`: {cause}"), Some(help))
    };
    let image = Image::parse(&bytes).map_err(|error| match error {
        _ if bytes.starts_with(&SignedImage::MAGIC) => {
            refuse("it is signed already", "sign the image that it was made from")
        }
        ImageError::NotAnImage => {
            refuse(&error.to_string(), "`tiny asm FILE -o FILE.tvm` makes one")
        }
        _ => refuse(&error.to_string(), "assemble its source again"),
    })?;
    // A signature cannot be taken back, so the image is read as `tiny check` reads it.
    let program = Assembler::new().read_image(&name, &bytes).map_err(Exit::refusal)?;
    if contract::exists(&program) && image.max_steps().is_none() {
        return Err(refuse(
            "it has no proof, so no device will load it",
            "assemble it without `--no-check`",
        ));
    }
    let mut file = message_to_sign(&image, args.serial.get());
    file.extend(key.sign(&file).to_bytes());
    save(output, &file)
}

pub fn print_public_key(path: &Path) -> Result<(), Exit> {
    let line = |bytes: &[u8]| {
        let numbers: Vec<_> = bytes.iter().map(|byte| format!("{byte:#04x},")).collect();
        format!("    {}\n", numbers.join(" "))
    };
    let lines: String = key::public(path)?.as_bytes().chunks(16).map(line).collect();
    print(format!("[\n{lines}]\n").as_bytes())
}

/// What `tiny check` says of a file's signature. Without a `key`, a file need not have one.
pub fn verdict(name: &str, bytes: &[u8], key: Option<&Path>) -> Result<Option<String>, Exit> {
    let Some(key) = key.map(key::public).transpose()? else {
        let serial = SignedImage::verify(bytes, |_, _| true).ok().map(|signed| signed.serial());
        return Ok(serial.map(|serial| {
            format!("serial {serial}; the signature is not checked without `--key`")
        }));
    };
    let is_authentic = |message: &[u8], signature: &[u8; 64]| {
        key.verify_strict(message, &Signature::from_bytes(signature)).is_ok()
    };
    match SignedImage::verify(bytes, is_authentic) {
        Ok(signed) => Ok(Some(format!("serial {}; the signature is good", signed.serial()))),
        Err(SignatureError::NotSigned) => Err(Exit::BadFile
            .because(&format!("`{name}` is not signed"), Some("`tiny sign` signs an image"))),
        Err(error) => Err(refuse_signed(name, error)),
    }
}
