using ATSP
using Test

# The only short tour has length 10. A transposed matrix gives it backwards.
const D = [0 1 9 9; 9 0 9 2; 4 9 0 9; 9 9 3 0]
const SHORTEST = [1, 2, 4, 3]
const BACKWARDS = [1, 3, 4, 2]

function fails(call, status, words = "")
    try
        call()
    catch failure
        failure isa ATSPError && failure.status == status && occursin(words, failure.message) && return true
        rethrow()
    end
    return false
end

@testset "ATSP" begin
    @testset "matrices of $T" for T in (Int32, Int64, Float64, Float32, UInt8, UInt64, Rational{Int}, Any)
        best = solve(Matrix{T}(D); time_limit = 1.0)
        @test (best.tour, best.length, best.lower_bound, best.gap) == (SHORTEST, 10, 10, 0)
        @test best.optimal && best.stop_reason == :optimal
    end

    @testset "layouts" begin
        padded, spaced = fill(-7, 6, 6), fill(-7, 8, 4)
        padded[2:5, 2:5] = spaced[1:2:8, :] = D
        @test solve(view(padded, 2:5, 2:5)).tour == SHORTEST
        @test solve(view(spaced, 1:2:8, :)).tour == SHORTEST
        @test solve(view(reverse(D; dims = 2), :, 4:-1:1)).tour == SHORTEST
        @test solve(D').tour == solve(transpose(Float32.(D))).tour == solve(permutedims(D)).tour == BACKWARDS
        @test Instance(D'; borrow = true).source === D
        @test parent(Instance(view(padded, 2:5, 2:5); borrow = true).source) === padded

        changed = copy(D)
        copied, borrowed = Instance(changed), Instance(Matrix(Int32.(D'))'; borrow = true)
        fill!(changed, 0)
        GC.gc()
        @test solve(copied).tour == solve(borrowed).tour == SHORTEST
    end

    @testset "lengths" begin
        large = 2^54 + 1
        @test solve([0 large; 2 0]).length === tour_length(Int64, Instance([0 large; 2 0]), [2, 1]) === large + 2
        @test solve(D .+ 0.25).length === tour_length(Instance(D .+ 0.25), SHORTEST) === 11.0
        @test bound(D, :ap) == bound(Instance(D), "hk") == 10
    end

    @testset "constraints" begin
        @test solve(set_path!(Instance(D); first = 4)).tour == [4, 3, 1, 2]
        @test solve(set_path!(Instance(D); last = 1)).tour == [2, 4, 3, 1]
        @test solve(require_arc!(Instance(D), 1, 3)).tour[2] == 3
        @test solve(forbid_arc!(Instance(D), 1, 2)).tour[2] != 2
        @test fails(() -> solve([0 Inf Inf; 1 0 1; 1 1 0]), :infeasible)
    end

    @testset "arcs and functions" begin
        best = solve(Instance(4, [1, 2, 4], [2, 4, 3], 1:3; other_cost = 20))
        @test (best.tour, best.length) == (SHORTEST, 26)
        @test fails(() -> solve(Instance(4, [1, 2, 4], [2, 4, 3], 1:3)), :infeasible)
        @test solve(Instance((from, to) -> D[from, to], 4)).tour == SHORTEST
        @test_throws BoundsError solve(Instance((from, to) -> D[from, to], 5))

        # Too large to be cached, so the function is called during the solve.
        n, broken = 20_000, Ref(false)
        ring = Instance((from, to) -> broken[] ? throw(DomainError(from)) : mod(to - from, n), n)
        set_candidates!(ring, 1:n, [2:n; 1])
        GC.gc()
        @test solve(ring; target_length = n).tour == 1:n
        broken[] = true
        @test_throws DomainError solve(ring)
    end

    @testset "budgets" begin
        hard = ATSP.generate(:coin, 300; seed = 1)
        @test solve(hard; time_limit = 0.02).stop_reason == :time_limit
        reports = []
        stopped = solve(hard; time_limit = 60, progress = now -> (push!(reports, now); true))
        @test stopped.length <= reports[1].length && stopped.seconds < 60
        @test_throws DomainError solve(hard; time_limit = 60, progress = now -> throw(DomainError(now)))

        flag = Interrupt()
        interrupt!(flag)
        @test solve(hard; time_limit = 60, interrupt = flag).stop_reason == :interrupted
        clear!(flag)
        good, poor = solve(hard; iterations = 3, seed = 7, interrupt = flag), solve(hard; algorithm = :nn)
        @test good.stop_reason == :iterations && good.iterations == 3 && good.length < poor.length
        @test solve(hard; algorithm = "nn", start_tour = good.tour).length <= good.length
        @test solve(hard; algorithm = :nn, start_tours = [poor.tour, good.tour]).length <= good.length
    end

    @testset "questions" begin
        named = mktempdir() do folder
            write(joinpath(folder, "named.csv"), ",a,b,c\na,0,1,9\nb,9,0,2\nc,3,9,0\n")
            ATSP.read_file(joinpath(folder, "named.csv"))
        end
        @test length(named) == 3 && named[2, 3] == 2
        @test ATSP.city_name.(named, 1:3) == ["a", "b", "c"] && ATSP.city_name(Instance(D), 1) === nothing
        @test ATSP.metric(named, :asymmetry) > 0
        @test "eax" in ATSP.algorithms() && "crane" in ATSP.generators()
        @test (ATSP.options()[1].name, ATSP.options()[1].default) == ("algorithm", "auto")
        @test occursin("version = \"$(ATSP.version())\"", read(joinpath(@__DIR__, "..", "Project.toml"), String))
        @test repr("text/plain", solve(D)) == "Tour of length 10 (optimal): [1, 2, 4, 3]"
    end

    @testset "errors" begin
        broken = Float64.(D)
        broken[2, 3] = NaN
        @test fails(() -> solve(broken), :invalid_argument, "row 2, column 3")
        @test fails(() -> solve(D[:, 1:3]), :invalid_argument, "4 by 3")
        @test fails(() -> solve(zeros(0, 0)), :invalid_argument)
        @test fails(() -> solve(D; time_limt = 1), :invalid_argument, "time_limit")
        @test fails(() -> solve(D; seed = [1]), :invalid_argument, "seed")
        @test fails(() -> set_path!(Instance(D); first = 0), :invalid_argument, "city 0")
        @test fails(() -> require_arc!(Instance(D), 1, 5), :invalid_argument, "city 5")
        @test fails(() -> Instance(4, [1], [2, 3], [1]), :invalid_argument, "2 heads")
        @test fails(() -> Instance(12, [9, 9], [10, 10], 1:2), :invalid_argument, "from city 9 to city 10 is listed twice")
        @test fails(() -> Instance(4, [1], [5], [1]), :invalid_argument, "city 5")
        @test fails(() -> ATSP.read_file("no-such-file"), :io_error, "no-such-file")
        @test fails(() -> deepcopy(Instance(D)), :invalid_argument, "copied")
        freed = Instance(D)
        finalize(freed)
        @test fails(() -> solve(freed), :invalid_argument)
    end
end
