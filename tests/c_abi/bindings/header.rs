//! The functions of `atsp.h`, as far as a binding needs to know them.

pub struct Function {
    /// Without `atsp_`.
    pub name: String,
    pub result: Type,
    pub parameters: Vec<(String, Type)>,
}

#[derive(Debug, Clone, Copy, PartialEq)]
pub enum Type {
    Void,
    Number(Number),
    /// Numbers that the library reads.
    Input(Number),
    /// One number that the library stores.
    Output(Number),
    /// Numbers that the library stores, up to the parameter `capacity`.
    Outputs(Number),
    Text,
    Texts,
    /// A handle, or a callback's `user`.
    Pointer,
    NewHandle,
    Callback,
}

#[derive(Debug, Clone, Copy, PartialEq)]
pub enum Number {
    Bool,
    I32,
    U32,
    I64,
    U64,
    Size,
    Double,
}

pub fn functions(header: &str) -> Vec<Function> {
    let outside_comments = header.split("/*").map(|part| part.rsplit("*/").next().unwrap());
    let is_code = |line: &&str| !line.starts_with(['#', '}']) && !line.starts_with("extern");
    let code = Vec::from_iter(outside_comments.flat_map(str::lines).filter(is_code)).join(" ");
    let declarations = code.split(';').map(str::trim).filter(|text| !text.starts_with("typedef"));
    declarations.filter_map(function).collect()
}

fn function(declaration: &str) -> Option<Function> {
    let (head, list) = declaration.strip_suffix(')')?.split_once('(')?;
    let (name, result) = named(head);
    let listed = list.split(',').filter(|&text| text != "void");
    let mut parameters = Vec::from_iter(listed.map(named));
    if let [.., (_, array), (last, _)] = &mut parameters[..]
        && let (Type::Output(number), "capacity") = (*array, last.as_str())
    {
        *array = Type::Outputs(number);
    }
    Some(Function { name: name.strip_prefix("atsp_")?.into(), result, parameters })
}

fn named(text: &str) -> (String, Type) {
    let (of_type, name) = text.split_at(text.rfind([' ', '*']).unwrap() + 1);
    (name.into(), type_of(of_type.trim()))
}

fn type_of(text: &str) -> Type {
    let base = text.trim_start_matches("const ").trim_end_matches([' ', '*']);
    match (text, number(base)) {
        (_, Some(number)) if !text.ends_with('*') => Type::Number(number),
        (_, Some(number)) if text.starts_with("const") => Type::Input(number),
        (_, Some(number)) => Type::Output(number),
        ("void", _) => Type::Void,
        ("const char *", _) => Type::Text,
        ("const char *const *", _) => Type::Texts,
        _ if text.ends_with("_callback") => Type::Callback,
        _ if text.ends_with("**") => Type::NewHandle,
        _ if text == "void *" || base.starts_with("atsp_") && text.ends_with('*') => Type::Pointer,
        _ => panic!("the bindings do not know the type `{text}`"),
    }
}

fn number(name: &str) -> Option<Number> {
    Some(match name {
        "bool" => Number::Bool,
        "int32_t" | "atsp_status" => Number::I32,
        "uint32_t" => Number::U32,
        "int64_t" => Number::I64,
        "uint64_t" => Number::U64,
        "size_t" => Number::Size,
        "double" => Number::Double,
        _ => return None,
    })
}
