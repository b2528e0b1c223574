//! Runs the workloads in wasmi and Lua. Loading and compiling are not timed.

use std::cell::RefCell;
use std::hint::black_box;
use std::rc::Rc;

use wasmi::{Caller, CompilationMode, Config, Engine, Linker, Module, Store, Val};

use crate::Run;
use crate::text::Text;

pub fn wasmi(name: &str) -> Result<Run, wasmi::Error> {
    let engine =
        Engine::new(Config::default().consume_fuel(true).compilation_mode(CompilationMode::Eager));
    let module = Module::new(&engine, include_str!("../../../peers/workloads.wat"))?;
    let mut store = Store::new(&engine, Text::new());
    let mut linker = Linker::new(&engine);
    linker.func_wrap("text", "read", |mut caller: Caller<'_, Text>| {
        u32::from(caller.data_mut().read())
    })?;
    linker.func_wrap("text", "write", |mut caller: Caller<'_, Text>, byte: u32| {
        caller.data_mut().write(byte as u8)
    })?;
    let instance = linker.instantiate_and_start(&mut store, &module)?;
    let function = instance
        .get_func(&store, name)
        .ok_or_else(|| wasmi::Error::new(format!("no function `{name}`")))?;
    let mut results = vec![Val::I32(0); function.ty(&store).results().len()];
    Ok(Box::new(move || {
        store.set_fuel(u64::MAX)?;
        function.call(&mut store, &[Val::I32(black_box(0))], &mut results)?;
        if results.is_empty() {
            return Ok(store.data().digest());
        }
        Ok(results.iter().filter_map(Val::i32).map(i32::cast_unsigned).collect())
    }))
}

pub fn lua(name: &str) -> mlua::Result<Run> {
    let lua = mlua::Lua::new();
    let workloads: mlua::Table = lua.load(include_str!("../../../peers/workloads.lua")).eval()?;
    let function: mlua::Function = workloads.get(name)?;
    let text = Rc::new(RefCell::new(Text::new()));
    let (input, output) = (text.clone(), text.clone());
    let read = lua.create_function(move |_, ()| Ok(input.borrow_mut().read()))?;
    let write = lua.create_function(move |_, byte| {
        output.borrow_mut().write(byte);
        Ok(())
    })?;
    Ok(Box::new(move || {
        // The function does not keep its interpreter alive.
        let _alive = &lua;
        let results = function.call::<mlua::Variadic<u32>>((black_box(0), &read, &write))?;
        Ok(if results.is_empty() { text.borrow().digest() } else { results.to_vec() })
    }))
}
