# The first argument is a file of doubles, column by column, and the others name the columns.
arguments <- commandArgs(trailingOnly = TRUE)
values <- readBin(arguments[1], "double", file.size(arguments[1]) / 8)
data <- as.data.frame(matrix(values, ncol = length(arguments) - 1, dimnames = list(NULL, arguments[-1])))

cpu_seconds <- function(work) sum(system.time(work)[c("user.self", "sys.self")])
