# Instances: costs in each of their forms, and questions about them.

const COLUMN_MAJOR = UInt32(1)
const BORROW = UInt32(2)
const ANY_CITY = Int32(-1)

"""
    Instance(D; borrow = false)
    Instance(sparse_matrix; other_cost = Inf)
    Instance(n, tails, heads, costs; other_cost = Inf)
    Instance(cost, n)

Costs from a square matrix `D[from, to]`, from listed arcs, or from a function `cost(from, to)`.
`missing`, `Inf`, `typemax(Int32)` and `typemax(Int64)` mean that there is no such arc. Arcs that
are not listed, or that a sparse matrix does not store, cost `other_cost`.

With `borrow`, `D` is not copied where its layout allows, and must not change afterwards.
`cost` runs on the calling thread. What it throws ends the call that needed it, and is rethrown.
"""
mutable struct Instance <: Handle
    pointer::Ptr{Cvoid}
    # What the library points to: a borrowed matrix or a `CostFunction`.
    source::Any
    # How many are running.
    solves::Threads.Atomic{Int}

    # `construct(out)` calls one of the library's constructors.
    global function make_instance(construct, source = nothing)
        out = Ref(C_NULL)
        GC.@preserve source checked(() -> construct(out), source)
        instance = free_with(:atsp_instance_free, new(out[], source, Threads.Atomic{Int}(0)))
        check(c_instance_count_from_one_in_messages(instance))
        return instance
    end
end

mutable struct CostFunction{F} <: Callback
    cost::F
    exception::Any
end

# A NaN fails the call that asked for the cost.
function call_cost(kept::CostFunction, from::Int32, to::Int32)::Cdouble
    try
        return reenable_sigint(() -> float_cost(kept.cost(from + 1, to + 1)))
    catch exception
        kept.exception = Some(exception)
        return NaN
    end
end

float_cost(cost) = Float64(cost)
float_cost(::Missing) = Inf
float_cost(cost::Union{Int32,Int64}) = cost == typemax(cost) ? Inf : Float64(cost)

rethrow_kept(instance::Instance) = rethrow_kept(instance.source)

constructor(::Type{Int32}) = c_instance_from_i32
constructor(::Type{Int64}) = c_instance_from_i64
constructor(::Type{Float64}) = c_instance_from_f64

# An array with contiguous columns that holds the costs, and the flag that says how to read it.
function layout(D::AbstractMatrix)
    readable = D isa StridedMatrix && eltype(D) in (Int32, Int64, Float64) &&
               stride(D, 1) == 1 && stride(D, 2) >= size(D, 1)
    return (readable ? D : copy_as(stored_type(D), D)), COLUMN_MAJOR
end

copy_as(::Type{T}, D) where {T} = reshape(T[stored(T, cost) for cost in D], size(D))

stored(::Type{T}, cost) where {T} = T(cost)
stored(::Type{T}, ::Missing) where {T} = typemax(T)
stored(::Type{T}, cost::Union{Int32,Int64}) where {T} = cost == typemax(cost) ? typemax(T) : T(cost)

function layout(D::Union{Transpose{<:Real,<:AbstractMatrix},Adjoint{<:Real,<:AbstractMatrix}})
    costs, flag = layout(parent(D))
    return costs, xor(flag, COLUMN_MAJOR)
end

stored_type(::AbstractMatrix{<:Union{Missing,Bool,Int8,UInt8,Int16,UInt16,Int32}}) = Int32
stored_type(D::AbstractMatrix) = all(cost -> cost isa Union{Integer,Missing}, D) ? Int64 : Float64

is_sparse(D) = D isa AbstractSparseMatrix || (parent(D) !== D && is_sparse(parent(D)))

# A stored zero is an arc, so wrappers are undone in ways that keep it.
stored_arcs(D::AbstractSparseMatrix) = findnz(D)
stored_arcs(D::Union{Transpose,Adjoint}) = stored_arcs(parent(D))[[2, 1, 3]]
stored_arcs(D::SubArray) = stored_arcs(parent(D)[parentindices(D)...])
stored_arcs(D) = findnz(sparse(D))

function Instance(D::AbstractMatrix; borrow::Bool = false, other_cost = nothing)
    n, columns = size(D)
    n == columns || refuse("the matrix must be square, not $n by $columns")
    if is_sparse(D)
        tails, heads, values = stored_arcs(D)
        arcs = tails .!= heads
        return Instance(n, tails[arcs], heads[arcs], values[arcs]; other_cost = something(other_cost, Inf))
    end
    other_cost === nothing || refuse("other_cost is for a sparse matrix, and this one has all its costs")
    costs, flags = layout(D)
    return make_instance(borrow ? costs : nothing) do out
        GC.@preserve costs constructor(eltype(costs))(n, pointer(costs), stride(costs, 2), borrow ? flags | BORROW : flags, out)
    end
end

function Instance(n::Integer, tails, heads, costs; other_cost::Union{Real,Missing} = Inf)
    count = length(tails)
    count == length(heads) == length(costs) ||
        refuse("there are $count tails, $(length(heads)) heads and $(length(costs)) costs")
    for city in Iterators.flatten((tails, heads))
        city <= n || refuse("there is no city $city: the cities are 1 to $n")
    end
    arcs = from_zero(tails), from_zero(heads), Float64[float_cost(cost) for cost in costs]
    return make_instance() do out
        c_instance_from_arcs(city_count(n), count, arcs[1], arcs[2], arcs[3], float_cost(other_cost), out)
    end
