# Runs a user's script unchanged, and tells Python of each call that it makes to our packages.
#
# A stand-in for each function sits on the search path. It evaluates the same call, in the same
# place, on a copy of the function whose first step notes the arguments. So each argument is
# evaluated once, and the function sees its call as it was written.

script <- new.env()

# `plan` names the packages, the functions that are native, and the generics of base R to watch.
script_run <- function(path, report, plan) {
  list2env(list(
    report = report, plan = plan, depth = 0, paused = FALSE, seeded = FALSE, kept = list(),
    serial = 0, seen = new.env(), stand_ins = new.env(), searched = NULL, variables = list(),
    read = NULL, wrote = NULL
  ), script)
  if ("pyactuar:families" %in% search()) detach("pyactuar:families")
  options(keep.source = TRUE, device = function(...) grDevices::pdf(NULL))
  statements <- parse(path, keep.source = TRUE, encoding = "UTF-8")
  script$written <- all.names(statements)
  script$outer <- unique(script_assigned_outside(statements))
  on.exit(script_report_skipped())
  for (i in seq_along(statements)) {
    script$statement <- attr(statements, "srcref")[[i]]
    script_cover_search_path()
    stream <- script_stream()
    shown <- withCallingHandlers(
      withVisible(eval(statements[[i]], globalenv())),
      message = function(condition) cat(conditionMessage(condition), file = stderr())
    )
    if (shown$visible) if (isS4(shown$value)) methods::show(shown$value) else print(shown$value)
    if (plan$variables) script_note_variables(!identical(stream, script_stream()))
  }
  NULL
}

# Where the script stopped, and the files that it was seen to read and write.
script_ending <- function() {
  list(line = c(script$statement[1], 0)[1], read = as.list(script$read), written = as.list(script$wrote))
}

script_readers <- c("read.csv", "read.csv2", "read.table", "read.delim", "readRDS", "load", "scan", "readLines", "source")
script_writers <- c("write.csv", "write.csv2", "write.table", "saveRDS", "save", "writeLines", "write")

script_is_harmless <- function(e) {
  all(setdiff(all.names(e), all.vars(e)) %in% c("file.path", "paste", "paste0", "sprintf"))
}

# The same function, which also notes the file that it was given, if that is safe to evaluate again.
script_noting_file <- function(original, list) {
  force(list)
  script_forwarder(original, function(original, call, caller) {
    on.exit(for (argument in Filter(script_is_harmless, as.list(call)[-1])) {
      path <- tryCatch(eval(argument, caller), error = function(e) NULL)
      if (is.character(path) && length(path) == 1 && utils::file_test("-f", path)) {
        script[[list]] <- union(script[[list]], normalizePath(path, "/"))
      }
    })
    call[[1]] <- original
    eval(call, caller)
  })
}

script_stream <- function() get0(".Random.seed", globalenv(), inherits = FALSE)

# The innermost statement of the user's that is running, as "file:line".
script_place <- function() {
  calls <- sys.calls()
  for (i in length(calls):1) {
    place <- attr(calls[[i]], "srcref")
    if (!is.null(place) && script_is_users(attr(place, "srcfile"))) break
    place <- script$statement
  }
  list(file = attr(place, "srcfile")$filename, line = place[[1]])
}

# Kept with the source, since a loop may ask a million times and the script may change folder.
script_is_users <- function(source) {
  if (is.null(source$pyactuar_is_users)) {
    file <- source$filename
    own <- length(file) == 1 && file.exists(file) && !startsWith(file, script$plan$own_folder)
    source$pyactuar_is_users <- own
  }
  source$pyactuar_is_users
}

script_cover_search_path <- function() {
  if (identical(search(), script$searched)) return()
  if ("pyactuar" %in% search()) detach("pyactuar")
  attached <- intersect(script$plan$packages, .packages())
  cover <- attach(NULL, name = "pyactuar")
  behind <- parent.env(cover)
  watch <- function(name) {
    force(name)
    delayedAssign(name, {
      home <- Find(function(p) exists(name, as.environment(p), inherits = FALSE), search()[-(1:2)])
      script_stand_in(get(name, behind), sub("^package:", "", home), name)
    }, assign.env = cover)
  }
  for (name in union(unlist(lapply(attached, getNamespaceExports)), script$plan$generics)) {
    if (exists(name, behind) && !startsWith(name, ".")) watch(name)
  }
  for (name in c("library", "require")) {
    cover[[name]] <- script_forwarder(get(name, baseenv()), function(original, call, caller) {
      on.exit(script_cover_search_path())
      script_evaluate(original, call, caller)
    })
  }
  for (name in c(script_readers, script_writers)) {
    cover[[name]] <- script_noting_file(get(name, behind), if (name %in% script_readers) "read" else "wrote")
  }
  cover$set.seed <- function(seed, ...) {
    script$seeded <- !is.null(seed)
    base::set.seed(seed, ...)
  }
  cover$`::` <- function(package, name) {
    package <- as.character(substitute(package))
    name <- as.character(substitute(name))
    script_stand_in(getExportedValue(package, name), package, name)
  }
  script$searched <- search()
}

