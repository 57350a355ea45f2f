# Results, and reading them from the library.

const Phase = NamedTuple{(:name, :seconds, :length, :lower_bound),Tuple{String,Float64,Float64,Float64}}
const Parts = NamedTuple{(:arcs, :time, :lateness, :skips, :fixed),NTuple{5,Float64}}
const Violation = NamedTuple{(:message, :city, :amount),Tuple{String,Union{Nothing,Int},Float64}}
const Times = Union{Nothing,Vector{Float64}}

"""
One vehicle's part of a result: its `cities` without its ends, `length`, `start_time`, `end_time` and
`peak_load`, and each city's `start_times`, `end_times` and `lateness`. Times that it lacks are `nothing`.
"""
struct Route
    cities::Vector{Int}
    length::Float64
    start_time::Union{Nothing,Float64}
    end_time::Union{Nothing,Float64}
    start_times::Times
    end_times::Times
    lateness::Times
    peak_load::Vector{Float64}
end

cities_of(route::Route) = route.cities

"""
What `solve` found: `tour`, `length`, `lower_bound`, `gap`, `optimal`, `stop_reason`, `iterations`,
`seconds`, the cities `skipped`, and the `phases` that the time went to; `start_times`, `end_times` and
`lateness` (or `nothing`); the `routes`, the objective's `parts`, and the `violations` that `evaluate` finds.
A round trip starts at its depot, a path at its first city. For integer costs `length` is an exact `Int64`.
"""
struct Result
    tour::Vector{Int}
    length::Union{Int64,Float64}
    lower_bound::Float64
    gap::Float64
    optimal::Bool
    stop_reason::Symbol
    iterations::Int64
    seconds::Float64
    start_times::Times
    skipped::Vector{Int}
    phases::Vector{Phase}
    end_times::Times
    lateness::Times
    routes::Vector{Route}
    parts::Parts
    violations::Vector{Violation}
end

# The list that `copy(arguments..., items, count)` fills.
function read_list(::Type{T}, count, copy, arguments...) where {T}
    items = Vector{T}(undef, count)
    check(copy(arguments..., items, count))
    return items
end

function read_route(handle::Ptr{Cvoid}, index, tour, times)
    offset, count, route_length, start, finish = Ref{Csize_t}(0), Ref{Csize_t}(0), Ref(0.0), Ref(0.0), Ref(0.0)
    check(c_result_route(handle, index, offset, count, route_length, start, finish))
    part_of(list) = list === nothing ? nothing : list[Int(offset[]).+(1:Int(count[]))]
    if_known(time) = isnan(time) ? nothing : time
    peak_load = read_list(Float64, c_result_load_dimensions(handle), c_result_peak_load, handle, index)
    return Route(part_of(tour), route_length[], if_known(start[]), if_known(finish[]), map(part_of, times)..., peak_load)
end

function read_part(handle::Ptr{Cvoid}, name::Symbol)
    out = Ref(0.0)
    check(c_result_part(handle, name, out))
    return out[]
end

function read_violations(handle::Ptr{Cvoid})
    violations, city, amount = Violation[], Ref{Int32}(0), Ref(0.0)
    while (message = c_result_violation(handle, length(violations), city, amount)) != C_NULL
        push!(violations, Violation((unsafe_string(message), city_or_nothing(city[]), amount[])))
    end
    return violations
end

function read_phases(handle::Ptr{Cvoid})
    phases, seconds, best, lower_bound = Phase[], Ref(0.0), Ref(0.0), Ref(0.0)
    while true
        name = c_result_phase(handle, length(phases), seconds, best, lower_bound)
        name == C_NULL && return phases
        push!(phases, Phase((unsafe_string(name), seconds[], best[], lower_bound[])))
    end
end

function read_result(handle::Ptr{Cvoid})
    tour = read_list(Int32, c_result_size(handle), c_result_tour, handle) .+ 1
    read_times(copy) = c_result_has_start_times(handle) ? read_list(Float64, length(tour), copy, handle) : nothing
    times = start_times, end_times, lateness = map(read_times, (c_result_start_times, c_result_end_times, c_result_lateness))
    exact = Ref{Int64}(0)
    return Result(
        tour,
        c_result_length_i64(handle, exact) == 0 ? exact[] : c_result_length(handle),
        c_result_lower_bound(handle),
        c_result_gap(handle),
        c_result_is_optimal(handle),
        Symbol(unsafe_string(c_stop_reason_name(c_result_stop_reason(handle)))),
        c_result_iterations(handle),
        c_result_seconds(handle),
        start_times,
        read_list(Int32, c_result_skipped_count(handle), c_result_skipped, handle) .+ 1,
        read_phases(handle),
        end_times,
        lateness,
        [read_route(handle, route - 1, tour, times) for route in 1:c_result_route_count(handle)],
        Parts(map(name -> read_part(handle, name), fieldnames(Parts))),
        read_violations(handle),
    )
end

function Base.show(io::IO, ::MIME"text/plain", result::Result)
    print(io, "Tour of length ", result.length)
    is_judged = result.lower_bound == -Inf && isempty(result.phases)
    is_judged || print(io, result.optimal ? " (optimal)" : " (lower bound $(result.lower_bound), stopped by $(result.stop_reason))")
    print(IOContext(io, :limit => true), ": ", length(result.routes) > 1 ? cities_of.(result.routes) : result.tour)
    foreach(violation -> print(io, "\n  ", violation.message), result.violations)
end
