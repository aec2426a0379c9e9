# Runs a call for the Python bridge. Every script in this folder is read into one environment.

reference <- environment()

bridge_version <- function(package) {
  loads <- suppressWarnings(suppressMessages(requireNamespace(package, quietly = TRUE)))
  if (loads) utils::packageDescription(package)$Version else character(0)
}

# "package::name", or the name of a function in this folder. Nothing is parsed.
bridge_function <- function(target) {
  split <- regexpr("::", target, fixed = TRUE)
  if (split < 0) return(get(target, envir = reference, inherits = FALSE))
  getExportedValue(substr(target, 1, split - 1), substring(target, split + 2))
}

# Source code that the user wrote as such: a function, or an expression in the named arguments.
bridge_code <- function(code, arguments) {
  scope <- list2env(arguments[nzchar(names(arguments))], parent = parent.env(reference))
  value <- eval(parse(text = code), scope)
  if (!is.function(value)) return(value)
  dotted <- chartr("_", ".", names(arguments))
  known <- dotted %in% names(formals(args(value)))
  if (any(known)) names(arguments)[known] <- dotted[known]
  do.call(value, arguments)
}

bridge_structure <- function(value, labels, attributes) {
  attributes(value) <- stats::setNames(attributes, labels)
  value
}

# An R function with the given formal arguments that hands its call to Python.
bridge_callback <- function(call_python, ticket, parameters) {
  force(call_python)
  force(ticket)
  forward <- function(frame) {
    named <- setdiff(parameters, "...")
    given <- named[!vapply(named, function(name) eval(call("missing", as.name(name)), frame), NA)]
    arguments <- mget(given, frame)
    if (length(given)) names(arguments)[given == parameters[seq_along(given)]] <- ""
    if ("..." %in% parameters) arguments <- c(arguments, eval(quote(list(...)), frame))
    result <- call_python(ticket, bridge_export(arguments))
    if (is.null(result)) stop("a Python function raised an exception")
    result[[1]]
  }
  # The formals live in a wrapper so that they cannot hide the variables above.
  wrapper <- function() NULL
  formals(wrapper) <- stats::setNames(rep(alist(x = ), length(parameters)), parameters)
  body(wrapper) <- bquote(.(forward)(base::environment()))
  wrapper
}

kept_attributes <- c("names", "dim", "dimnames", "levels", "class", "row.names", "pyactuar_class")

# A value as nested lists of type, contents and attributes. An object of a class that has a
# function fields_<class> is replaced by the list which that function extracts.
bridge_export <- function(value) {
  if (is.object(value)) {
    for (name in if (isS4(value)) methods::is(value) else class(value)) {
      fields <- get0(paste0("fields_", name), envir = reference, inherits = FALSE)
      if (is.null(fields)) next
      value <- structure(fields(value), pyactuar_class = name)
      break
    }
  }
  if (isS4(value) && !is.atomic(value)) value <- attributes(value)
  if (is.language(value) || is.function(value)) value <- paste(deparse(value), collapse = "\n")
  if (is.null(value) || !(is.atomic(value) || is.list(value))) return(NULL)
  if (is.raw(value)) value <- as.integer(value)
  if (inherits(value, "POSIXlt")) value <- as.POSIXct(value)
  extra <- attributes(value)
  extra <- extra[intersect(kept_attributes, names(extra))]
  if (length(dim(value)) == 1) extra <- list(names = names(value))
  if (is.pairlist(value)) value <- as.list(value)
  attributes(value) <- NULL
  contents <- switch(typeof(value),
    list = lapply(value, bridge_export),
    logical = as.integer(value),
    complex = c(rbind(Re(value), Im(value))),
    character = enc2utf8(value),
    value
  )
  list(typeof(value), contents, as.character(names(extra)), lapply(unname(extra), bridge_export))
}

# The value, its export, the error and the warnings. The user's random state is put back.
bridge_run <- function(target, arguments, seed, quiet) {
  state <- get0(".Random.seed", envir = globalenv(), inherits = FALSE)
  on.exit(
    if (is.null(state)) rm(".Random.seed", envir = globalenv())
    else assign(".Random.seed", state, envir = globalenv())
  )
  if (quiet) {
    sink(nullfile())
    on.exit(sink(), add = TRUE)
  }
  set.seed(seed)
  warned <- character(0)
  outcome <- tryCatch(
    withCallingHandlers(
      {
        value <- do.call(bridge_function(target), arguments, envir = new.env(parent = reference))
        list(value, bridge_export(value), character(0))
      },
      warning = function(condition) {
        warned <<- union(warned, conditionMessage(condition))
        tryInvokeRestart("muffleWarning")
      },
      message = function(condition) tryInvokeRestart("muffleMessage")
    ),
    error = function(condition) list(NULL, NULL, conditionMessage(condition))
  )
  c(outcome, list(warned))
}
