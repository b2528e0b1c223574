// Runs on the host: compiles the Lua on standard input to bytecode, without debugging information.

#include <stdio.h>

#include "lauxlib.h"

static int write_out(lua_State *L, const void *bytes, size_t length, void *unused) {
    return fwrite(bytes, 1, length, stdout) != length;
}

int main(void) {
    lua_State *lua = luaL_newstate();
    if (luaL_loadfile(lua, NULL) != LUA_OK) {
        fprintf(stderr, "%s\n", lua_tostring(lua, -1));
        return 1;
    }
    return lua_dump(lua, write_out, NULL, 1);
}
