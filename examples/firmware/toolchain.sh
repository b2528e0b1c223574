# shellcheck shell=bash
# Sourced by the scripts here: finds a compiler for a bare-metal target.

cd "$(dirname "${BASH_SOURCE[0]}")" || exit

fail() {
    printf '%s\n' "$@" >&2
    exit 1
}

# Sets `target` for a board, and checks that its emulator is there.
choose_board() {
    local emulator=qemu-system-arm package=qemu-system-arm
    case $1 in
        cortex-m0) target=thumbv6m-none-eabi ;;
        cortex-m3) target=thumbv7m-none-eabi ;;
        rv32) target=riscv32imac-unknown-none-elf emulator=qemu-system-riscv32 package=qemu-system-misc ;;
        *) fail "error: unknown board \`$1\`" "help: the boards are cortex-m0, cortex-m3 and rv32" ;;
    esac
    command -v $emulator >/dev/null ||
        fail "error: $emulator is not installed" "help: install QEMU; on Debian, \`apt-get install $package\`"
}

debian_file() {
    dpkg -L "$1" 2>/dev/null | grep "$2"
}

# `cross COMMAND ARGUMENT…` is cargo for `target`. Without the rustup target, it has Debian's
# compiler build `core`, or the `libraries`, from source, and links with the rustup toolchain's linker.
cross() {
    local command=$1 rustc linker
    shift
    if [ -d "$(rustc --print target-libdir --target "$target")" ]; then
        cargo "$command" --locked --target "$target" "$@"
    elif rustc=$(debian_file rustc-web '/bin/rustc$') &&
        debian_file cargo-web '/bin/cargo$' >/dev/null &&
        debian_file rust-web-src '/core/Cargo.toml$' >/dev/null; then
        linker=$(find "$(rustc --print sysroot)" -name rust-lld)
        # Cargo would look for clippy among rustup's tools first.
        local cargo=(cargo)
        [ "$command" != clippy ] || cargo=(cargo-clippy)
        env -u CARGO PATH="$(dirname "$rustc"):$PATH" RUSTC="$rustc" RUSTC_BOOTSTRAP=1 \
            "CARGO_TARGET_$(tr a-z- A-Z_ <<<"$target")_LINKER=$linker" \
            "${cargo[@]}" "$command" -Zbuild-std="${libraries:-core}" --locked --target "$target" --target-dir target/debian "$@"
    else
        fail "error: there is no compiler for $target" \
            "help: run \`rustup target add $target\`" \
            "      or, on Debian, \`apt-get install rustc-web cargo-web rust-web-src\`"
    fi
}

# `built NAME` is the path of a program that was built for `target`.
built() {
    local folder=${CARGO_TARGET_DIR:-target}
    [ -d "$(rustc --print target-libdir --target "$target")" ] || folder=target/debian
    echo "$folder/$target/release/$1"
}

# `emulate ARGUMENT…` builds, then runs under QEMU with the UART on standard input and output.
emulate() {
    local runner
    cross build --quiet --release "$@" </dev/null || return
    runner=$(sed -n "/^\[target.$target\]/,/^runner/s/^runner = \"\(.*\)\"/\1/p" .cargo/config.toml)
    (
        export "CARGO_TARGET_$(tr a-z- A-Z_ <<<"$target")_RUNNER=$(command -v timeout >/dev/null && echo timeout --foreground 60) $runner"
        cross run --quiet --release "$@"
    )
}