end

function Instance(cost::F, n::Integer) where {F}
    kept = CostFunction{F}(cost, nothing)
    callback = @cfunction(call_cost, Cdouble, (Ref{CostFunction{F}}, Int32, Int32))
    return make_instance(kept) do out
        c_instance_from_callback(city_count(n), callback, pointer_from_objref(kept), 0, out)
    end
end

city_count(n::Integer) = n >= 0 ? n : refuse("an instance cannot have $n cities")

# A matrix with a point in each column.
coordinates(points::AbstractMatrix) = Matrix{Float64}(points)
function coordinates(points)
    dimensions = isempty(points) ? 0 : length(first(points))
    all(point -> length(point) == dimensions, points) || refuse("the points differ in their dimensions")
    return reshape(Float64[number for point in points for number in point], dimensions, length(points))
end

function from_two_lists(construct, ones, others, metric)
    a, b = coordinates(ones), coordinates(others)
    size(a) == size(b) || refuse("the two lists of points differ in size")
    return make_instance(out -> construct(size(a, 2), size(a, 1), a, b, string(metric), out))
end

"""
    ATSP.from_points(starts, ends = starts; metric = :euclidean)

The cost from `i` to `j` is the distance from `ends[i]` to `starts[j]`. Points are the columns of a
matrix, or tuples or vectors in a list. `metric` may be `:manhattan`, `:chebyshev` or `:great_circle`.
"""
from_points(starts, ends = starts; metric = :euclidean) = from_two_lists(c_instance_from_points, starts, ends, metric)

"Items that may be done from either end: city `2i - 1` is item `i` forwards, and city `2i` backwards."
from_strokes(first_ends, second_ends; metric = :euclidean) =
    from_two_lists(c_instance_from_strokes, first_ends, second_ends, metric)

"""
Reads an instance from a file. The keywords are for what the file cannot say itself, such as
`symmetric = true`. What the reader had to guess is logged as warnings, and kept for `ATSP.notes`.
"""
function read_file(path::AbstractString; settings...)
    instance = make_instance() do out
        c_instance_read_file_with(path, strings(keys(settings)), strings(last.(collect(settings))), length(settings), out)
    end
    foreach(note -> @warn("$path: $note"), notes(instance))
    return instance
end

"Saves an instance with all its rules and names, for `ATSP.read_file`."
write_file(path::AbstractString, instance::Instance) = checked(() -> c_instance_write_file(instance, path), instance)

"What the reader of a file had to guess or leave out."
notes(instance::Instance) = GC.@preserve instance listed() do index
    c_instance_note(instance, index)
end

"A random instance of one of the classes in `ATSP.generators()`."
generate(class, n::Integer; seed::Integer = 0) = make_instance() do out
    c_instance_generate(string(class), city_count(n), seed % UInt64, out)
end

"A copy with all rules and names. A borrowed matrix is copied too, and a cost function is shared."
Base.copy(instance::Instance) =
    make_instance(out -> c_instance_copy(instance, out), instance.source isa CostFunction ? instance.source : nothing)
Base.deepcopy_internal(instance::Instance, copies::IdDict) = get!(() -> copy(instance), copies, instance)

# The number that `call(out)` writes.
function answer(call, ::Type{T}, instance::Instance) where {T}
    out = Ref{T}(0)
    checked(() -> call(out), instance)
    return out[]
end

"The number of cities."
Base.length(instance::Instance) = Int(c_instance_size(instance))

"The number of vehicles, whether added or read from a file."
vehicle_count(instance::Instance) = Int(c_instance_vehicle_count(instance))

"`first` and `last` as `Vehicle` takes them: a round trip's depot twice, or the ends of a path."
function ends(instance::Instance)
    first, last = Ref{Int32}(0), Ref{Int32}(0)
    check(c_instance_ends(instance, first, last))
    return (first = city_or_nothing(first[]), last = city_or_nothing(last[]))
end

city_or_nothing(number::Int32) = number == ANY_CITY ? nothing : number + 1

Base.broadcastable(instance::Instance) = Ref(instance)
Base.show(io::IO, instance::Instance) = print(io, "Instance of ", length(instance), " cities")

"The cost of an arc."
Base.getindex(instance::Instance, from::Integer, to::Integer) = answer(Cdouble, instance) do out
    c_instance_cost(instance, from_zero(from), from_zero(to), out)
end

"""
    tour_length([T,] instance, tour)

The length of a tour or of a list of routes, as a `Float64` or, for integer costs and with no rounding, an `Int64`.
"""
function tour_length(::Type{T}, instance::Instance, tour) where {T<:Union{Float64,Int64}}
    measure = T == Int64 ? c_instance_tour_length_i64 : c_instance_tour_length
    entries = plan_from_zero(tour)
    return answer(out -> measure(instance, entries, length(entries), out), T, instance)
end
tour_length(instance::Instance, tour) = tour_length(Float64, instance, tour)

"The metric `:asymmetry` or `:triangle` of an instance."
metric(instance::Instance, name) = answer(Cdouble, instance) do out
    c_instance_metric(instance, string(name), out)
end

"The name of the city, or `nothing`."
function city_name(instance::Instance, city::Integer)
    GC.@preserve instance begin
        name = c_instance_city_name(instance, from_zero(city))
        return name == C_NULL ? nothing : unsafe_string(name)
    end
end
