from playwright.sync_api import expect
from pypdf import PdfReader


def test_a_file_is_asked_about_corrected_and_filtered(lab, tmp_path):
    rows = [f"0{day}/02/2024;{state};{n};1" for day in (1, 8) for state, n in (("Edo", 5), ("<b>Oyo</b>", 7))]
    (tmp_path / "cases.csv").write_text("\n".join(["date;state;confirmed;deaths", *rows]), "utf-16")
    expect(lab.click("Data")("#panel")).to_contain_text("586")
    lab("#cases input[type=file]").set_input_files(tmp_path / "cases.csv")
    expect(lab("#data-message")).to_contain_text("ambiguous")
    expect(lab("#panel")).not_to_contain_text("586")
    lab.page.get_by_label("Date order").select_option("dmy")
    expect(lab("#panel tbody tr")).to_have_text("20242244")
    lab("#cases").get_by_label("state").last.select_option("<b>Oyo</b>")
    expect(lab("#panel tbody tr")).to_have_text("20242142")
    lab.link()
    lab.page.reload()
    expect(lab("#panel")).to_contain_text("Only rows where 'state' is <b>Oyo</b>")


def test_pasted_cells(lab):
    lab.click("Data", "Paste cells")("dialog textarea").fill("Year\tWeek\tCases\n2020\t53\t8\n2021\t1\t9")
    expect(lab.click("Read them")("#panel")).to_contain_text("2020-W53 to 2021-W01")


def test_estimates_reach_the_sliders_a_link_and_the_briefing(lab, visit):
    shipped = lab.click("Nigeria, seasonal").scenario()
    lab.click("Data", "Fit").choose("fit.starts", "1").click("+ Compare models", "Fit the model")
    expect(lab("#job-result")).to_contain_text("Models on the same data", timeout=90_000)
    expect(lab("#job-result tr").filter(has_text="Akinpelu")).to_contain_text("Poor")
    lab.click("Move the estimates to the sliders")
    other = visit(lab.link()).settled()
    expect(other("#q-s_1-note")).to_contain_text("Fitted to NCDC's weekly reports")
    expect(other("#chart-people .times")).to_contain_text("Jan 2028")
    pdf = PdfReader(other.click("Export").download("Briefing (.pdf)"))
    first, second = ("".join(page.extract_text().split()) for page in pdf.pages)
    assert "2019-W01to2019-W26" in first and "startingnumbers:incubating" in first
    assert second.count("2019-W01to2019-W26") == second.count("2019-W01") > 0
    fitted = lab.click("Present").scenario()
    assert fitted.ranges != shipped.ranges
    lab.page.keyboard.press("r")
    assert lab.settled().scenario() == shipped  # a fit's intervals go with its values
    lab.page.keyboard.press("r")
    assert lab.settled().scenario() == fitted
    lab.click("Leave", "Interventions", "Pin")("#preset").select_option(label="A vaccine for a fifth each year")
    assert lab.settled().scenario() == fitted.model_copy(update={"values": fitted.values | {"u_v": 0.2}})
    expect(lab("#preset option:checked")).to_have_text("A vaccine for a fifth each year")
    expect(lab("#panel-result")).not_to_contain_text("the same fitted values")
    lab("#preset").select_option("0")
    assert lab.settled().scenario() == shipped
    expect(lab("#reset")).to_have_text("Undo")
    expect(lab("#panel-result")).to_contain_text("do not share the same fitted values")
    assert lab.click("Load Baseline").scenario() == fitted
