# Errors and findings, as conditions with classes.

fail <- function(..., class = NULL) {
  stop(errorCondition(paste0(...), class = c(class, "tailindex_error")))
}

# The C code calls this when the library returns an error.
engine_error <- function(message, forked) {
  if (forked) {
    fail(
      "The engine cannot run in a forked child, as of mclapply(), once the parent has used it. ",
      "Use a socket cluster, parallel::makeCluster(), or fork before the first fit.",
      class = "tailindex_fork_error"
    )
  }
  message <- sub("; give the points.", "; give the points, as `at` for a fit or as `newdata`.", message, fixed = TRUE)
  fail(sub("Only a risk model", "Only tail_risk()", message, fixed = TRUE))
}

# The engine counts the rows that it was given, from 0. `rows` are their numbers in the user's data.
with_row_numbers <- function(rows, work) {
  withCallingHandlers(work, tailindex_error = function(error) {
    text <- conditionMessage(error)
    found <- regmatches(text, regexec("^Row ([0-9]+) \\(counting from 0\\)(.*)", text))[[1]]
    if (length(found)) fail("Row ", rows[as.integer(found[2]) + 1L], found[3])
  })
}

advice <- c(
  capped = "See the argument `cap`.",
  fill_value = "To drop it, set it to NA.",
  wrong_tail = "See the argument `tail`.",
  empty_measure = "In R that is tail_risk().",
  few_times = "See the argument `time`.",
  runs_not_counted = "See the argument `time`."
)

findings_of <- function(plan, points = NULL) list2DF(.Call(C_findings, plan, points))

finding_texts <- function(findings, fit) {
  of <- if (inherits(fit, "tail_risk")) "rows" else "windows"
  # The slack keeps a share of 0.07 from becoming 8%.
  percent <- as.integer(ceiling(100 * findings$share - 1e-9))
  remedy <- advice[findings$code]
  remedy[is.na(remedy)] <- ""
  trimws(sprintf("%s (%d%% of %s): %s %s", findings$code, percent, of, findings$message, remedy))
}

warn_of <- function(findings, fit) {
  texts <- finding_texts(findings, fit)
  for (i in seq_along(texts)) {
    class <- c(paste0("tailindex_", findings$code[i]), "tailindex_finding")
    warning(warningCondition(texts[i], code = findings$code[i], share = findings$share[i], class = class))
  }
}
