//! Reads Ed25519 keys, as OpenSSL writes them. No message shows any part of one.

use std::ffi::OsString;
use std::io::Read;
use std::path::Path;

use ed25519_dalek::pkcs8::spki::{self, DecodePublicKey};
use ed25519_dalek::pkcs8::{self, DecodePrivateKey};
use ed25519_dalek::{SigningKey, VerifyingKey};
use encoding_rs_io::DecodeReaderBytes;

use crate::exit::Exit;
use crate::load::read;

const HOW_TO_MAKE: &str = "`openssl genpkey -algorithm ed25519 -out key.pem` makes one";

enum Key {
    Private(Box<SigningKey>),
    Public(VerifyingKey),
}

pub fn private(path: &Path) -> Result<SigningKey, Exit> {
    match key(path)? {
        (_, Key::Private(key)) => Ok(*key),
        (name, Key::Public(_)) => Err(Exit::BadFile.because(
            &format!("`{name}` is a public key, which cannot sign"),
            Some("name the private key that it was made from"),
        )),
    }
}

/// The public key in a file, or that of the private key in it.
pub fn public(path: &Path) -> Result<VerifyingKey, Exit> {
    Ok(match key(path)?.1 {
        Key::Private(key) => key.verifying_key(),
        Key::Public(key) => key,
    })
}

/// Refuses a key that stands where the name of its file should.
pub fn refuse_among_arguments() -> Result<(), Exit> {
    // How PEM starts, how the Base64 of that does, and how the Base64 of an Ed25519 private key does.
    const SIGNS: [&str; 3] = ["-----BEGIN", "LS0tLS1CRUdJ", "MC4CAQAw"];
    let is_key =
        |argument: OsString| SIGNS.iter().any(|sign| argument.to_string_lossy().contains(sign));
    if std::env::args_os().any(is_key) {
        let help = "name the file that holds it, or pass `-` and send it to standard input";
        return Err(
            Exit::Usage.because("this is a key itself, and not the name of its file", Some(help))
        );
    }
    Ok(())
}

/// The file's name for messages, and its key.
fn key(path: &Path) -> Result<(String, Key), Exit> {
    let (name, bytes) = read(path)?;
    let refuse =
        |cause: &str, help: &str| Exit::BadFile.because(&format!("`{name}` {cause}"), Some(help));
    let other_kind =
        |kind: &str| refuse(&format!("is {kind}, and not an Ed25519 key"), HOW_TO_MAKE);
    let Some((label, block)) = pem_block(&bytes) else {
        return Err(refuse("is not a key in PEM", HOW_TO_MAKE));
    };
    let parsed = match label.as_str() {
        "PRIVATE KEY" => SigningKey::from_pkcs8_pem(&block).map(|key| Key::Private(key.into())),
        "PUBLIC KEY" => {
            VerifyingKey::from_public_key_pem(&block).map(Key::Public).map_err(pkcs8::Error::from)
        }
        "ENCRYPTED PRIVATE KEY" => {
            let help =
                format!("decrypt it on the way in: `openssl pkey -in {name} | tiny … --key -`");
            return Err(refuse("is an encrypted key", &help));
        }
        "RSA PRIVATE KEY" | "RSA PUBLIC KEY" => return Err(other_kind("an RSA key")),
        "EC PRIVATE KEY" | "EC PARAMETERS" => return Err(other_kind("an ECDSA key")),
        "OPENSSH PRIVATE KEY" => {
            return Err(refuse("is a key in OpenSSH's own format", HOW_TO_MAKE));
        }
        "CERTIFICATE" => {
            let help = format!("take its key out: `openssl x509 -in {name} -pubkey -noout`");
            return Err(refuse("is a certificate, and not a key", &help));
        }
        _ => return Err(other_kind("some other kind of PEM file")),
    };
    match parsed {
        Ok(key) => Ok((name, key)),
        Err(pkcs8::Error::PublicKey(spki::Error::OidUnknown { .. })) => {
            Err(other_kind("a key of another algorithm"))
        }
        Err(_) => Err(refuse("is a damaged key", "copy it again, with its BEGIN and END lines")),
    }
}

/// The label of the first block of PEM, and the block without the text or the spaces around its lines.
fn pem_block(bytes: &[u8]) -> Option<(String, String)> {
    let mut text = String::new();
    DecodeReaderBytes::new(bytes).read_to_string(&mut text).ok()?;
    let rest = &text[text.find("-----BEGIN ")?..];
    let label = rest.strip_prefix("-----BEGIN ")?.split("-----").next()?;
    let mut block = String::new();
    for line in rest.lines().map(str::trim).filter(|line| !line.is_empty()) {
        block.extend([line, "\n"]);
        if line.starts_with("-----END ") {
            break;
        }
    }
    Some((label.into(), block))
}
