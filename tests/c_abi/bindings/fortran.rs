//! The interface block of the Fortran module.

use super::header::{Function, Number, Type};

/// The standard allows 132 columns.
const WIDTH: usize = 120;

pub fn declarations(functions: &[Function], notice: &str) -> String {
    let interfaces = String::from_iter(functions.iter().map(interface));
    format!(
        "! The functions of atsp.h, for atsp.f90 to include. `c_name` is `atsp_name`.\n\
         ! {notice}\ninterface\n{interfaces}end interface\n"
    )
}

fn interface(Function { name, result, parameters }: &Function) -> String {
    let (prefix, kind) = match result {
        Type::Void => (String::new(), "subroutine"),
        Type::Number(number) => (format!("{} ", number_type(*number)), "function"),
        _ => ("type(c_ptr) ".into(), "function"),
    };
    let names = Vec::from_iter(parameters.iter().map(|(name, _)| name.as_str())).join(", ");
    let head = format!("  {prefix}{kind} c_{name}({names})");
    let binding = format!("bind(c, name=\"atsp_{name}\")");
    let gap = if head.len() + binding.len() < WIDTH { " " } else { " &\n      " };
    let lines = parameters.chunk_by(|one, other| one.1 == other.1).map(|alike| {
        let (declaration, shape) = parameter_type(alike[0].1);
        let names = Vec::from_iter(alike.iter().map(|(name, _)| format!("{name}{shape}")));
        format!("    {declaration} :: {}\n", names.join(", "))
    });
    format!("{head}{gap}{binding}\n    import\n{}  end {kind}\n", String::from_iter(lines))
}

/// What stands before a parameter's name, and after it.
fn parameter_type(of_type: Type) -> (String, &'static str) {
    let (base, passing, shape) = match of_type {
        Type::Number(number) => (number_type(number), "value", ""),
        Type::Input(number) => (number_type(number), "intent(in)", "(*)"),
        Type::Output(number) => (number_type(number), "intent(out)", ""),
        Type::Outputs(number) => (number_type(number), "intent(out)", "(*)"),
        Type::Text => ("character(kind=c_char)", "intent(in)", "(*)"),
        Type::Texts => ("type(c_ptr)", "intent(in)", "(*)"),
        Type::Pointer => ("type(c_ptr)", "value", ""),
        Type::NewHandle => ("type(c_ptr)", "intent(out)", ""),
        Type::Callback => ("type(c_funptr)", "value", ""),
        Type::Void => unreachable!("no parameter is void"),
    };
    (format!("{base}, {passing}"), shape)
}

fn number_type(number: Number) -> &'static str {
    match number {
        Number::Bool => "logical(c_bool)",
        Number::I32 | Number::U32 => "integer(c_int32_t)",
        Number::I64 | Number::U64 => "integer(c_int64_t)",
        Number::Size => "integer(c_size_t)",
        Number::Double => "real(c_double)",
    }
}
