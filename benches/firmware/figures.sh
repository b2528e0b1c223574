# shellcheck shell=bash
# Sourced after toolchain.sh, by `run` here and by the firmware's `budget`: measures one engine on one workload.

out=$PWD/target/peers
mkdir -p "$out"

# `figures ENGINE WORKLOAD` prints both, the results' hash, and then the instructions, flash, RAM and script's size.
figures() {
    local feature=$1 file=$out/$2.$1 scripts=$PWD/../../benches/firmware/sources source report
    case $1 in
        interpreted | translated)
            source=../programs/scripts/$2.tiny
            [ -f "$source" ] || source=$scripts/$2.tiny
            cargo run --quiet --locked --manifest-path ../../Cargo.toml --features cli -- asm --compact "$source" >"$file"
            ;;
        wasm3) wat2wasm "$scripts/$2.wat" -o "$file" ;;
        lua) "$out/compile_lua" <"$scripts/$2.lua" >"$file" ;;
        *) : >"$file" ;;
    esac
    case $1 in
        wasm3 | lua) feature=peer; export PEER=$out/$1.o ;;
        baseline) feature= ;;
    esac
    report=$(SCRIPT=$file emulate --package peers --features "$2,$feature" </dev/null) || fail "error: $2 failed on $1"
    read -r instructions results memory <<<"$(cut -d' ' -f2 <<<"$report" | xargs printf '%d ')"
    size -A "$(built peers)" | awk -v size="$(wc -c <"$file")" "
        \$1 ~ /^\\.(text|rodata|data|sdata)/ { flash += \$2 }
        \$1 ~ /^\\.(data|sdata|bss|sbss)/ { statics += \$2 }
        END { print \"$1 $2 $results\", $instructions / 1000, flash, statics + $memory, size }"
}
