# Instances: costs in their three forms, and constraints.

const COLUMN_MAJOR = UInt32(1)
const BORROW = UInt32(2)
const ANY_CITY = Int32(-1)

"""
    Instance(D; borrow = false)
    Instance(n, tails, heads, costs; other_cost = Inf)
    Instance(cost, n)

Costs from a square matrix `D[from, to]`, from listed arcs, or from a function `cost(from, to)`.
`Inf`, `typemax(Int32)` and `typemax(Int64)` mean that there is no such arc.

With `borrow`, `D` is not copied where its layout allows, and must not change afterwards.
`cost` runs on the calling thread. What it throws ends the call that needed it, and is rethrown.
"""
mutable struct Instance <: Handle
    pointer::Ptr{Cvoid}
    # What the library points to: a borrowed matrix or a `CostFunction`.
    source::Any

    # `construct(out)` calls one of the library's constructors.
    global function make_instance(construct, source = nothing)
        out = Ref(C_NULL)
        GC.@preserve source checked(() -> construct(out), source)
        instance = free_with(:atsp_instance_free, new(out[], source))
        check(ccall(entry(:atsp_instance_count_from_one_in_messages), Int32, (Ptr{Cvoid},), instance))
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
        return float_cost(kept.cost(from + 1, to + 1))
    catch exception
        kept.exception = Some(exception)
        return NaN
    end
end

float_cost(cost) = Float64(cost)
float_cost(cost::Union{Int32,Int64}) = cost == typemax(cost) ? Inf : Float64(cost)

rethrow_kept(instance::Instance) = rethrow_kept(instance.source)

constructor(::Type{Int32}) = :atsp_instance_from_i32
constructor(::Type{Int64}) = :atsp_instance_from_i64
constructor(::Type{Float64}) = :atsp_instance_from_f64

# An array with contiguous columns that holds the costs, and the flag that says how to read it.
function layout(D::AbstractMatrix)
    readable = D isa StridedMatrix && eltype(D) in (Int32, Int64, Float64) &&
               stride(D, 1) == 1 && stride(D, 2) >= size(D, 1)
    return (readable ? D : copyto!(Matrix{stored_type(D)}(undef, size(D)), D)), COLUMN_MAJOR
end

function layout(D::Union{Transpose{<:Real,<:AbstractMatrix},Adjoint{<:Real,<:AbstractMatrix}})
    costs, flag = layout(parent(D))
    return costs, xor(flag, COLUMN_MAJOR)
end

stored_type(::AbstractMatrix{<:Union{Bool,Int8,UInt8,Int16,UInt16,Int32}}) = Int32
stored_type(D::AbstractMatrix) = all(cost -> cost isa Integer, D) ? Int64 : Float64

function Instance(D::AbstractMatrix; borrow::Bool = false)
    n, columns = size(D)
    n == columns || refuse("the matrix must be square, not $n by $columns")
    costs, flags = layout(D)
    return make_instance(borrow ? costs : nothing) do out
        GC.@preserve costs ccall(entry(constructor(eltype(costs))), Int32,
            (Csize_t, Ptr{Cvoid}, Csize_t, UInt32, Ref{Ptr{Cvoid}}),
            n, pointer(costs), stride(costs, 2), borrow ? flags | BORROW : flags, out)
    end
end

function Instance(n::Integer, tails, heads, costs; other_cost::Real = Inf)
    count = length(tails)
    count == length(heads) == length(costs) ||
        refuse("there are $count tails, $(length(heads)) heads and $(length(costs)) costs")
    for city in Iterators.flatten((tails, heads))
        city <= n || refuse("there is no city $city: the cities are 1 to $n")
    end
    arcs = from_zero(tails), from_zero(heads), Float64[float_cost(cost) for cost in costs]
    return make_instance() do out
        ccall(entry(:atsp_instance_from_arcs), Int32,
            (Csize_t, Csize_t, Ptr{Int32}, Ptr{Int32}, Ptr{Cdouble}, Cdouble, Ref{Ptr{Cvoid}}),
            city_count(n), count, arcs[1], arcs[2], arcs[3], float_cost(other_cost), out)
    end
end

function Instance(cost::F, n::Integer) where {F}
    kept = CostFunction{F}(cost, nothing)
    callback = @cfunction(call_cost, Cdouble, (Ref{CostFunction{F}}, Int32, Int32))
    return make_instance(kept) do out
        ccall(entry(:atsp_instance_from_callback), Int32, (Csize_t, Ptr{Cvoid}, Ptr{Cvoid}, UInt32, Ref{Ptr{Cvoid}}),
            city_count(n), callback, pointer_from_objref(kept), 0, out)
    end
