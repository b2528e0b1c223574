// What the firmware needs of a peer. Each script has one function, `tick`.

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

bool peer_load(const uint8_t *script, size_t length);

// These give the result of `tick`, or -1 if it failed.
int32_t peer_call(const int32_t *arguments, size_t count);
int32_t peer_call_with_bytes(const uint8_t *bytes, size_t length);

size_t peer_heap_used(void);
