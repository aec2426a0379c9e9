# The arguments of a traced call, described so that Python can build the same call.

# Each argument that was given, as its name, its description and the Python that writes it.
script_arguments <- function(event, frame, formals) {
  name <- sub(".*::", "", event$key)
  special <- if (is.null(event$self)) script_unevaluated[[name]]
  found <- list()
  add <- function(label, expression, value, in_dots = FALSE) {
    read <- if (!in_dots) special[[label]]
    argument <- if (is.null(read)) {
      script_describe(value, expression)
    } else {
      read(expression = expression, value = value, caller = event$caller, frame = frame)
    }
    found[[length(found) + 1]] <<- c(list(name = label, in_dots = in_dots, first = label == formals[1]), argument)
  }
  for (label in formals) {
    if (label == "...") {
      expressions <- as.list(eval(quote(substitute(list(...))), frame))[-1]
      labels <- if (is.null(names(expressions))) character(length(expressions)) else names(expressions)
      if (name == "grouped.data") labels <- script_column_names(labels, expressions)
      for (i in seq_along(expressions)) {
        add(labels[i], expressions[[i]], eval(call("...elt", i), frame), in_dots = TRUE)
      }
    } else if (!eval(call("missing", as.name(label)), frame)) {
      if (!length(found) && script_is_plain_generic(event, name, get(label, frame))) return(NULL)
      add(label, eval(call("substitute", as.name(label)), frame), get(label, frame))
    }
  }
  c(found, script_formula_data(name, frame))
}

script_is_plain_generic <- function(event, name, first) {
  is.null(event$self) && name %in% script$plan$generics && !script_has_fields(first)
}

script_column_names <- function(labels, expressions) {
  written <- vapply(expressions, function(e) deparse(e, nlines = 1), "")
  ifelse(nzchar(labels), labels, make.names(written, unique = TRUE))
}

script_describe <- function(value, expression = value) {
  c(script_value(value), python = script_python(expression))
}

script_value <- function(value) {
  if (inherits(value, "mixWeights")) value <- structure(value@.Data, fixed = attr(value, "fixed"))
  # copula's fixParam marks a plain vector with an attribute.
  if (is.numeric(value) && !is.null(attr(value, "fixed"))) return(list(kind = "object", id = script_keep(value)))
  if (!is.null(key <- attr(value, "pyactuar_key")) && sub(".*::", "", key) %in% script$plan$native) {
    return(list(kind = "native", key = key))
  }
  if (inherits(value, "Matrix")) value <- as.matrix(value)
  if (inherits(value, "formula")) return(list(kind = "value", value = script_text(value)))
  if (inherits(value, "family")) {
    return(c(kind = "family", fields_family(value)))
  }
  if (is.object(value) || is.function(value)) {
    for (id in rev(names(script$kept))) {
      if (script_is_same(script$kept[[id]]$held, value)) return(list(kind = "object", id = id))
    }
    if (script_has_fields(value)) return(list(kind = "object", id = script_keep(value)))
  }
  if (is.function(value)) return(script_function(value))
  if (is.list(value) && !is.object(value)) {
    items <- unname(lapply(value, script_value))
    return(list(kind = "list", names = as.list(names(value)), items = items, dim = dim(value)))
  }
  readable <- c("data.frame", "factor", "Date", "POSIXct", "table", "ts", "AsIs")
  if (is.language(value) || (is.object(value) && !is.atomic(value) && !inherits(value, readable))) {
    return(list(kind = "unknown", class = class(value)[1]))
  }
  list(kind = "value", value = value)
}

# A stepwise search hands back one of its fits, with a record of the steps added.
script_is_same <- function(held, value) {
  if (!inherits(value, "lm") || !identical(class(held), class(value))) return(identical(held, value))
  fit <- c("coefficients", "residuals", "fitted.values", "weights", "offset", "qr", "deviance", "theta")
  identical(unclass(held)[fit], unclass(value)[fit])
}

script_text <- function(expression) paste(trimws(deparse(expression, 500)), collapse = " ")

script_function <- function(f) {
  formals <- formals(args(f))
  optional <- vapply(seq_along(formals), function(i) !identical(formals[[i]], quote(expr = )), NA)
  id <- script_keep(f)
  script$kept[[id]]$held <- NULL # it has no native twin, so it must not be found as one
  list(kind = "function", id = id, formals = as.list(names(formals)), optional = as.list(optional))
}

# Python calls one of the script's functions. The calls inside it were traced when R ran them.
# An argument after the dots cannot be taken for an abbreviation of the function's own.
script_call <- function(..., pyactuar_id) {
  f <- script_kept(pyactuar_id)
  if (script$paused && !is.null(environment(f))) script_save_outer(f)
  f(...)
}

