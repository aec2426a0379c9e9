# An argument as it is written in Python. Whatever has no plain counterpart stays as <R code>.

script_python <- function(e) {
  if (is.null(e)) return("None")
  if (is.name(e)) return(script_python_name(as.character(e)))
  if (is.call(e)) return(script_python_call(e))
  if (!is.atomic(e) || is.object(e) || length(e) > 30) return(sprintf("<a %s>", class(e)[1]))
  items <- if (is.character(e)) encodeString(e, quote = '"') else as.character(e)
  words <- c("TRUE" = "True", "FALSE" = "False", "Inf" = "np.inf", "-Inf" = "-np.inf", "NaN" = "np.nan")
  items <- ifelse(is.na(items), "np.nan", ifelse(items %in% names(words), words[items], items))
  if (length(items) == 1) items else paste0("[", toString(items), "]")
}

script_python_name <- function(name) {
  constants <- c(T = "True", F = "False", pi = "np.pi")
  if (name %in% names(constants) && !exists(name, globalenv(), inherits = FALSE)) return(constants[[name]])
  key <- if (nzchar(name) && name %in% script$plan$native) attr(get0(name, globalenv()), "pyactuar_key")
  package <- sub("::.*", "", key)
  label <- script_python_label(name)
  if (!any(package %in% script$plan$packages)) return(label)
  homes <- script$plan$homes[[label]]
  paste0(if (package %in% homes) package else homes[1], ".", label)
}

script_python_label <- function(name) {
  paste0(chartr(".", "_", name), ifelse(name %in% script$plan$keywords, "_", ""))
}

script_python_call <- function(e) {
  untranslated <- paste0("<", substr(script_text(e), 1, 60), ">")
  head <- if (is.name(e[[1]])) as.character(e[[1]]) else ""
  if (head == "~") return(encodeString(script_text(e), quote = '"'))
  if (head == "::") return(paste0(e[[2]], ".", script_python_label(as.character(e[[3]]))))
  if (head %in% c("$", "@")) return(paste0(script_python(e[[2]]), ".", script_python_label(as.character(e[[3]]))))
  if (head == "function") {
    return(paste0("lambda ", toString(script_python_label(names(e[[2]]))), ": ", script_python(e[[3]])))
  }
  if (head %in% c("[", "[[", "{", "if")) return(untranslated)
  parts <- vapply(as.list(e)[-1], script_python, "")
  labels <- if (is.null(names(parts))) character(length(parts)) else names(parts)
  if (head == "(") return(paste0("(", parts, ")"))
  if (head == ":") {
    last <- if (is.numeric(e[[3]])) e[[3]] + 1 else paste(parts[2], "+ 1")
    falls <- is.numeric(e[[2]]) && is.numeric(e[[3]]) && e[[2]] > e[[3]]
    return(if (falls) sprintf("np.arange(%s, %s, -1)", parts[1], e[[3]] - 1) else sprintf("np.arange(%s, %s)", parts[1], last))
  }
  if (head %in% c("+", "-", "*", "/", "^", "<", ">", "<=", ">=", "==", "!=")) {
    parts <- ifelse(startsWith(parts, "["), paste0("np.array(", parts, ")"), parts)
    return(if (length(parts) == 1) paste0(head, parts) else paste(parts[1], sub("\\^", "**", head), parts[2]))
  }
  if (head %in% c("c", "list")) {
    if (all(nzchar(labels))) return(paste0("{", toString(sprintf('"%s": %s', labels, parts)), "}"))
    joins <- head == "c" && any(vapply(as.list(e)[-1], is.language, NA) & !grepl("^-?[0-9.]+$", parts))
    return(paste0(if (joins) "np.r_[" else "[", toString(parts), "]"))
  }
  numpy <- c(exp = "exp", log = "log", sqrt = "sqrt", abs = "abs", sum = "sum", mean = "mean", length = "size")
  if (head %in% names(numpy) && length(parts) == 1) return(sprintf("np.%s(%s)", numpy[[head]], parts))
  name <- script_python(e[[1]])
  if (!grepl(".", name, fixed = TRUE) && !(nzchar(head) && exists(head, globalenv(), inherits = FALSE))) {
    return(untranslated)
  }
  if (!is.null(script_unevaluated[[head]]$link)) {
    words <- gsub(" ", "", vapply(as.list(e)[-1], script_text, ""))
    parts <- ifelse(words %in% script$plan$family_words, paste0('"', words, '"'), parts)
  }
  if (length(labels) && labels[1] == "n") labels[1] <- ""
  paste0(name, "(", toString(paste0(ifelse(nzchar(labels), paste0(script_python_label(labels), "="), ""), parts)), ")")
}
