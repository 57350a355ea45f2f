# Where libatsp may be. deps/build.jl includes this too.

const PACKAGE = dirname(@__DIR__)
const LIBRARY_FILE = (Sys.iswindows() ? "atsp." : "libatsp.") * Libdl.dlext

# Paths to try, the most specific first.
function library_candidates()
    haskey(ENV, "ATSP_LIBRARY") && return [ENV["ATSP_LIBRARY"]]
    # `cmake --install` leaves this note of where it put the library.
    note = joinpath(PACKAGE, "library_path")
    paths = isfile(note) ? [joinpath(PACKAGE, readchomp(note))] : String[]
    push!(paths, joinpath(PACKAGE, "deps", LIBRARY_FILE), "libatsp")
    prefixes = split(get(ENV, "CMAKE_PREFIX_PATH", ""), Sys.iswindows() ? ';' : ':'; keepempty = false)
    command = Sys.which("atsp")
    command === nothing || pushfirst!(prefixes, dirname(dirname(realpath(command))))
    for prefix in [prefixes; "/usr/local"], folder in ("lib", "lib64", "bin")
        push!(paths, joinpath(prefix, folder, "libatsp." * Libdl.dlext), joinpath(prefix, folder, LIBRARY_FILE))
    end
    return unique(paths)
end

# A handle of the first that loads and has this package's newest function; or `nothing`.
function open_library()
    for path in library_candidates()
        handle = Libdl.dlopen(path; throw_error = false)
        handle === nothing && continue
        Libdl.dlsym(handle, :atsp_instance_write_file; throw_error = false) === nothing || return handle
        Libdl.dlclose(handle)
    end
    return nothing
end
