"""Streamlit's data editors, which only a browser can fill."""


def test_categories_are_merged(tab):
    app = tab("?example=cohort")
    app.choose("Bands of age", "Cut points")
    app.fill("Bands start at", "40, 55")
    app.choose("Stratify by", "region")
    app.click("Merge categories")
    app.type_cell(1, 2, "outer")
    app.type_cell(2, 2, "outer")
    app.sees("<40 / No / outer")
    app.choose("Bands of age", "Each value")
    app.choose("Stratify by", "sex", "bmi")
    app.sees("1,280 possible strata")  # 40 x 2 x 2 x 2 x 4


def test_a_typed_standard_population(tab):
    app = tab("?example=additive")
    app.tab("Details")
    app.click("Standardised results")
    app.type_cell(0, 1, 70, grid=1)
    app.sees("needs a size of 0 or more for “Smokers”")
    app.type_cell(1, 1, 30, grid=1)
    app.sees("Your standard", "0.095 (")  # 0.7 x 0.05 + 0.3 x 0.20
