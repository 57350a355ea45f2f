# The shortest string that contains every fragment, as in assembling a genome from its reads.
#
# Each fragment is a city, and going from one to the next costs minus their overlap. The shortest
# open path merges the fragments with as much overlap as there can be.
using ATSP

"The length of the longest end of `a` that starts `b`. Fragments are ASCII."
overlap(a, b) = maximum(k for k in 0:min(length(a), length(b)) if endswith(a, b[1:k]))

function superstring(fragments)
    # A fragment that lies inside another comes for free.
    distinct = unique(fragments)
    needed = filter(a -> !any(b -> a != b && occursin(a, b), distinct), distinct)

    instance = set_path!(Instance([-overlap(a, b) for a in needed, b in needed]))
    best = solve(instance; algorithm = :exact)

    ordered = needed[best.tour]
    tails = (b[overlap(a, b)+1:end] for (a, b) in zip(ordered, ordered[2:end]))
    merged = first(ordered) * join(tails)
    @assert length(merged) == sum(length, needed) + best.length
    return merged
end

genome = "ATGGCGTACGTTAGCCGATATCGGCTAAGCTTGACCATGGTCAGTCCGAATTCGCATGCAAGGCTTAACG"
fragments = sort([genome[start:min(start + 11, end)] for start in 1:4:length(genome)])
merged = superstring(fragments)
println(length(fragments), " fragments of ", sum(length, fragments), " letters merge into ", length(merged), ":")
println(merged)

@assert all(fragment -> occursin(fragment, merged), fragments)
@assert length(merged) <= length(genome)