script_stand_in <- function(original, package, name) {
  watched <- package %in% script$plan$packages || name %in% script$plan$generics
  if (!watched || typeof(original) != "closure") return(original)
  key <- paste0(package, "::", name)
  if (is.null(script$stand_ins[[key]])) {
    script$stand_ins[[key]] <- structure(script_traced(original, key), pyactuar_key = key)
  }
  script$stand_ins[[key]]
}

# A function with the same arguments and environment, which hands its call to `handle`.
script_forwarder <- function(original, handle) {
  as_meant <- function(running, call, caller, frame) {
    if (identical(formals(running), usual)) call else script_as_meant(running, usual, call, caller, frame)
  }
  usual <- formals(original)
  meant <- bquote(.(as_meant)(base::sys.function(), base::sys.call(), base::parent.frame(), base::environment()))
  body <- bquote(.(handle)(.(original), .(meant), base::parent.frame()))
  as.function(c(formals(original), body), envir = environment(original))
}

# A fit may reorder a density's arguments, and a script may set defaults with `formals<-`. The
# original knows of neither, so the arguments get names and the new defaults are passed.
script_as_meant <- function(running, usual, call, caller, frame) {
  call <- match.call(running, call, envir = caller)
  for (name in setdiff(names(formals(running)), names(call))) {
    if (!identical(formals(running)[name], usual[name])) call[name] <- list(get(name, frame))
  }
  call
}

# Under its own name, the call reads as it was written in messages and in stored calls. The name
# means `f` just once, since the arguments may use it too. One that assigns needs the caller itself.
script_evaluate <- function(f, call, caller) {
  if (!is.name(call[[1]]) || any(all.names(call) %in% c("<-", "=", "assign"))) {
    call[[1]] <- f
    return(eval(call, caller))
  }
  name <- as.character(call[[1]])
  scope <- new.env(parent = caller)
  makeActiveBinding(name, function() {
    on.exit(f <<- NULL)
    if (is.null(f)) get(name, caller) else f
  }, scope)
  eval(call, scope)
}

# `self` is the identity of a function that a package returned, such as an aggregate distribution.
script_traced <- function(original, key, self = NULL) {
  name <- sub(".*::", "", key)
  repeated <- !is.null(self) || name %in% script$plan$native
  noting <- if (repeated) script_noting(original)
  script_forwarder(original, function(original, call, caller) {
    written <- identical(topenv(caller), globalenv()) && (!is.null(self) || name %in% script$written)
    if (script$paused || (script$depth && (!written || script_is_part_of_fit(name, call)))) {
      return(script_evaluate(original, call, caller))
    }
    event <- list2env(list(key = key, call = call, caller = caller, self = self))
    event$place <- script_place()
    if (!script_is_due(event)) return(script_evaluate(original, call, caller))
    script_observe(event, if (repeated) noting else original, repeated)
  })
}

# A fit evaluates in the script's frame its formula's terms, and perhaps its own call of optim.
script_is_part_of_fit <- function(name, call) {
  name == "poly" || (name == "optim" && is.function(call$fn) && isNamespace(topenv(environment(call$fn))))
}

script_noting <- function(original) {
  first <- as.call(list(function() {
    event <- script$entering
    script$entering <- NULL
    if (is.null(event)) return()
    event$arguments <- script_arguments(event, parent.frame(), names(formals(original)))
    event$stream <- script_stream()
    script$depth <- event$depth + 1
  }))
  copy <- as.function(c(formals(original), call("{", first, body(original))), environment(original))
  attributes(copy) <- attributes(original)[names(attributes(original)) != "srcref"]
  if (isS4(original)) asS4(copy) else copy
}

