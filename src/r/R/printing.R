# What the methods for print() and summary() share.

counted <- function(count, noun) {
  paste0(formatC(count, format = "f", digits = 0, big.mark = ",", decimal.mark = "."), " ", noun, if (count != 1) "s")
}

print_heading <- function(fit, title) {
  require_format(fit)
  # Through do.call() a call holds the data themselves.
  call <- deparse(fit$call, nlines = 6)
  cat(title, "\n\nCall:\n", paste0(call, "\n"), "\n", sep = "")
  missing_rows <- if (length(fit$na.action)) paste0(" (", naprint(fit$na.action), ")")
  cat(counted(length(fit$y), "observation"), missing_rows, "\n", sep = "")
}

print_findings <- function(fit) {
  texts <- finding_texts(fit$findings, fit)
  if (length(texts)) writeLines(c("", "Findings:", strwrap(texts, indent = 2, exdent = 4)))
}

print_first_rows <- function(result, ...) {
  most <- 10
  print(head(plain(result), most), ...)
  if (nrow(result) > most) cat("... and ", counted(nrow(result) - most, "more row"), "\n", sep = "")
  invisible(result)
}

# A summary is taken at rows spread evenly through the data. A thousand fix its quartiles to a percentile or two.
some_rows <- function(fit) {
  n <- length(fit$y)
  lapply(points_for(fit, NULL, NULL), `[`, round(seq(1, n, length.out = min(n, 1000))))
}

count_statuses <- function(status) c(table(droplevels(status)))

summarise_columns <- function(columns) {
  names <- setdiff(names(columns), c("status", paste0(names(columns), "_lo"), paste0(names(columns), "_hi")))
  quartiles <- t(vapply(columns[names], quantile, double(5), na.rm = TRUE, names = FALSE))
  colnames(quartiles) <- c("Min", "1Q", "Median", "3Q", "Max")
  list(quartiles = quartiles, status = count_statuses(columns$status))
}

print_columns <- function(summary, digits) {
  cat("\nAt ", counted(sum(summary$status), "observation"), ":\n", sep = "")
  # Each row has its own scale.
  print(t(apply(summary$quartiles, 1, format, digits = digits)), quote = FALSE, right = TRUE)
  print_statuses(summary$status)
}

print_statuses <- function(counts) {
  counts <- counts[names(counts) != "ok"]
  if (length(counts)) cat("Not ok: ", paste(counts, names(counts), collapse = ", "), "\n", sep = "")
}
