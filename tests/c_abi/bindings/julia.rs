//! The raw calls of the Julia package.

use super::header::{Function, Number, Type};

pub fn declarations(functions: &[Function], notice: &str) -> String {
    let calls = String::from_iter(functions.iter().map(call));
    format!("# The functions of atsp.h. `c_name` is `atsp_name`.\n# {notice}\n\n{calls}")
}

fn call(Function { name, result, parameters }: &Function) -> String {
    let names = parameters.iter().map(|(name, _)| if name == "end" { "end_" } else { name });
    let names = Vec::from_iter(names);
    let types = Vec::from_iter(parameters.iter().map(|&(_, of_type)| julia_type(of_type)));
    let tuple = format!("({}{})", types.join(", "), if types.len() == 1 { "," } else { "" });
    let arguments = String::from_iter(names.iter().map(|name| format!(", {name}")));
    let (names, result) = (names.join(", "), julia_type(*result));
    format!("c_{name}({names}) =\n    ccall(entry(:atsp_{name}), {result}, {tuple}{arguments})\n")
}

fn julia_type(of_type: Type) -> String {
    match of_type {
        Type::Void => "Cvoid".into(),
        Type::Number(number) => number_type(number).into(),
        Type::Input(number) | Type::Output(number) | Type::Outputs(number) => {
            format!("Ptr{{{}}}", number_type(number))
        }
        Type::Text => "Cstring".into(),
        Type::Texts => "Ptr{Cstring}".into(),
        Type::Pointer | Type::Callback => "Ptr{Cvoid}".into(),
        Type::NewHandle => "Ptr{Ptr{Cvoid}}".into(),
    }
}

fn number_type(number: Number) -> &'static str {
    match number {
        Number::Bool => "Bool",
        Number::I32 => "Int32",
        Number::U32 => "UInt32",
        Number::I64 => "Int64",
        Number::U64 => "UInt64",
        Number::Size => "Csize_t",
        Number::Double => "Cdouble",
    }
}
