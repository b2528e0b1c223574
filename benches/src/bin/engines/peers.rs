//! Runs the workloads in wasmi and Lua. Loading and compiling are not timed.

use std::hint::black_box;

use wasmi::{CompilationMode, Config, Engine, Linker, Module, Store, Val};

use crate::Run;

pub fn wasmi(name: &str) -> Result<Run, wasmi::Error> {
    let engine =
        Engine::new(Config::default().consume_fuel(true).compilation_mode(CompilationMode::Eager));
    let module = Module::new(&engine, include_str!("../../../peers/workloads.wat"))?;
    let mut store = Store::new(&engine, ());
    let instance = Linker::new(&engine).instantiate_and_start(&mut store, &module)?;
    let function = instance
        .get_func(&store, name)
        .ok_or_else(|| wasmi::Error::new(format!("no function `{name}`")))?;
    let mut results = vec![Val::I32(0); function.ty(&store).results().len()];
    Ok(Box::new(move || {
        store.set_fuel(u64::MAX)?;
        function.call(&mut store, &[Val::I32(black_box(0))], &mut results)?;
        Ok(results.iter().filter_map(Val::i32).map(i32::cast_unsigned).collect())
    }))
}

pub fn lua(name: &str) -> mlua::Result<Run> {
    let lua = mlua::Lua::new();
    let workloads: mlua::Table = lua.load(include_str!("../../../peers/workloads.lua")).eval()?;
    let function: mlua::Function = workloads.get(name)?;
    Ok(Box::new(move || {
        // The function does not keep its interpreter alive.
        let _alive = &lua;
        Ok(function.call::<mlua::Variadic<u32>>(black_box(0))?.to_vec())
    }))
}