# The same for a sampler, which goes on from where the native draws have left the stream.
script_draw <- function(..., pyactuar_stream) {
  own <- script_stream()
  on.exit(assign(".Random.seed", own, globalenv()))
  assign(".Random.seed", suppressWarnings(as.integer(pyactuar_stream)), globalenv())
  value <- script_call(...)
  stream <- as.double(script_stream())
  list(value = value, stream = replace(stream, is.na(stream), -2^31))
}

# The variables that a script sets with <<-, such as a count of evaluations.
script_assigned_outside <- function(e) {
  own <- if (is.call(e) && identical(e[[1]], quote(`<<-`))) all.vars(e[[2]])[1]
  c(own, unlist(lapply(Filter(is.call, as.list(e)), script_assigned_outside)))
}

# Our calls of the script's function must leave no trace, so script_tell puts these back.
script_save_outer <- function(f) {
  for (name in script$outer) {
    home <- environment(f)
    while (!identical(home, topenv(home)) && !exists(name, home, inherits = FALSE)) home <- parent.env(home)
    known <- any(vapply(script$saved, function(s) s$name == name && identical(s$home, home), NA))
    if (!known && !environmentIsLocked(home) && exists(name, home, inherits = FALSE)) {
      script$saved <- c(script$saved, list(list(name = name, home = home, value = get(name, home))))
    }
  }
}

# A function that a package would find by this name, such as the density of a user's family.
script_find <- function(name) {
  if (exists(name, globalenv(), mode = "function")) script_value(get(name, globalenv(), mode = "function"))
}

# An expression in x, or the name of a function, as a function of `variables`.
script_in <- function(...) {
  variables <- c(...)
  function(expression, value, caller, frame) {
    if (is.name(expression) || !any(variables[1] == all.vars(expression))) {
      return(script_describe(value, expression))
    }
    reinsured <- !startsWith("none", c(get0("reinsurance", frame, inherits = FALSE), "none")[1])
    used <- if (reinsured) variables else variables[1]
    f <- as.function(c(stats::setNames(rep(alist(x = ), length(used)), used), expression), caller)
    c(script_function(f), python = paste0("lambda ", toString(used), ": ", script_python(expression)))
  }
}

# A call to a sampler that lacks its first argument, such as rpois(2), or several in an expression.
script_models <- function(expression, value, caller, frame) {
  several <- function(models) {
    levels <- c(names(models), "weights")
    items <- lapply(models, script_model, caller, levels)
    python <- vapply(items, `[[`, "", "python")
    python <- if (is.null(names(models))) {
      paste0("[", toString(python), "]")
    } else {
      paste0("{", toString(paste0('"', names(models), '": ', python)), "}")
    }
    list(kind = "list", names = as.list(names(models)), items = unname(items), python = python)
  }
  if (is.expression(value)) several(value) else script_describe(value, expression)
}

script_one_model <- function(expression, value, caller, frame) {
  if (!is.call(expression) || identical(expression[[1]], quote(expression))) expression <- value[[1]]
  script_model(expression, caller)
}

script_model <- function(call, caller, levels = NULL) {
  if (is.null(call)) return(list(kind = "value", value = NULL, python = "None"))
  needs <- intersect(all.vars(call), levels)
  whole <- as.call(append(as.list(call), list(n = quote(n)), after = 1))
  python <- paste0("lambda ", toString(c("n", needs)), ": ", script_python(whole))
  of_levels <- function(body, ...) {
    names <- c(..., needs)
    f <- as.function(c(stats::setNames(rep(alist(x = ), length(names)), names), body), caller)
    c(script_function(f), draws = TRUE)
  }
  sampler <- if (is.name(call[[1]])) get(as.character(call[[1]]), caller, mode = "function") else eval(call[[1]], caller)
  if (script_value(sampler)$kind != "native") return(c(of_levels(whole, "n"), python = python))
  key <- attr(sampler, "pyactuar_key")
  given <- as.list(match.call(sampler, whole))[-1]
  arguments <- lapply(setdiff(names(given), "n"), function(label) {
    read <- script_unevaluated[[sub(".*::", "", key)]][[label]]
    expression <- given[[label]]
    argument <- if (any(all.vars(expression) %in% needs)) {
      c(of_levels(expression), of_levels = TRUE)
    } else if ((seen <- script_peek(expression, caller))$drew) {
      list(kind = "unknown", class = "model whose parameters are themselves drawn")
    } else if (is.null(read)) {
      script_value(seen$value)
    } else {
      read(expression, seen$value, caller, NULL)
    }
    c(list(name = label), argument)
  })
  list(kind = "model", key = key, needs = as.list(needs), arguments = arguments, python = python)
}

