# Keyword arguments become the library's options, for the length of one call.

"A flag that stops the solves it was given to: `solve(D; interrupt = flag)`."
mutable struct Interrupt <: Handle
    pointer::Ptr{Cvoid}

    function Interrupt()
        out = Ref(C_NULL)
        check(c_interrupt_new(out))
        return free_with(:atsp_interrupt_free, new(out[]))
    end
end

"Sets the flag, from any thread, task or timer. The solves return their best tours so far."
interrupt!(flag::Interrupt) = c_interrupt_set(flag)

"Clears the flag, so that it can be used again."
clear!(flag::Interrupt) = c_interrupt_clear(flag)

set_option(handle, name, ::Nothing) = Int32(0)
set_option(handle, name, value::Dates.FixedPeriod) = set_option(handle, name, Dates.tons(value) / 1e9)
set_option(handle, name, value::Integer) = !(typemin(Int64) <= value <= typemax(Int64)) ? set_option(handle, name, string(value)) :
    c_options_set_int(handle, name, value)
set_option(handle, name, value::Real) =
    c_options_set_double(handle, name, value)
set_option(handle, name, value::Union{AbstractString,Symbol}) =
    c_options_set_string(handle, name, string(value))
set_option(handle, name, value) = refuse("the option $name takes a number or a name, not a $(typeof(value))")

function add_tour(add, handle, tour)
    entries = plan_from_zero(tour)
    check(add(handle, entries, length(entries)))
end

seconds_until(deadline::Dates.DateTime) = Dates.value(deadline - Dates.now()) / 1e3
seconds_until(deadline::Real) = deadline - time()

# Runs `call(options)`, which returns a status, on behalf of `instance`.
function with_options(call, instance::Instance; start_tour = nothing, start_tours = (), partial_tour = nothing,
                      progress = nothing, on_tour = nothing, log = nothing, interrupt = nothing, deadline = nothing, named...)
    out = Ref(C_NULL)
    check(c_options_new(out))
    handle = out[]
    # The library's frames must stay on one thread, though the task yields.
    task = current_task()
    was_sticky, task.sticky = task.sticky, true
    Threads.atomic_add!(instance.solves, 1)
    try
        for (name, value) in named
            check(set_option(handle, String(name), value))
        end
        start_tour === nothing || add_tour(c_options_add_start_tour, handle, start_tour)
        foreach(tour -> add_tour(c_options_add_start_tour, handle, tour), start_tours)
        partial_tour === nothing || add_tour(c_options_add_partial_tour, handle, partial_tour)
        deadline === nothing ||
            check(c_options_set_deadline_in(handle, seconds_until(deadline)))
        interrupt === nothing ||
            check(c_options_set_interrupt(handle, interrupt::Interrupt))

        watchers = Watchers(progress, on_tour, log, vehicle_count(instance) > 0, nothing)
        watch(handle, watchers)
        GC.@preserve instance watchers checked(() -> call(handle), instance, watchers)
    finally
        Threads.atomic_sub!(instance.solves, 1)
        task.sticky = was_sticky
        c_options_free(handle)
    end
end
