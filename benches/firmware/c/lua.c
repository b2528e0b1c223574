// Lua with no parser and no libraries. A script is bytecode that returns `tick`.

#include <stdlib.h>

#include "ldo.h"
#include "llex.h"
#include "lparser.h"
#include "lua.h"
#include "lundump.h"
#include "peer.h"

static lua_State *lua;

// These stand in for the files that are left out.
void luaX_init(lua_State *L) {}

LClosure *luaY_parser(lua_State *L, ZIO *z, Mbuffer *buffer, Dyndata *data, const char *name, int first) {
    luaD_throw(L, LUA_ERRSYNTAX);
}

static void *allocate(void *unused, void *block, size_t old_size, size_t size) {
    if (size == 0) {
        free(block);
        return NULL;
    }
    return realloc(block, size);
}

struct bytes {
    const uint8_t *start;
    size_t length;
};

static const char *read_all(lua_State *L, void *source, size_t *length) {
    struct bytes *bytes = source;
    *length = bytes->length;
    bytes->length = 0;
    return (const char *)bytes->start;
}

// `string.byte`, for one index. The whole string library would take kilobytes.
static int byte_at(lua_State *L) {
    size_t length;
    const char *text = lua_tolstring(L, 1, &length);
    size_t index = lua_tointeger(L, 2) - 1;
    if (!text || index >= length) {
        return 0;
    }
    lua_pushinteger(L, (uint8_t)text[index]);
    return 1;
}

bool peer_load(const uint8_t *script, size_t length) {
    lua = lua_newstate(allocate, NULL);
    lua_register(lua, "byte", byte_at);
    struct bytes bytes = {script, length};
    return lua_load(lua, read_all, &bytes, "", "b") == LUA_OK && lua_pcall(lua, 0, 1, 0) == LUA_OK;
}

static int32_t finish_call(int count) {
    int32_t result = lua_pcall(lua, count, 1, 0) == LUA_OK ? lua_tointeger(lua, -1) : -1;
    lua_pop(lua, 1);
    return result;
}

int32_t peer_call(const int32_t *arguments, size_t count) {
    lua_pushvalue(lua, 1);
    for (size_t i = 0; i < count; i++) {
        lua_pushinteger(lua, arguments[i]);
    }
    return finish_call(count);
}

int32_t peer_call_with_bytes(const uint8_t *bytes, size_t length) {
    lua_pushvalue(lua, 1);
    lua_pushlstring(lua, (const char *)bytes, length);
    return finish_call(1);
}
