# usage: Rscript pages.R ROOT. Runs the blocks that are fenced as r in the README and the docs.
# A text block that follows one at once must be what it prints.
root <- commandArgs(TRUE)
stopifnot(file.copy(file.path(root, "samples"), tempdir(), recursive = TRUE))
setwd(tempdir())
pdf(NULL)

body <- "\n((?:(?!```).*\n)*)```"
pattern <- paste0("(?m)^```r", body, "(?:\n\n```text", body, ")?")
ran <- 0
for (page in c(file.path(root, "README.md"), Sys.glob(file.path(root, "docs", "*.md")))) {
  text <- paste0(readLines(page, encoding = "UTF-8"), "\n", collapse = "")
  session <- new.env()
  for (block in regmatches(text, gregexpr(pattern, text, perl = TRUE))[[1]]) {
    parts <- regmatches(block, regexec(pattern, block, perl = TRUE))[[1]]
    printed <- capture.output(source(exprs = parse(text = parts[2]), local = session, print.eval = TRUE))
    if (nzchar(parts[3]) && !identical(trimws(printed), trimws(strsplit(parts[3], "\n")[[1]]))) {
      stop("An example of ", basename(page), " prints:\n", paste(printed, collapse = "\n"))
    }
    ran <- ran + 1
  }
}
stopifnot(ran > 0)
