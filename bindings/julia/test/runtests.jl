using ATSP
using Dates
using LinearAlgebra
using SparseArrays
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

    @testset "sparse matrices and missing" begin
        S = sparse([1, 2, 4, 3, 1], [2, 4, 3, 1, 1], [1, 2, 0, 4, 5])
        @test (solve(S).tour, solve(S).length) == (SHORTEST, 7)
        @test solve(S').tour == solve(transpose(S)).tour == BACKWARDS
        @test solve(view(blockdiag(S, S), 5:8, 5:8)).length == 7
        @test Instance(Symmetric(S))[2, 1] == 1 && Instance(Symmetric(S))[2, 3] == Inf
        @test solve(S; other_cost = -1).length == bound(S, :hk; other_cost = -1) == -4
        @test fails(() -> solve(D; other_cost = 1), :invalid_argument, "sparse")
        for T in (Int32, Int64, Float64, UInt32)
            gaps = Matrix{Union{T,Missing}}(replace(D, 9 => missing))
            @test solve(gaps).length == 10 && solve(gaps').tour == BACKWARDS && Instance(gaps)[1, 3] == Inf
        end
        @test Instance((from, to) -> missing, 3)[1, 2] == Instance(2, [1], [2], [missing])[1, 2] == Inf
    end

    @testset "points" begin
        corners = [(0, 0), (3, 4), (3, 0), (0, 4)]
        @test solve(ATSP.from_points(corners)).length == solve(ATSP.from_points([0 3 3 0; 0 4 0 4])).length == 14
        @test ATSP.from_points(corners, [corner .+ 1 for corner in corners]; metric = :manhattan)[1, 2] == 5
        @test solve(set_path!(ATSP.from_strokes([(0, 0), (9, 1)], [(9, 0), (0, 1)]); first = 2)).tour == [2, 4]
        @test fails(() -> ATSP.from_points([(0, 0), (1,)]), :invalid_argument, "dimensions")
    end

    @testset "rules" begin
        @test solve(add_precedence!(set_depot!(Instance(D), 2), 3, 4)).tour == [2, 3, 4, 1]
        timed = set_window!(set_service_time!(set_travel_times!(Instance(D), ones(4, 4)), 2, 2), 4, 7, Inf)
        @test solve(timed).start_times == [0, 1, 7, 8] && solve(timed; objective = :makespan).length == 8
        chosen = set_skip_cost!(add_group!(Instance(D), 2:3), 4, 0.5)
        best = solve(chosen)
        @test (best.tour, best.skipped, best.length, best.start_times) == ([1, 2], [4], 10.5, nothing)
        @test fails(() -> add_group!(ATSP.set_names!(chosen, 'a':'d'), [3, 4]), :invalid_argument, "\"c\"")
        @test solve(D; partial_tour = [4, 2], seed = typemax(UInt64)).tour == SHORTEST
    end

    road(step) = Instance((from, to) -> step * abs(to - from), 6)

    @testset "calendars" begin
        line = set_speed!(set_path!(road(10); first = 1), 2)
        set_service_time!.(line, 2:6, 10)
        add_break!(add_break!(line, 10, 12), 30, 40; may_split_service = false)
        set_due!(add_window!(add_window!(line, 4, 70, 80), 4, 0, 50), 6, 100, 3)
        copied = deepcopy(line)
        broken = evaluate(add_precedences!(line, 5:6, 2), 1:6)
        @test only(broken.violations).city == 2 && occursin("city 6 must come before city 2", repr("text/plain", broken))
        @test ATSP.ends(line) == (first = 1, last = nothing)

        finalize(line)
        plan = evaluate(copied, 1:6; objective = :penalty)
        @test (plan.start_times, plan.end_times) == ([0, 5, 40, 70, 85, 100], [0, 17, 50, 80, 95, 110])
        @test (plan.lateness[6], plan.length, plan.parts.lateness, plan.parts.arcs) == (10, 30, 30, 50)
        @test isempty(plan.violations) && only(plan.routes).cities == 1:6
        @test evaluate(D, BACKWARDS).length == 36
        @test_throws DomainError evaluate(copy(Instance((from, to) -> throw(DomainError(from)), 2)), 1:2)
    end

    @testset "fleets" begin
        town = add_vehicles!(road(10), Vehicle(first = 1, last = 1, capacity = 10, max_length = 80, fixed_cost = 100), 2)
        lorry = Vehicle(costs = [20 * abs(to - from) for from in 1:6, to in 1:6], travel_times = road(30), service_times = 0:5,
            shift = (100, 150), breaks = [(110, 115)], allowed = 5:6, must_be_used = true)
        set_demand!.(add_vehicles!(town, lorry), 2:3, 6)
        add_pair!(add_pair!(set_supply!(town, 4, [7]), 5, 6, 50), 5, 6)
        @test ATSP.vehicle_count(town) == 3
        @test fails(() -> set_supply!(town, 4, (1, 2)), :invalid_argument, "city 4 has 2 dimensions")
        @test fails(() -> Vehicle(capacty = 1), :invalid_argument, "capacty")
        @test fails(() -> evaluate(town, [2, [3]]), :invalid_argument, "mix")

        plan = evaluate(town, [[2], [3, 4], [5, 6]])
        route = plan.routes[3]
        @test (plan.length, plan.parts.fixed, plan.violations) == (300, 200, [])
        @test (route.cities, route.start_times, route.peak_load) == ([5, 6], [100, 139], [50])
        @test (route.length, route.start_time, route.end_time) == (20, 100, 144)
        @test tour_length(town, plan.routes) == tour_length(town, plan.tour) == 300
        poor = evaluate(town, [[], 2:4, 5:6])
        @test only(poor.violations).amount == 2 && poor.routes[1].start_time === nothing

        seen = []
        best = solve(town; start_tour = [[3], [2, 4], [5, 6]], partial_tour = [[], [4]], on_tour = (routes, _) -> push!(seen, routes))
        @test best.length == 300 && last(seen) == [route.cities for route in best.routes]
        @test solve(add_vehicles!(set_depot!(road(10), 3), 2); objective = :makespan).length == 60
    end

    @testset "watching" begin
        hard, tours, log = ATSP.generate(:coin, 300; seed = -1), [], IOBuffer()
        best = solve(hard; iterations = 2, log = log, on_tour = (tour, length) -> push!(tours, (tour, length)))
        @test last(tours) == (best.tour, best.length) && last(best.phases).length == best.length
        @test occursin(last(best.phases).name, String(take!(log)))
        @test solve(hard; time_limit = Minute(1), on_tour = (_, _) -> true).stop_reason == :callback
        @test_throws DomainError solve(hard; time_limit = 60, log = line -> throw(DomainError(line)))
        @test fails(() -> solve(hard; progress = _ -> forbid_arc!(hard, 1, 2)), :invalid_argument, "being solved")
        @test solve(hard; deadline = now() - Second(1)).stop_reason == solve(hard; deadline = 0).stop_reason == :time_limit
        @test solve(hard; deadline = now() + Hour(1), iterations = 1).stop_reason == :iterations
    end

    # Were any of these to wait for the solve, that would end by its time limit.
    @testset "the rest of the program goes on" begin
        hard, flag = ATSP.generate(:stilt, 1000), Interrupt()
        Timer(_ -> interrupt!(flag), 0.2)
        @test solve(hard; time_limit = 60, interrupt = flag).stop_reason == :interrupted

        clear!(flag)
        has_begun = Threads.Atomic{Bool}(false)
        Threads.@spawn begin
            while !has_begun[]
                GC.safepoint()  # An old Julia has none in yield(), so a collection would wait for ever.
                yield()
            end
            foreach(_ -> GC.gc(false), 1:5)
            interrupt!(flag)
        end
        @test solve(hard; time_limit = 60, interrupt = flag, log = _ -> has_begun[] = true).stop_reason == :interrupted
    end

    Sys.isunix() && @testset "Ctrl-C" begin
        Base.exit_on_sigint(false)
        has_pressed = Ref(false)
        press() = has_pressed[] || (has_pressed[] = true; ccall(:kill, Cint, (Cint, Cint), getpid(), 2))
        busy(from, to) = (press(); Libc.systemsleep(0.001); (from * to) % 97)
        @test_throws InterruptException solve(Instance(busy, 1000))
        has_pressed[] = false
        @test_throws InterruptException bound(ATSP.generate(:stilt, 2000), :hk; log = _ -> press())
    end

    @testset "budgets" begin
        hard = ATSP.generate(:coin, 300; seed = 1)
        @test solve(hard; time_limit = 0.02).stop_reason == :time_limit
        @test solve(hard; work_limit = 0.001).stop_reason == :work_limit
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
            @test ATSP.read_file(joinpath(folder, "named.csv"); transpose = true)[3, 2] == 2
            ATSP.write_file(joinpath(folder, "saved.json"), ATSP.read_file(joinpath(folder, "named.csv")))
            ATSP.read_file(joinpath(folder, "saved.json"))
        end
        @test length(named) == 3 && named[2, 3] == 2 && isempty(ATSP.notes(named))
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
        @test fails(() -> deepcopy(Interrupt()), :invalid_argument, "copied")
        freed = Instance(D)
        finalize(freed)
        @test fails(() -> solve(freed), :invalid_argument)
    end
end
