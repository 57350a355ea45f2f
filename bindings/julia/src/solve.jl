# Solving and bounding.

"""
What `solve` found: `tour`, `length`, `lower_bound`, `gap`, `optimal`, `stop_reason`, `iterations` and
`seconds`. A cycle starts at city 1, a path at its first city.
For integer costs `length` is an exact `Int64`.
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
end

function read_result(handle::Ptr{Cvoid})
    number(name) = ccall(entry(name), Cdouble, (Ptr{Cvoid},), handle)
    tour = Vector{Int32}(undef, ccall(entry(:atsp_result_size), Csize_t, (Ptr{Cvoid},), handle))
    check(ccall(entry(:atsp_result_tour), Int32, (Ptr{Cvoid}, Ptr{Int32}, Csize_t), handle, tour, length(tour)))
    exact = Ref{Int64}(0)
    is_exact = ccall(entry(:atsp_result_length_i64), Int32, (Ptr{Cvoid}, Ref{Int64}), handle, exact) == 0
    reason = ccall(entry(:atsp_result_stop_reason), Int32, (Ptr{Cvoid},), handle)
    return Result(
        tour .+ 1,
        is_exact ? exact[] : number(:atsp_result_length),
        number(:atsp_result_lower_bound),
        number(:atsp_result_gap),
        ccall(entry(:atsp_result_is_optimal), Bool, (Ptr{Cvoid},), handle),
        Symbol(unsafe_string(ccall(entry(:atsp_stop_reason_name), Cstring, (Int32,), reason))),
        ccall(entry(:atsp_result_iterations), Int64, (Ptr{Cvoid},), handle),
        number(:atsp_result_seconds),
    )
end

function Base.show(io::IO, ::MIME"text/plain", result::Result)
    print(io, "Tour of length ", result.length)
    print(io, result.optimal ? " (optimal)" : " (lower bound $(result.lower_bound), stopped by $(result.stop_reason))")
    print(IOContext(io, :limit => true), ": ", result.tour)
end

"""
    solve(D; options...)
    solve(instance; options...)

Finds a short tour for the matrix `D[from, to]`, which is not copied where its layout allows, or for
an `Instance`. Every option in `ATSP.options()` is a keyword, such as `time_limit = 1.0`, and so are:

- `start_tour`, or several `start_tours`, to improve on;
- `progress`, a function of `(length, lower_bound, seconds)` as a named tuple, which may return
  `true` to stop the solve;
- `interrupt`, an `Interrupt`.
"""
function solve(instance::Instance; options...)
    out = Ref(C_NULL)
    try
        with_options(instance; options...) do handle
            ccall(entry(:atsp_solve), Int32, (Ptr{Cvoid}, Ptr{Cvoid}, Ref{Ptr{Cvoid}}), instance, handle, out)
        end
        return read_result(out[])
    finally
        ccall(entry(:atsp_result_free), Cvoid, (Ptr{Cvoid},), out[])
    end
end

"""
    bound(D, kind; options...)
    bound(instance, kind; options...)

A lower bound on every tour's length: `kind` is `:ap` (assignment) or `:hk` (Held-Karp).
"""
function bound(instance::Instance, kind; options...)
    out = Ref{Cdouble}(0)
    with_options(instance; options...) do handle
        ccall(entry(:atsp_bound), Int32, (Ptr{Cvoid}, Cstring, Ptr{Cvoid}, Ref{Cdouble}), instance, string(kind), handle, out)
    end
    return out[]
end

# The collector cannot see how much memory the library holds, so it is freed at once.
function borrowing(use, D::AbstractMatrix)
    instance = Instance(D; borrow = true)
    try
        return use(instance)
    finally
        finalize(instance)
    end
end

solve(D::AbstractMatrix; options...) = borrowing(instance -> solve(instance; options...), D)
bound(D::AbstractMatrix, kind; options...) = borrowing(instance -> bound(instance, kind; options...), D)