# A loop may make millions of calls. After the first ones on a line, ever fewer are repeated.
script_is_due <- function(event) {
  site <- paste(event$place$line, event$key, event$place$file)
  seen <- script$seen[[site]]
  if (is.null(seen)) {
    most <- if (script$depth) script$plan$most_nested else script$plan$most
    seen <- list(key = event$key, place = event$place, nested = script$depth > 0, due = most)
    seen <- script$seen[[site]] <- list2env(c(seen, most = most, calls = 0, skipped = 0))
  }
  seen$calls <- seen$calls + 1
  if (seen$calls <= seen$most) return(TRUE)
  if (seen$calls >= 1.25 * seen$due) {
    seen$due <- seen$calls
    return(TRUE)
  }
  seen$skipped <- seen$skipped + 1
  FALSE
}

script_report_skipped <- function() {
  for (seen in as.list(script$seen)) {
    if (seen$skipped) script_tell(mget(c("key", "place", "nested", "skipped"), seen))
  }
}

script_observe <- function(event, f, repeated) {
  event$depth <- script$depth
  if (repeated) script$entering <- event else script$depth <- script$depth + 1
  on.exit({
    script$entering <- NULL
    script$depth <- event$depth
    if (!is.null(event$error)) script_send(event, repeated)
  })
  shown <- withCallingHandlers(
    withVisible(script_evaluate(f, event$call, event$caller)),
    error = function(condition) event$error <- conditionMessage(condition)
  )
  event$error <- NULL
  event$value <- shown$value
  script_send(event, repeated)
  if (shown$visible) event$value else invisible(event$value)
}

script_send <- function(event, repeated) {
  # Either an argument failed, or a generic of base R was given none of our objects.
  if (repeated && is.null(event$arguments)) return()
  id <- script_keep(event$value, event$error)
  made_object <- script_tell(list(
    key = event$key, place = event$place, id = id,
    arguments = script_with_contrasts(event$arguments, event$key, event$value),
    stream = event$stream, self = event$self, has_fields = script_has_fields(event$value),
    head = script_python(event$call[[1]]), text = paste(trimws(deparse(event$call, nlines = 6)), collapse = " ")
  ))
  if (!isTRUE(made_object)) {
    script$kept[[id]] <- NULL
  } else if (is.function(event$value) && !isS4(event$value)) {
    traced <- script_traced(event$value, event$key, self = id)
    attributes(traced) <- attributes(event$value)[names(attributes(event$value)) != "srcref"]
    script$kept[[id]]$held <- event$value <- traced
  }
}

script_tell <- function(event) {
  script$paused <- TRUE
  on.exit({
    script$paused <- FALSE
    for (saved in script$saved) assign(saved$name, saved$value, saved$home)
    script$saved <- NULL
  })
  script$report(event)
}

# A value that Python may ask for. `held` is what the script has in its place.
script_keep <- function(value, error = NULL) {
  id <- as.character(script$serial <- script$serial + 1)
  script$kept[[id]] <- list(value = value, held = value, error = error)
  if (length(script$kept) > script$plan$most_kept) script$kept[[1]] <- NULL
  id
}

script_kept <- function(id) {
  entry <- script$kept[[id]]
  if (is.null(entry)) stop("the script made too many objects to keep this one")
  if (!is.null(entry$error)) stop(entry$error, call. = FALSE)
  entry$value
}

script_has_fields <- function(value) {
  classes <- if (isS4(value)) methods::is(value) else oldClass(value)
  any(vapply(paste0("fields_", classes), exists, NA, envir = reference, inherits = FALSE))
}

# The line on which each variable last changed, and whether unseeded draws had been made by then.
script_note_variables <- function(drew) {
  script$unseeded <- isTRUE(script$unseeded) || (drew && !script$seeded)
  for (name in ls(globalenv())) {
    value <- get(name, globalenv())
    if (is.null(script$variables[[name]]) || !identical(script$variables[[name]]$value, value)) {
      script$variables[[name]] <- list(value = value, line = script$statement[[1]], random = script$unseeded)
    }
  }
}

script_variables <- function(path) {
  counters <- function(e) {
    if (!is.call(e) && !is.expression(e)) return(NULL)
    own <- if (is.call(e) && identical(e[[1]], quote(`for`))) as.character(e[[2]])
    c(own, unlist(lapply(Filter(is.call, as.list(e)), counters)))
  }
  counted <- counters(parse(path, encoding = "UTF-8"))
  lapply(intersect(names(script$variables), ls(globalenv())), function(name) {
    entry <- script$variables[[name]]
    kind <- if (name %in% counted) "counter" else "value"
    is_code <- is.function(entry$value) || is.language(entry$value)
    if (is_code && !script_has_fields(entry$value)) kind <- "function"
    list(name = name, line = entry$line, random = entry$random, kind = kind)
  })
}

script_variable <- function(name) get(name, globalenv())
