// What the C library needs of the firmware.

#include "peer.h"

// The linker puts this after the statics. The stack is megabytes away.
extern char __sheap[];
static size_t used;

void *sbrk(ptrdiff_t more) {
    used += more;
    return __sheap + used - more;
}

size_t peer_heap_used(void) {
    return used;
}

void abort(void) {
    __builtin_trap();
}
