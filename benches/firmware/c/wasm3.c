#include <string.h>

#include "m3_env.h"
#include "peer.h"

enum { STACK_BYTES = 256, MEMORY_BYTES = 64, MOST_ARGUMENTS = 5 };

static IM3Function tick;
static uint8_t *memory;

bool peer_load(const uint8_t *script, size_t length) {
    IM3Environment environment = m3_NewEnvironment();
    IM3Runtime runtime = m3_NewRuntime(environment, STACK_BYTES, NULL);
    // Otherwise a module with any memory gets a page of 64 KiB.
    runtime->memoryLimit = MEMORY_BYTES;
    IM3Module module;
    if (m3_ParseModule(environment, &module, script, length) || m3_LoadModule(runtime, module)) {
        return false;
    }
    uint32_t size;
    memory = m3_GetMemory(runtime, &size, 0);
    return !m3_FindFunction(&tick, runtime, "tick");
}

int32_t peer_call(const int32_t *arguments, size_t count) {
    const void *pointers[MOST_ARGUMENTS];
    if (count > MOST_ARGUMENTS) {
        return -1;
    }
    for (size_t i = 0; i < count; i++) {
        pointers[i] = &arguments[i];
    }
    int32_t result;
    const void *results[] = {&result};
    return m3_Call(tick, count, pointers) || m3_GetResults(tick, 1, results) ? -1 : result;
}

int32_t peer_call_with_bytes(const uint8_t *bytes, size_t length) {
    if (!memory || length > MEMORY_BYTES) {
        return -1;
    }
    memcpy(memory, bytes, length);
    return peer_call((int32_t[]){0, length}, 2);
}
