# usage: Rscript lint.R ROOT, with the package installed. Lints all the R code of the repository.
root <- commandArgs(TRUE)
options(lintr.linter_file = file.path(root, "src/r/.lintr"))
folders <- file.path(root, c("src/r", "tests/r", "bench/r"))
files <- list.files(folders, "[.](R|Rmd)$", full.names = TRUE, recursive = TRUE)
lints <- Filter(length, lapply(files, lintr::lint))
for (found in lints) print(found)
quit(status = length(lints) > 0)
