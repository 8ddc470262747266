# Seeded data with a column of each kind. The tail index is 0.3 + 0.4 a.
simulated <- function(n = 4000) {
  set.seed(1)
  d <- data.frame(
    a = runif(n), b = runif(n), angle = runif(n, 0, 360), lat = runif(n, 40, 60), lon = runif(n, 160, 200),
    date = as.Date("1999-06-01") + seq_len(n)
  )
  d$y <- runif(n)^-(0.3 + 0.4 * d$a)
  d
}

d <- simulated()
spots <- data.frame(a = c(0.25, 0.75, 9, NA), b = 0.5)

quietly <- function(work) suppressWarnings(work, classes = "tailindex_finding")

refused <- function(work, words) testthat::expect_error(work, words, fixed = TRUE, class = "tailindex_error")

# Hill's estimate by its definition.
hill <- function(y, k) {
  top <- sort(y, decreasing = TRUE)[seq_len(k + 1)]
  mean(log(top[seq_len(k)] / top[k + 1]))
}

# Every digit, so that the command reads the same numbers.
csv <- function(table) {
  table[] <- lapply(table, function(column) if (is.numeric(column)) sprintf("%.17g", column) else column)
  file <- tempfile(fileext = ".csv")
  write.csv(table, file, row.names = FALSE, quote = FALSE)
  file
}

# The result of the command that TAILINDEX_COMMAND names, with its messages as an attribute.
command <- function(verb, data, flags) {
  program <- Sys.getenv("TAILINDEX_COMMAND")
  testthat::skip_if(program == "", "TAILINDEX_COMMAND does not name the command")
  words <- c(if (endsWith(program, ".dll")) "dotnet", program, verb, csv(data), strsplit(flags, " +")[[1]])
  messages <- tempfile()
  printed <- system2(words[1], shQuote(words[-1]), stdout = TRUE, stderr = messages)
  if (!is.null(attr(printed, "status"))) stop(paste(readLines(messages), collapse = "\n"))
  structure(read.csv(text = printed, check.names = FALSE), messages = readLines(messages))
}

expect_as_command <- function(ours, theirs) {
  testthat::expect_identical(names(ours), names(theirs))
  testthat::expect_identical(as.character(ours$status), theirs$status)
  testthat::expect_true("ok" %in% theirs$status)
  numbers <- function(table) lapply(table[names(table) != "status"], as.double)
  testthat::expect_equal(numbers(ours), numbers(theirs), tolerance = 1e-10)
}

# Runs code in a new R process that has loaded the package, and gives the lines that it prints.
in_new_process <- function(code) {
  script <- tempfile(fileext = ".R")
  writeLines(c(deparse(call(".libPaths", .libPaths())), "library(tailindex)", deparse(substitute(code))), script)
  system2(file.path(R.home("bin"), "Rscript"), script, stdout = TRUE, stderr = TRUE, env = "R_TESTS=", timeout = 300)
}
