# What runs in Julia during a solve or a bound, always in the task that called it.

mutable struct Watchers <: Callback
    progress::Any
    on_tour::Any
    log::Any
    has_vehicles::Bool
    exception::Any
end

# Whether `tell()` asks to stop, or any callback has thrown. Ctrl-C can be caught only here.
function guarded(tell, watchers::Watchers)::Int32
    watchers.exception === nothing || return 1
    try
        return reenable_sigint(tell) === true
    catch exception
        watchers.exception = Some(exception)
        return 1
    end
end

call_progress(watchers::Watchers, length::Cdouble, lower_bound::Cdouble, seconds::Cdouble) =
    guarded(() -> watchers.progress((length = length, lower_bound = lower_bound, seconds = seconds)), watchers)

call_on_tour(watchers::Watchers, cities::Ptr{Int32}, count::Csize_t, length::Cdouble) = guarded(watchers) do
    tour = unsafe_wrap(Array, cities, count) .+ 1
    watchers.on_tour(watchers.has_vehicles ? split_routes(tour) : tour, length)
end

call_log(watchers::Watchers, text::Cstring) = (guarded(() -> write_line(watchers.log, unsafe_string(text)), watchers); nothing)

write_line(log::IO, line) = println(log, line)
write_line(::Bool, line) = println(stderr, line)
write_line(log, line) = log(line)

# The garbage collector, other tasks and timers get their turn.
call_poll(watchers::Watchers) = guarded(() -> (GC.safepoint(); yield(); false), watchers)

# `watchers` must be preserved for as long as the options are used.
function watch(options::Ptr{Cvoid}, watchers::Watchers)
    set(setter, callback) = check(setter(options, callback, pointer_from_objref(watchers)))
    set(c_options_set_poll, @cfunction(call_poll, Int32, (Ref{Watchers},)))
    watchers.progress === nothing ||
        set(c_options_set_progress, @cfunction(call_progress, Int32, (Ref{Watchers}, Cdouble, Cdouble, Cdouble)))
    watchers.on_tour === nothing ||
        set(c_options_set_tour_callback, @cfunction(call_on_tour, Int32, (Ref{Watchers}, Ptr{Int32}, Csize_t, Cdouble)))
    watchers.log === nothing || watchers.log === false ||
        set(c_options_set_log, @cfunction(call_log, Cvoid, (Ref{Watchers}, Cstring)))
end

# Lets other threads collect garbage during a `ccall`, whose arguments must be plain pointers to
# preserved objects. Before Julia 1.9 no callback could run then, so they wait for the next poll.
macro collecting(call)
    VERSION >= v"1.9" || return esc(call)
    return quote
        state = ccall(:jl_gc_safe_enter, Int8, ())
        status = $(esc(call))
        ccall(:jl_gc_safe_leave, Cvoid, (Int8,), state)
        status
    end
end

call_library(solve::Ptr{Cvoid}, instance::Ptr{Cvoid}, options::Ptr{Cvoid}, out::Ptr{Ptr{Cvoid}}) =
    @collecting ccall(solve, Int32, (Ptr{Cvoid}, Ptr{Cvoid}, Ptr{Ptr{Cvoid}}), instance, options, out)
call_library(bound::Ptr{Cvoid}, instance::Ptr{Cvoid}, kind::Ptr{UInt8}, options::Ptr{Cvoid}, out::Ptr{Cdouble}) =
    @collecting ccall(bound, Int32, (Ptr{Cvoid}, Ptr{UInt8}, Ptr{Cvoid}, Ptr{Cdouble}), instance, kind, options, out)
