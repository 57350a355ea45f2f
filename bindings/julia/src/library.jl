# Loading libatsp, and the conventions of its C API.

const LIBRARY = Ref(C_NULL)

function __init__()
    handle = open_library()
    handle === nothing && error(
        "libatsp was not found, or is older than this package. Install it, run Pkg.build(\"ATSP\") to build it with Rust, ",
        "or set ATSP_LIBRARY to the path of the shared library. These were tried:\n", join(library_candidates(), "\n"))
    LIBRARY[] = handle
end

entry(name::Symbol) = Libdl.dlsym(LIBRARY[], name)

"""
A failed call. `status` is one of `:invalid_argument`, `:infeasible`, `:no_tour_found`, `:io_error`,
`:parse_error`, `:out_of_memory` and `:internal_error`.
"""
struct ATSPError <: Exception
    status::Symbol
    message::String
end

Base.showerror(io::IO, failure::ATSPError) = print(io, "ATSPError(:", failure.status, "): ", failure.message)

refuse(message) = throw(ATSPError(:invalid_argument, message))

# Until there is an instance to tell otherwise, the library counts from 0 and says so.
function renumbered(message)
    parts = split(message, " (counted from 0)"; limit = 2)
    length(parts) == 2 || return message
    return replace(parts[1], r"\d+" => digits -> parse(Int, digits) + 1) * parts[2]
end

function check(status::Int32)
    status == 0 && return nothing
    message = renumbered(unsafe_string(c_last_error()))
    throw(ATSPError(Symbol(unsafe_string(c_status_name(status))), message))
end

# A Julia function that the library calls. An exception must not unwind through the library, so it
# waits in the field `exception` until the library has returned.
abstract type Callback end

rethrow_kept(_) = nothing
function rethrow_kept(kept::Callback)
    exception, kept.exception = kept.exception, nothing
    exception === nothing || throw(something(exception))
end

# Runs a call that may reach the callbacks of `sources`. Ctrl-C is held back, as it is an exception too.
function checked(call, sources...)
    disable_sigint() do
        status = call()
        foreach(rethrow_kept, sources)
        check(status)
    end
end

# An object whose `pointer` the library owns. Passing the object itself to `ccall` keeps it alive.
abstract type Handle end

Base.unsafe_convert(::Type{Ptr{Cvoid}}, handle::Handle) = handle.pointer

function free_with(destructor::Symbol, handle::Handle)
    free = entry(destructor)
    return finalizer(handle) do dead
        ccall(free, Cvoid, (Ptr{Cvoid},), dead.pointer)
        dead.pointer = C_NULL
    end
end

Base.deepcopy_internal(handle::Handle, ::IdDict) = refuse("$(typeof(handle)) cannot be copied")

function from_zero(city::Integer)
    1 <= city <= typemax(Int32) || refuse("there is no city $city: cities count from 1")
    return Int32(city - 1)
end

from_zero(cities) = city_list(cities)

# One city is a list too.
city_list(cities) = Int32[from_zero(city) for city in vec(collect(cities))]

"With vehicles, this stands between two routes in a result's `tour`."
const NEXT_ROUTE = -1

# A list of cities, or a list of routes, as the library takes it.
function plan_from_zero(plan)
    entry_of(city) = city == NEXT_ROUTE ? Int32(NEXT_ROUTE - 1) : from_zero(city)
    all(item -> item isa Number, plan) && return Int32[entry_of(city) for city in plan]
    entries = Int32[]
    for route in plan
        route isa Number && refuse("a plan is a list of cities or a list of routes, and not a mix")
        append!(entries, from_zero(cities_of(route)))
        push!(entries, entry_of(NEXT_ROUTE))
    end
    return entries[1:end-1]
end

cities_of(route) = route

function split_routes(tour)
    ends = [0; findall(==(NEXT_ROUTE), tour); length(tour) + 1]
    return [tour[ends[route]+1:ends[route+1]-1] for route in 1:length(ends)-1]
end

strings(items) = String[string(item) for item in items]

# The strings that `item_at(index)` gives, from 0 until NULL.
function listed(item_at)
    items = String[]
    while (item = item_at(length(items))) != C_NULL
        push!(items, unsafe_string(item))
    end
    return items
end

"The version of the library that was loaded."
version() = VersionNumber(unsafe_string(c_version()))

"The values of the option `algorithm`."
algorithms() = listed(c_algorithm_name)

"The classes that `ATSP.generate` knows."
generators() = listed(c_generator_name)

"The `name`, `type`, `default` and `help` of each option."
function options()
    columns = listed.((c_option_name, c_option_type, c_option_default, c_option_help))
    return NamedTuple{(:name, :type, :default, :help)}.(zip(columns...))
end
