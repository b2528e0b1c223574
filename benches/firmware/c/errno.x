/* The C library's `errno` is thread-local, and needs a place. No workload sets it. */
SECTIONS { .tbss : { *(.tbss .tbss.*) } > RAM } INSERT BEFORE .bss;