end

city_count(n::Integer) = n >= 0 ? n : refuse("an instance cannot have $n cities")

"Reads an instance from a file in any format that the `atsp` command reads."
read_file(path::AbstractString) = make_instance() do out
    ccall(entry(:atsp_instance_read_file), Int32, (Cstring, Ref{Ptr{Cvoid}}), path, out)
end

"A random instance of one of the classes in `ATSP.generators()`."
generate(class, n::Integer; seed::Integer = 0) = make_instance() do out
    ccall(entry(:atsp_instance_generate), Int32, (Cstring, Csize_t, UInt64, Ref{Ptr{Cvoid}}),
        string(class), city_count(n), seed, out)
end

function constrain!(name::Symbol, instance::Instance, a::Int32, b::Int32)
    checked(() -> ccall(entry(name), Int32, (Ptr{Cvoid}, Int32, Int32), instance, a, b), instance)
    return instance
end

path_end(::Nothing) = ANY_CITY
path_end(city::Integer) = from_zero(city)

"Asks for an open path in place of a cycle. An end that is not given may be any city."
set_path!(instance::Instance; first = nothing, last = nothing) =
    constrain!(:atsp_instance_set_path, instance, path_end(first), path_end(last))

"Makes every tour use the arc."
require_arc!(instance::Instance, from::Integer, to::Integer) =
    constrain!(:atsp_instance_require_arc, instance, from_zero(from), from_zero(to))

"Keeps every tour off the arc."
forbid_arc!(instance::Instance, from::Integer, to::Integer) =
    constrain!(:atsp_instance_forbid_arc, instance, from_zero(from), from_zero(to))

"Names the promising arcs of a large instance that has a cost function."
function set_candidates!(instance::Instance, tails, heads)
    length(tails) == length(heads) || refuse("there are $(length(tails)) tails and $(length(heads)) heads")
    checked(instance) do
        ccall(entry(:atsp_instance_set_candidates), Int32, (Ptr{Cvoid}, Csize_t, Ptr{Int32}, Ptr{Int32}),
            instance, length(tails), from_zero(tails), from_zero(heads))
    end
    return instance
end

# The number that `call(out)` writes.
function answer(call, ::Type{T}, instance::Instance) where {T}
    out = Ref{T}(0)
    checked(() -> call(out), instance)
    return out[]
end

"The number of cities."
Base.length(instance::Instance) = Int(ccall(entry(:atsp_instance_size), Csize_t, (Ptr{Cvoid},), instance))

Base.broadcastable(instance::Instance) = Ref(instance)
Base.show(io::IO, instance::Instance) = print(io, "Instance of ", length(instance), " cities")

"The cost of an arc."
Base.getindex(instance::Instance, from::Integer, to::Integer) = answer(Cdouble, instance) do out
    ccall(entry(:atsp_instance_cost), Int32, (Ptr{Cvoid}, Int32, Int32, Ref{Cdouble}),
        instance, from_zero(from), from_zero(to), out)
end

"""
    tour_length([T,] instance, tour)

The length of a tour, as a `Float64` or, for integer costs and with no rounding, an `Int64`.
"""
function tour_length(::Type{T}, instance::Instance, tour) where {T<:Union{Float64,Int64}}
    name = T == Int64 ? :atsp_instance_tour_length_i64 : :atsp_instance_tour_length
    return answer(T, instance) do out
        ccall(entry(name), Int32, (Ptr{Cvoid}, Ptr{Int32}, Csize_t, Ptr{Cvoid}), instance, from_zero(tour), length(tour), out)
    end
end
tour_length(instance::Instance, tour) = tour_length(Float64, instance, tour)

"The metric `:asymmetry` or `:triangle` of an instance."
metric(instance::Instance, name) = answer(Cdouble, instance) do out
    ccall(entry(:atsp_instance_metric), Int32, (Ptr{Cvoid}, Cstring, Ref{Cdouble}), instance, string(name), out)
end

"The name that a file gave to the city, or `nothing`."
function city_name(instance::Instance, city::Integer)
    GC.@preserve instance begin
        name = ccall(entry(:atsp_instance_city_name), Cstring, (Ptr{Cvoid}, Int32), instance, from_zero(city))
        return name == C_NULL ? nothing : unsafe_string(name)
    end
end
