# Keyword arguments become the library's options, for the length of one call.

"A flag that stops the solves it was given to: `solve(D; interrupt = flag)`."
mutable struct Interrupt <: Handle
    pointer::Ptr{Cvoid}

    function Interrupt()
        out = Ref(C_NULL)
        check(ccall(entry(:atsp_interrupt_new), Int32, (Ref{Ptr{Cvoid}},), out))
        return free_with(:atsp_interrupt_free, new(out[]))
    end
end

"Sets the flag, from any thread. The solves return their best tours so far."
interrupt!(flag::Interrupt) = ccall(entry(:atsp_interrupt_set), Cvoid, (Ptr{Cvoid},), flag)

"Clears the flag, so that it can be used again."
clear!(flag::Interrupt) = ccall(entry(:atsp_interrupt_clear), Cvoid, (Ptr{Cvoid},), flag)

mutable struct ProgressFunction <: Callback
    report::Any
    exception::Any
end

function call_progress(kept::ProgressFunction, length::Cdouble, lower_bound::Cdouble, seconds::Cdouble)::Int32
    kept.exception === nothing || return 1
    try
        # This is the one place where Ctrl-C can be caught while the library runs.
        stop = reenable_sigint(() -> kept.report((length = length, lower_bound = lower_bound, seconds = seconds)))
        return stop === true
    catch exception
        kept.exception = Some(exception)
        return 1
    end
end

set_option(handle, name, ::Nothing) = Int32(0)
set_option(handle, name, value::Integer) =
    ccall(entry(:atsp_options_set_int), Int32, (Ptr{Cvoid}, Cstring, Int64), handle, name, value)
set_option(handle, name, value::Real) =
    ccall(entry(:atsp_options_set_double), Int32, (Ptr{Cvoid}, Cstring, Cdouble), handle, name, value)
set_option(handle, name, value::Union{AbstractString,Symbol}) =
    ccall(entry(:atsp_options_set_string), Int32, (Ptr{Cvoid}, Cstring, Cstring), handle, name, string(value))
set_option(handle, name, value) = refuse("the option $name takes a number or a name, not a $(typeof(value))")

add_start_tour(handle, tour) = check(ccall(entry(:atsp_options_add_start_tour), Int32,
    (Ptr{Cvoid}, Ptr{Int32}, Csize_t), handle, from_zero(tour), length(tour)))

# Runs `call(options)`, which returns a status, on behalf of `instance`.
function with_options(call, instance::Instance;
                      start_tour = nothing, start_tours = (), progress = nothing, interrupt = nothing, named...)
    out = Ref(C_NULL)
    check(ccall(entry(:atsp_options_new), Int32, (Ref{Ptr{Cvoid}},), out))
    handle = out[]
    try
        for (name, value) in named
            check(set_option(handle, String(name), value))
        end
        start_tour === nothing || add_start_tour(handle, start_tour)
        foreach(tour -> add_start_tour(handle, tour), start_tours)
        interrupt === nothing ||
            check(ccall(entry(:atsp_options_set_interrupt), Int32, (Ptr{Cvoid}, Ptr{Cvoid}), handle, interrupt::Interrupt))

        kept = ProgressFunction(something(progress, _ -> false), nothing)
        callback = @cfunction(call_progress, Int32, (Ref{ProgressFunction}, Cdouble, Cdouble, Cdouble))
        check(ccall(entry(:atsp_options_set_progress), Int32, (Ptr{Cvoid}, Ptr{Cvoid}, Ptr{Cvoid}),
            handle, callback, pointer_from_objref(kept)))
        GC.@preserve kept checked(() -> call(handle), instance, kept)
    finally
        ccall(entry(:atsp_options_free), Cvoid, (Ptr{Cvoid},), handle)
    end
end
