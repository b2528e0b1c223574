# Makes tables of lines of: engine, workload, results, instructions, flash, RAM and script's size.

function head(title, last,    w, rule) {
    printf "\n| %s |", title
    for (w = 1; w <= count; w++) { printf " %s |", workload[w]; rule = rule "--:|" }
    print (last ? " " last " |" : "") "\n|---|" rule (last ? "--:|" : "")
}

# Flash and RAM are counted beyond those of firmware that only makes the inputs.
function table(title, column, format,    e, w, base) {
    head(title)
    for (e = 1; e in engine; e++) {
        if (column == SIZE && (figure[engine[e], workload[1], SIZE] == 0 || engine[e] == "translated")) continue
        printf "| %s |", column == SIZE && engine[e] == "interpreted" ? "compact image" : engine[e]
        for (w = 1; w <= count; w++) {
            base = column == FLASH || column == RAM ? figure["baseline", workload[w], column] : 0
            printf " " format " |", figure[engine[e], workload[w], column] - base
        }
        print ""
    }
}

function ratio(over, under,    w, each, logarithms) {
    printf "| %s / %s |", over, under
    for (w = 1; w <= count; w++) {
        each = figure[over, workload[w], INSTRUCTIONS] / figure[under, workload[w], INSTRUCTIONS]
        printf " %.2f |", each
        logarithms += log(each)
    }
    printf " %.2f |\n", exp(logarithms / count)
}

BEGIN {
    RESULTS = 3; INSTRUCTIONS = 4; FLASH = 5; RAM = 6; SIZE = 7
    count = split(workloads, workload)
    split(engines, engine)
}

{ for (column = RESULTS; column <= SIZE; column++) figure[$1, $2, column] = $column }

END {
    workload[count + 1] = "empty"
    for (e in engine) for (w in workload) {
        if (figure[engine[e], workload[w], RESULTS] != figure["rust", workload[w], RESULTS]) {
            print "error: " engine[e] " and rust give different results for " workload[w] > "/dev/stderr"
            exit 1
        }
    }
    table("RV32 instructions a call", INSTRUCTIONS, "%.0f")
    head("ratio of instructions", "geometric mean")
    ratio("translated", "wasm3")
    ratio("interpreted", "wasm3")
    ratio("interpreted", "lua")
    ratio("native", "rust")
    print "\n| an empty call with the fields of pid | RV32 instructions |\n|---|--:|"
    for (e = 1; e in engine; e++) printf "| %s | %.0f |\n", engine[e], figure[engine[e], "empty", INSTRUCTIONS]
    table("bytes of flash", FLASH, "%d")
    table("bytes of RAM, with the stack", RAM, "%d")
    table("bytes of script, as shipped", SIZE, "%d")
}
