# Writes the made-up study of tests/intake/study.py as other programs save it. Run it in this folder.
# Needs the packages haven, foreign and bit64, and LibreOffice.
cells <- expand.grid(ill = c("yes", "no"), smoker = c("yes", "no"), site = c("Genève", "Zürich"), stringsAsFactors = FALSE)
study <- cells[rep(1:8, c(6, 4, 3, 7, 5, 2, 4, 8)), 3:1]
rownames(study) <- NULL

haven::write_sas(transform(study, ill = as.numeric(ill == "yes")), "study.sas7bdat")
factors <- as.data.frame(lapply(study, factor))
levels(factors$site) <- iconv(levels(factors$site), "UTF-8", "latin1")
for (version in c(6, 7)) foreign::write.dta(factors, sprintf("stata_%d.dta", version), version = version)

Sys.unsetenv("LD_LIBRARY_PATH") # R's own would mislead LibreOffice
write.csv(study, "study.csv", row.names = FALSE)
system("soffice --headless --infilter=CSV:44,34,76 --convert-to xls study.csv")
system("soffice --headless --infilter=CSV:44,34,76 --convert-to ods study.csv")
unlink("study.csv")
cell <- function(text) sprintf('<Cell><Data ss:Type="String">%s</Data></Cell>', text)
rows <- apply(rbind(names(study), study), 1, function(row) paste(c("<Row>", cell(row), "</Row>"), collapse = ""))
writeLines(c(
  '<?xml version="1.0" encoding="UTF-8"?><?mso-application progid="Excel.Sheet"?>',
  '<Workbook xmlns="urn:schemas-microsoft-com:office:spreadsheet" xmlns:ss="urn:schemas-microsoft-com:office:spreadsheet">',
  '<Worksheet ss:Name="Notes"><Table><Row>', cell("first"), '</Row><Row ss:Index="65536">',
  sub("<Cell>", '<Cell ss:Index="256">', cell("last")), "</Row></Table></Worksheet>",
  '<Worksheet ss:Name="Data"><Table>', rows, "</Table></Worksheet></Workbook>"
), "far_cell.xml")
system("soffice --headless --convert-to xls far_cell.xml")
unlink("far_cell.xml")

saveRDS(study, "study.rds")
saveRDS(study, "study_xz.rds", compress = "xz", version = 2)
saveRDS(study, "study_ascii.rds", ascii = TRUE, compress = FALSE)
saveRDS(table(study), "table.rds")
saveRDS(1:3, "no_table.rds")
visits <- data.frame(who = 1:2, when = c("May", "June"))
double <- function(x) 2 * x
save(visits, double, study, file = "workspace.rda", compress = "bzip2")

kinds <- data.frame(
  dose = factor(c("low", "high", NA), c("low", "high")),
  ill = c(TRUE, NA, FALSE),
  age = c(40L, NA, 7L),
  name = c(iconv("Zoë", "UTF-8", "latin1"), NA, "李"),
  day = as.Date(c("2024-02-29", NA, "1950-01-01")),
  time = as.POSIXct(c("2024-07-01 00:30", NA, "2024-01-01 00:00"), tz = "Europe/Zurich"),
  id = bit64::as.integer64(c("9007199254740993", NA, "9007199254740992")),
  row.names = c("Ames 1990", "Bell 1995", "Cole 2001")
)
kinds$smoker <- haven::labelled_spss(c(1, 9, 2), c(yes = 1, no = 2, refused = 9), na_values = 9, label = "Smokes daily")
kinds$visits <- list(1:2, 3, NULL)
saveRDS(kinds, "kinds.rds")