# The value of an expression that the function will evaluate for itself, and whether it draws.
script_peek <- function(expression, ...) {
  stream <- script_stream()
  script$paused <- TRUE
  on.exit({
    script$paused <- FALSE
    if (!is.null(stream)) assign(".Random.seed", stream, globalenv())
  })
  list(value = eval(expression, ...), drew = !identical(stream, script_stream()))
}

# A family's link or variance, which R takes without quotes too.
script_word <- function(expression, value, caller, frame) {
  text <- gsub(" ", "", script_text(expression))
  if (text %in% script$plan$family_words) return(script_describe(text))
  if (inherits(value, "link-glm")) script_describe(value$name) else script_describe(value, expression)
}

script_columns <- function(expression, value, caller, frame) {
  columns <- names(as.data.frame(frame$data))
  chosen <- eval(expression, as.list(stats::setNames(seq_along(columns), columns)), caller)
  script_describe(if (is.numeric(chosen)) columns[chosen] else chosen)
}

script_in_data <- function(expression, value, caller, frame) {
  data <- if (!eval(quote(missing(data)), frame)) as.data.frame(frame$data)
  column <- is.name(expression) && as.character(expression) %in% names(data)
  python <- script_python(expression)
  c(script_value(script_peek(expression, data, caller)$value), python = if (column) sprintf('data["%s"]', as.character(expression)) else python)
}

# A regression takes its variables from the script where the data do not hold them.
script_formula_data <- function(name, frame) {
  if (!name %in% c("lm", "glm", "glm.nb")) return(NULL)
  formula <- stats::as.formula(frame$formula)
  data <- if (!eval(quote(missing(data)), frame)) frame$data
  outside <- setdiff(all.vars(formula), c(".", names(data)))
  if (!length(outside)) return(NULL)
  values <- mget(outside, environment(formula), inherits = TRUE, ifnotfound = list(NULL))
  python <- toString(c(if (length(data)) "**data", sprintf('"%s": %s', outside, chartr(".", "_", outside))))
  list(c(list(name = "data", in_dots = FALSE, python = paste0("{", python, "}")), script_value(c(data, values))))
}

# A regression also takes contrasts from its factors and from options(). Python must be told them.
script_with_contrasts <- function(arguments, key, fit) {
  is_regression <- key %in% c("stats::lm", "stats::glm", "MASS::glm.nb") && inherits(fit, "lm")
  if (!is_regression || !length(fit$contrasts)) return(arguments)
  is_ordered <- attr(fit$terms, "dataClasses")[names(fit$contrasts)] == "ordered"
  usual <- ifelse(is_ordered, "contr.poly", "contr.treatment")
  chosen <- fit$contrasts[!unlist(Map(identical, fit$contrasts, usual))]
  if (!length(chosen)) return(arguments)
  python <- paste0("{", toString(sprintf('"%s": %s', names(chosen), vapply(chosen, script_contrasts_python, ""))), "}")
  own <- c(list(name = "contrasts", in_dots = FALSE, python = python), script_value(chosen))
  c(Filter(function(argument) argument$name != "contrasts", arguments), list(own))
}

script_contrasts_python <- function(given) {
  if (is.character(given)) script_python(given) else "<the factor's matrix of contrasts>"
}

script_unevaluated <- local({
  discretize <- list(cdf = script_in("x"), lev = script_in("x"))
  compound <- list(model.freq = script_one_model, model.sev = script_one_model)
  hierarchy <- list(model.freq = script_models, model.sev = script_models)
  regression <- list(weights = script_in_data, offset = script_in_data, subset = script_in_data)
  family <- list(link = script_word)
  list(
    discretize = discretize, discretise = discretize, rcompound = compound, rcomppois = compound,
    aggregateDist = hierarchy, rcomphierarc = hierarchy, simul = hierarchy, simpf = hierarchy,
    rmixture = list(models = script_models), lm = regression, glm = regression,
    glm.nb = c(regression, family), negative.binomial = family, gaussian = family, poisson = family,
    binomial = family, Gamma = family, inverse.gaussian = family, quasipoisson = family,
    quasibinomial = family, quasi = c(family, variance = script_word),
    onacopula = list(nacStructure = function(expression, value, caller, frame) {
      script_describe(copula_nesting(expression, caller), expression)
    }),
    cm = list(ratios = script_columns, weights = script_columns, subset = script_in_data),
    adjCoef = list(
      mgf.claim = script_in("x", "y"), h = script_in("x", "y"), mgf.wait = script_in("x"),
      premium.rate = script_in("y")
    )
  )
})
