# Solving, evaluating and bounding.

"""
    solve(D; options...)
    solve(instance; options...)

Finds a short tour for the matrix `D[from, to]`, which is not copied where its layout allows, or for
an `Instance`. Every option in `ATSP.options()` is a keyword, such as `time_limit = 1.0`, and so are:

- `deadline`, a `DateTime` in local time or a reading of `time()`;
- `start_tour`, or several `start_tours`, to improve on, or a `partial_tour` of some of the cities.
  With vehicles, each of these is a list of routes, and so is what `on_tour` gets;
- `other_cost`, for the arcs that a sparse matrix does not store;
- `log`: `true`, an `IO`, or a function of each line;
- `on_tour`, a function of each better tour and its length, which may return `true` to stop the solve;
- `progress`, a function of `(length, lower_bound, seconds)` as a named tuple, which may return
  `true` to stop the solve;
- `interrupt`, an `Interrupt`.
"""
solve(instance::Instance; options...) = make_result(instance; options...) do handle, out
    GC.@preserve out call_library(entry(:atsp_solve), instance.pointer, handle, Base.unsafe_convert(Ptr{Ptr{Cvoid}}, out))
end

"""
    evaluate(D, plan; objective)
    evaluate(instance, plan; objective)

The result for a tour or a list of routes of your own, whether or not it keeps the rules. Its
`violations` say which it breaks, each with a `message`, a `city` and an `amount`.
"""
function evaluate(instance::Instance, plan; options...)
    entries = plan_from_zero(plan)
    return make_result((handle, out) -> c_evaluate(instance, handle, entries, length(entries), out), instance; options...)
end

# Reads the result that `call(options, out)` makes.
function make_result(call, instance::Instance; options...)
    out = Ref(C_NULL)
    try
        with_options(handle -> call(handle, out), instance; options...)
        return read_result(out[])
    finally
        c_result_free(out[])
    end
end

"""
    bound(D, kind; options...)
    bound(instance, kind; options...)

A lower bound on every tour's length: `kind` is `:ap` (assignment) or `:hk` (Held-Karp).
"""
function bound(instance::Instance, kind; options...)
    out, name = Ref{Cdouble}(0), String(string(kind))
    with_options(instance; options...) do handle
        GC.@preserve out name call_library(entry(:atsp_bound), instance.pointer, pointer(name), handle,
            Base.unsafe_convert(Ptr{Cdouble}, out))
    end
    return out[]
end

# The collector cannot see how much memory the library holds, so it is freed at once.
function borrowing(use, D::AbstractMatrix, other_cost = nothing)
    instance = Instance(D; borrow = true, other_cost = other_cost)
    try
        return use(instance)
    finally
        finalize(instance)
    end
end

solve(D::AbstractMatrix; other_cost = nothing, options...) = borrowing(instance -> solve(instance; options...), D, other_cost)
bound(D::AbstractMatrix, kind; other_cost = nothing, options...) =
    borrowing(instance -> bound(instance, kind; options...), D, other_cost)
evaluate(D::AbstractMatrix, plan; other_cost = nothing, options...) =
    borrowing(instance -> evaluate(instance, plan; options...), D, other_cost)
